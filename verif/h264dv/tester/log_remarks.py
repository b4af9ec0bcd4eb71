"""What a log says in the lines that are no rows: its titles, section marks and footers."""

import re
from dataclasses import dataclass, field

from h264dv.tester.log_heading import CHIP_WORDS

ALARM = re.compile(
    r"(?<![a-z])(fail|err|mismatch|miscompar|fault|abort|overflow|overrun|truncat|incomplete|alarm"
    r"|reject|time[d ]*out|skip|(full|bad|not|ng|nok|lost|more|omitted)(?![a-z]))",
    re.I,
)

_NUMBER = r"\d{1,9}(?:[,.]\d{3}){0,3}(?!\d)"
_TO = r"""[\s:=,;|"]{0,20}+"""
_FAILURES = r"(?:fail(?:ures?|s|ed|ing)?|mismatch(?:es)?|miscompares?|errors?)"
_THINGS = r"(?:count|total|cycles|pins|vectors|samples|rows|states|lines|compares)"
_PATTERN = re.compile(
    r"""(?<![a-z])pat(?:tern)?(?:[ _]?(?:name|file))?[" ]*+[:=,;|\t][":=,;|\t ]*+([^,;|"\t\n]+)"""
    r"""|(?<![a-z])pattern ++["']?(\S*[_.\d]\S*)|^\W*+pattern ++(\w+)\W*$""",
    re.I,
)
_CHIP = re.compile(
    rf"(?<![a-z])({CHIP_WORDS}|[xy](?= ?[:=]))(?:[ _]?(?:id|no|nr|number|num)(?![a-z]))?"
    r"""(?:[\s.#:=,;|"_\[]*+(\(-?\d+, ?-?\d+\)|-?\d[\w-]*+)"""
    r"""|[\s.#:=,;|"]++([a-z]++[-_]?\d[\w-]*+|(?-i:[A-Z])\b)|\ ?[:=][\s,;"]*+(\w[\w-]*+))""",
    re.I,
)
_COUNT = re.compile(
    rf"\b{_FAILURES}(?:[ _]{_THINGS})?{_TO}({_NUMBER}|none\b)|\b({_NUMBER}|no) {_FAILURES}\b", re.I
)
_FAILED = re.compile(r"\bfail(?:ing|ed)?[ _](?:pin|signal|cycle|vector).*|\bfail(?:ed)?\b", re.I)
_PASSED = re.compile(r"\b(?:pass(?:ed)?|ok)\b", re.I)
_SAYS_NOTHING = re.compile(
    rf"\bfail(?:ure)?[ _]?(?:log|report|list)\b|\bpass(?:ed|es){_TO}[1-9]\d*|\b[1-9]\d* passed"
    rf"|(?<!fail )(?<!failed )(?<!failing )\b(?:samples|rows|vectors|cycles|states){_TO}{_NUMBER}"
    rf"|\b{_NUMBER} (?:samples|rows|vectors|cycles|states)\b",
    re.I,
)
_RECORD = re.compile(
    r"\W*+(date|time|test time|elapsed|operator|tester|program|temperature|page|trigger|exported"
    r"|generated|created|printed|saved)\b",
    re.I,
)
_CLOSING = re.compile(r"\b(end|done|finished|total)\b", re.I)
_VERDICT = re.compile(r"\b(result|status|verdict|bin)\b", re.I)
_FILLERS = re.compile(
    r"\b(total|number|of|in|the|all|first|test|tests|log|file|data|report|capture|listing|result"
    r"|results|status|verdict|summary|overall|end|done|finished|complete|completed|found|detected"
    rf"|logged|compared|{_THINGS})\b|[\W_]",
    re.I,
)
_LONGEST = 2000  # characters; nothing past them is understood


@dataclass
class Remark:
    chip: list[tuple[str, str]] = field(default_factory=list)  # such as ("site", "2")
    pattern: str | None = None
    failures: int | None = None  # it says that there were at least so many; 0: that it passed
    closes: bool = False  # it ends a table
    rest: str = ""  # what is not understood
    alarms: bool = False  # that may tell of a failure


def read_remark(line: str) -> Remark:
    remark, text = Remark(), line[:_LONGEST]
    if named := _PATTERN.search(text):
        remark.pattern = (named[1] or named[2] or named[3]).strip()
        after_name = remark.pattern.partition(" ")[2] * (not re.search(r"[/\\]", remark.pattern))
        text = f"{text[: named.start()]} {after_name} {text[named.end() :]}"
    for mark in _CHIP.finditer(text):
        if not ALARM.search(mark[0]):
            remark.chip.append((mark[1].lower(), mark[2] or mark[3] or mark[4]))
            text = text.replace(mark[0], " ", 1)

    text = _SAYS_NOTHING.sub(" ", text)
    counts = [int(re.sub(r"\D", "", "".join(each)) or 0) for each in _COUNT.findall(text)]
    text, failed = _FAILED.subn(" ", _COUNT.sub(" ", text))
    text, passed = _PASSED.subn(" ", text)
    remark.closes = bool(counts or failed or passed or _CLOSING.search(text))
    remark.rest = " ".join(_FILLERS.sub(" ", text + line[_LONGEST:]).split())
    remark.alarms = bool(
        ALARM.search(remark.rest)
        or (remark.rest and _VERDICT.search(text))
        or ((counts or passed) and re.search(r"\b\d", remark.rest))
    )
    is_record = _RECORD.match(line)
    if failed or any(counts):
        remark.failures = max([1, *counts])
    elif (passed or counts) and not remark.rest:
        remark.failures = 0
    if is_record and not remark.alarms:
        remark.rest = ""
    return remark


def by_site(line: str) -> list[str]:
    """`Site 1: PASS  Site 2: FAIL` is two remarks."""
    marks = _CHIP.finditer(line[:_LONGEST])
    starts = [mark.start() for mark in marks if mark[1].lower() == "site"][1:]
    return [line[a:b] for a, b in zip([0, *starts], [*starts, None], strict=True)]
