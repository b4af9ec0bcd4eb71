"""Users' text in a report: what a terminal would obey, or XML refuse, is shown as \\uXXXX.

A regular expression reads that form as the character itself, so it serves in a waiver too.
"""

import re

_CONTROLS = r"\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029"
_REORDERING = r"\u202a-\u202e\u2066-\u2069"
_NO_CHARACTERS = r"\ud800-\udfff\ufffe\uffff"
_UNPRINTABLE = re.compile(f"[{_CONTROLS}{_REORDERING}{_NO_CHARACTERS}]")


def printable(text: str) -> str:
    """Newlines and tabs stay."""
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def printable_line(text: str) -> str:
    return printable(text).replace("\n", r"\u000a")
