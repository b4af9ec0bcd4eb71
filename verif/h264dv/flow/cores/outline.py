"""What an HDL file defines and needs, from its words alone: every `ifdef counts as taken."""

import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from h264dv.flow.host.text_file import without_mark

STRING_OR_COMMENT = re.compile(rb'"(?:[^"\\\n]|\\.)*"|(?P<comment>//[^\n]*|/\*.*?(?:\*/|\Z))', re.S)

_HEADER_NAME = re.compile(r".*\.(vh|svh|h|inc)")
_UNIT = re.compile(r"\b(?:module|macromodule|interface|program|primitive)\s+(?:automatic\s+)?(\w+)")
_DIRECTIVE = re.compile(r"`(?:\\\r?\n|.)*")
_DEFINE = re.compile(r"(?:`ifndef\s+(\w+)\s+)?`define\s+(\w+)(.*)")


@dataclass(frozen=True)
class Outline:
    modules: frozenset[str]
    provides: frozenset[str]  # packages as `name::`, and macros with their backtick
    needs: frozenset[str]
    settings: frozenset[str]  # the macros that it defines, other than as a default
    includes: tuple[str, ...]
    named_headers: tuple[str, ...]  # other strings that a macro may turn into an `include
    absolute_names: tuple[str, ...]  # of files that it may read
    words: frozenset[str]
    has_code: bool  # and not only directives
    is_guarded: bool  # by an `ifndef, against being read twice
    forbids_implicit_nets: bool  # in the files after it, too


def outline(path: Path) -> Outline:
    return _outline(path.read_bytes())


@lru_cache(maxsize=1024)
def _outline(data: bytes) -> Outline:
    without_comments = STRING_OR_COMMENT.sub(lambda m: b" " if m["comment"] else m[0], data)
    text = without_mark(without_comments).decode("utf-8", "surrogateescape")
    strings = re.findall(r'"([^"\n\0]{1,1000})"', text)
    code = re.sub(r'"(?:[^"\\\n]|\\.)*"', '""', text)
    defines = _DEFINE.findall(code)
    packages = re.findall(r"\bpackage\s+(?:automatic\s+|static\s+)?(\w+)", code)
    net_types = re.findall(r"`(?:default_nettype\s+(\w+)|resetall)", code)
    if re.search(r"\$(fopen|writemem|dumpfile)", code):  # then a name may be that of an output
        may_be_read = re.findall(r'\$readmem[hb]\s*\(\s*"([^"\n\0]+)"', text)
    else:
        may_be_read = strings
    return Outline(
        modules=frozenset(_UNIT.findall(code)),
        provides=frozenset([*(f"{n}::" for n in packages), *(f"`{n}" for _, n, _ in defines)]),
        needs=frozenset("".join(each.split()) for each in re.findall(r"`\w+|\b\w+\s*::", code)),
        settings=frozenset(n for guard, n, body in defines if guard != n or not body.strip()),
        includes=tuple(re.findall(r'`include\s*"([^"\n\0]+)"', text)),
        named_headers=tuple(filter(_HEADER_NAME.fullmatch, strings)),
        absolute_names=tuple(name for name in may_be_read if name.startswith("/")),
        words=frozenset(re.findall(r"\w+", code)),
        has_code=bool(_DIRECTIVE.sub("", code).strip()),
        is_guarded=bool(re.match(r"\s*`ifndef\s+(\w+)\s+`define\s+\1\b", code)),
        forbids_implicit_nets=net_types[-1:] == ["none"],
    )
