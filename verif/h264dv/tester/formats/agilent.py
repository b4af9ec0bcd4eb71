"""The ASCII import of the Agilent 16522A pattern generator, and a companion for the analyser.

The generator only drives, and its clock pod makes the clock. It takes bad data in silence, so the
reader here refuses whatever the generator would load as something else.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby, zip_longest
from pathlib import Path

from h264dv.tester.formats.common import Statement
from h264dv.tester.manifest import Manifest
from h264dv.tester.pins import Pinout, Run, bits_and_mask
from h264dv.tester.text import lines, open_text, quoted
from h264model.errors import InputError

COMPANION_SUFFIX = ".expected.csv"
_FIRST_LINE = "ASCII     000000"
_MOST_LABELS = 126
_TO_LEVELS = str.maketrans("01", "LH")


def companion(path: Path) -> Path:
    return path.with_suffix(COMPANION_SUFFIX)


def is_agilent(path: Path) -> bool:
    """Other files end in .txt too."""
    if not path.is_file():
        return False
    with open_text(path) as file:
        return file.read(len(_FIRST_LINE)) == _FIRST_LINE


def _labels(pinout: Pinout) -> tuple[dict[str, slice], dict[str, slice]]:
    """Of the inputs but the clock, and of the outputs."""
    spans = [(label, span) for label, span in pinout.labels.items() if span.start]
    driven = {label: span for label, span in spans if span.start < pinout.inputs}
    return driven, {label: span for label, span in spans if label not in driven}


def _hex(value: int, span: slice) -> str:
    return f"{value:0{(span.stop - span.start + 3) // 4}X}"


def _heading(sensed: dict[str, slice]) -> list[str]:
    return ["cycle", *(name for label in sensed for name in (label, f"{label}_mask"))]


def write(path: Path, manifest: Manifest, runs: Iterable[Run]) -> None:
    driven, sensed = _labels(manifest.pinout)
    if len(driven) > _MOST_LABELS:
        raise InputError(f"{path.name}: {len(driven)} labels, but the most is {_MOST_LABELS}")
    with path.open("w", newline="\r\n") as file, companion(path).open("w", newline="\r\n") as other:
        file.write(f"{_FIRST_LINE}\nASCDOWN\nFORM:MODE FULL\n")
        file.writelines(
            f"LABEL '{name}',{span.stop - span.start}\n" for name, span in driven.items()
        )
        file.write("VECT\n*M\n")
        other.write(",".join(_heading(sensed)) + "\n")
        cycle = 0
        for count, states in runs:
            row = " ".join(_hex(int(states[span], 2), span) for span in driven.values())
            # With the prefix, a spreadsheet does not take 1E5 for a number.
            expected = "".join(
                f",0x{_hex(value, span)}"
                for span in sensed.values()
                for value in bits_and_mask(states[span])
            )
            for number in range(cycle, cycle := cycle + count):
                file.write(f"{row}\n")
                other.write(f"{number}{expected}\n")


def read(path: Path, manifest: Manifest) -> Iterator[Run]:
    driven, sensed = _labels(manifest.pinout)
    pairs = zip_longest(_inputs(path, driven), _outputs(companion(path), sensed))
    for (inputs, outputs), same in groupby(pairs):
        if inputs is None or outputs is None:
            fewer = "fewer" if inputs is None else "more"
            raise InputError(f"{path}: it has {fewer} vectors than {companion(path).name}")
        yield Run(sum(1 for _ in same), f"1{inputs}{outputs}")


def _bits(field: str, span: slice, where: Statement) -> str:
    width = span.stop - span.start
    if not re.fullmatch("[0-9A-Fa-f]+", field) or int(field, 16) >> width:
        raise where.error(f"has {quoted(field)}, which is no hex number of {width} bits")
    return f"{int(field, 16):0{width}b}"


def _inputs(path: Path, driven: dict[str, slice]) -> Iterator[str]:
    columns: list[str] = []
    in_rows = has_main = False
    row = bits = ""
    for number, line in lines(path):
        if line == row:  # the format has no repeats, so most rows are like the last
            yield bits
            continue
        where = Statement(path, number, line.strip(), "")
        if number == 1 and line.rstrip("\n") != _FIRST_LINE:
            raise where.error(f"must be {_FIRST_LINE!r}")
        if number == 1 or not where.text:
            continue
        if in_rows and where.text == "*M":
            has_main = True
        elif in_rows:
            if len(fields := line.split()) != len(columns):
                raise where.error(f"has {len(fields)} values for {len(columns)} labels")
            if not line.endswith("\n"):
                raise where.error("has no line ending, so the generator would lose it")
            by_label = dict(zip(columns, fields, strict=True))
            bits = "".join(_bits(by_label[label], span, where) for label, span in driven.items())
            row = line
            yield bits
        elif label := re.fullmatch(r"LAB(?:EL)?\s+'(\w+)'\s*,\s*(\d{1,2})", where.text, re.I):
            span = driven.get(label[1])
            if span is None or span.stop - span.start != int(label[2]) or label[1] in columns:
                raise where.error("has a label that is not the manifest's")
            columns.append(label[1])
        elif re.fullmatch("VECT(OR)?", where.text, re.I):
            if missing := driven.keys() - columns:
                raise where.error(f"begins the vectors, but there is no label {min(missing)}")
            in_rows = True
        elif not re.fullmatch(r"ASCD(OWN)?|FORM(AT)?:MODE\s+FULL", where.text, re.I):
            raise where.error()
    if not has_main:
        raise InputError(f"{path}: no *M, which begins the main sequence")


def _outputs(path: Path, sensed: dict[str, slice]) -> Iterator[str]:
    heading, row, known = None, None, ""
    for number, line in lines(path):
        if (values := line.lstrip("0123456789")) == row:
            yield known
            continue
        where = Statement(path, number, line, "")
        fields = [field.strip().strip('"') for field in re.split(r"[,;\t]", line)]
        if not any(fields):
            continue
        if heading is None:
            if (heading := fields) != _heading(sensed):
                raise where.error(f"must be {','.join(_heading(sensed))}")
            continue
        if len(fields) != len(heading):
            raise where.error(f"has {len(fields)} values for {len(heading)} columns")
        states = []
        for column, span in enumerate(sensed.values()):
            pair = fields[1 + 2 * column :][:2]
            bits, mask = (_bits(field.lower().removeprefix("0x"), span, where) for field in pair)
            levels = zip(bits.translate(_TO_LEVELS), mask, strict=True)
            states += [level if compared == "1" else "X" for level, compared in levels]
        row, known = values, "".join(states)
        yield known
