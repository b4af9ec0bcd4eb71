"""Takes out the calls that only a simulator answers. Synthesis tools skip them; Yosys may stop."""

import re

from h264dv.flow.cores.outline import STRING_OR_COMMENT

_TASKS = (
    rb"f?(?:display|write|strobe|monitor)[bho]?|monitoro(?:n|ff)|swrite[bho]?|sformat|writemem[bh]"
    rb"|finish|stop|exit|fatal|error|warning|info|fclose|fflush|dump\w+|timeformat|printtimescale"
    rb"|assert(?:on|off|kill)"
)
_FUNCTIONS = (
    rb"s?time|realtime|u?random|urandom_range|(?:test|value)\$plusargs"
    rb"|fopen|feof|ferror|fget[cs]|fread|fseek|ftell|[fs]scanf"
)
_TOKEN = re.compile(
    STRING_OR_COMMENT.pattern
    + rb"|(?<![\w$])\$(?:(?P<task>%s)|(?P<function>%s))(?![\w$])" % (_TASKS, _FUNCTIONS)
    + rb"(?P<arguments>\s*\()?|(?P<opens>\()|(?P<closes>\))",
    re.S,
)
_LINE_END = re.compile(rb"\\?\r?\n")  # with the backslash of a macro


def without_system_tasks(text: bytes) -> bytes:
    """A task becomes an empty statement, and a function X. Each line keeps its number."""
    pieces, kept_from, call_from, depth = [], 0, 0, 0
    for token in _TOKEN.finditer(text):
        if depth:
            depth += bool(token["opens"] or token["arguments"]) - bool(token["closes"])
        elif token["task"] or token["function"]:
            pieces += [text[kept_from : token.start()], b"32'bx" if token["function"] else b""]
            call_from, depth = token.start(), int(bool(token["arguments"]))
            kept_from = call_from
        else:
            continue
        if not depth:
            pieces += _LINE_END.findall(text, call_from, token.end())
            kept_from = token.end()
    return b"".join(pieces) + text[kept_from:]
