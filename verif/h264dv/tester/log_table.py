"""Cells and numbers of a tester's or an analyser's table, as people save it."""

import csv
import re

MOST_COLUMNS = 16384  # as in a spreadsheet. Every row is filled up to the heading's length.
WIDE_GAP, GAP = "  ", " "
SEPARATORS = (",", ";", "\t", "|", WIDE_GAP, GAP)
LEVELS = {"0": "L", "l": "L", "low": "L", "1": "H", "h": "H", "high": "H"}

_SECOND_WORD = re.compile(r"(?<=\S) (?=(name|number|no|nr|index|value)\b|[#(\[])", re.I)
_PREFIXED = re.compile(r"(?:0|#|\d*')([xhb])([0-9a-f_x]+)|([0-9a-f]+)(h)")
_RULE = re.compile(r"""[-=+|_*~#/,;:."'\s\x00\x1a\ufeff\u2500-\u257f]*+""")
_SECONDS = {"": 1, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}


def key(name: str) -> str:
    """`Data[3]`, `data_3` and `DATA 3` are one name."""
    return "_".join(re.findall(r"[^\W_]+", name.casefold()))


def is_blank(line: str) -> bool:
    """Or a ruled line."""
    return bool(_RULE.fullmatch(line))


def split_heading(line: str, separator: str) -> list[str]:
    line = re.sub(r"^\s*(#|//) *(?=\w)", "", line)
    return split(_SECOND_WORD.sub("_", line) if separator == GAP else line, separator)


def split(line: str, separator: str) -> list[str]:
    line = line.strip("\n") if separator == "\t" else line.strip()
    if separator in (WIDE_GAP, GAP):
        line, separator = re.sub(rf"\s{{{len(separator)},}}", "\t", line), "\t"
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip().removeprefix("=").strip('"').removeprefix("'").strip() for cell in cells]


def whole_number(text: str) -> int | None:
    """In decimal, perhaps in groups of three or as a spreadsheet's 12.0; or with a prefix."""
    bare = text.lower().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[-+]?\d{1,15}([.,]0{1,2})?", bare):
        return int(re.split("[.,]", bare)[0])
    if re.fullmatch(r"-?\d{1,3}([,.'_\s]\d{3}){1,4}", bare):
        return int(re.sub(r"[^-\d]", "", bare))
    if re.fullmatch("0x[0-9a-f]{1,12}", bare):
        return int(bare, 16)
    return None


def time_of(text: str) -> float | None:
    """In seconds, if it has a unit."""
    form = r"([-+]?\d{1,20}(?:[.,]\d{0,20})?(?:e[-+]?\d{1,2})?) ?(?:([muµμnp]?)s)?"
    match = re.fullmatch(form, text.lower())
    return float(match[1].replace(",", ".")) * _SECONDS[match[2] or ""] if match else None


def level_of(text: str) -> str | None:
    return LEVELS.get(re.sub(r"[.,]0+$", "", text.lower()))


def digits_of(text: str) -> tuple[str, int | None]:
    """A value's digits, and its base if it says so. 0b1 does not: it may well be hex."""
    bare = re.sub(r"\s", "", text.lower())
    if (match := _PREFIXED.fullmatch(bare)) and not re.fullmatch("0b[0-9a-f]*", bare):
        return (match[2] or match[3]).replace("_", ""), 2 if match[1] == "b" else 16
    return bare.replace("_", ""), None


def is_value(text: str) -> bool:
    """It could be that of some pins."""
    return bool(level_of(text) or re.fullmatch("-?[0-9a-fxz]+", digits_of(text)[0]))
