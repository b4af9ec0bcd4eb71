"""The manifest beside a pattern. Its map of transactions comes last, and is never held whole."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import ijson
from pydantic import BaseModel, Field, TypeAdapter

from h264dv.flow.cores.core_file import Parameters
from h264dv.flow.host.toml_file import brief, validated
from h264dv.tester.pins import LABEL_BITS, LABEL_LETTERS, Pinout, Port
from h264dv.tester.profile import Timing
from h264dv.tester.text import Metered, open_text
from h264model.errors import InputError

MANIFEST_FORMAT = 1
_MAP = "transactions"
_LONGEST_PLACE = 1000  # ijson spells out the place of each value, as `pins.item.names`
_MOST_DIGITS = 4300  # that Python converts; more would crash ijson
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)

FormatName = Literal["stil", "wgl", "avc", "atp", "vcd", "agilent"]


class Beat(NamedTuple):
    cycle: int  # in which it is taken
    stream: str
    text: str
    layout: int  # an index of `layouts`


class Manifest(BaseModel):
    format: Literal[1] = 1
    name: str
    pattern_format: FormatName
    core: str
    parameters: dict[str, int]
    overrides: Parameters  # those that were set
    rtl_hash: str
    test: str
    seed: int
    effort: int
    input: dict[str, str] | None  # a user's clip or stream: its name and hash
    part: tuple[int, int]  # which, of how many
    cycles: int
    outputs_compared: float  # the share of all output pins in all cycles
    profile: str
    timing: Timing
    sha256: list[str] = []  # of the pattern, and of its companion
    pins: list[Port] = Field(min_length=2)
    layouts: list[list[tuple[str, int]]]

    @cached_property
    def pinout(self) -> Pinout:
        return Pinout(self.pins)


def manifest_path(pattern: Path) -> Path:
    return pattern.with_name(f"{pattern.name}.json")


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_manifest(manifest: Manifest, beats: Iterable[Beat], path: Path) -> None:
    def write_list(items: Iterable[object]) -> None:
        file.write("[")
        for number, item in enumerate(items):
            file.write(f"{',' * bool(number)}\n{json.dumps(item, separators=(',', ':'))}")
        file.write("\n]")

    with path.open("w", newline="\n") as file:
        file.write("{\n")
        for key, value in manifest.model_dump(mode="json").items():
            file.write(f'"{key}": ')
            if key in ("pins", "layouts"):
                write_list(value)
            else:
                file.write(json.dumps(value))
            file.write(",\n")
        file.write(f'"{_MAP}": ')
        write_list(beats)
        file.write("\n}\n")


def read_manifest(path: Path) -> Manifest:
    table: dict[str, Any] = {}
    with _parsing(path) as events:
        for key, value in ijson.kvitems(events, ""):
            table[key] = value
            if table.keys() >= Manifest.model_fields.keys():
                break
    manifest = validated(path, table, Manifest, MANIFEST_FORMAT)
    if not _is_exported(manifest.pinout):
        raise InputError(f"{path}: pins: these are not the pins of an exported pattern")
    return manifest


def _is_exported(pinout: Pinout) -> bool:
    """The readers rely on this: a pin without a label would drop out of an Agilent vector."""
    clock, labels = pinout.ports[0], [label for port in pinout.ports for label in port.labels]
    return (
        (clock.direction, clock.width) == ("in", 1)
        and pinout.outputs > 0
        and all(pin.port.direction == "in" for pin in pinout.pins[: pinout.inputs])
        and all(len(port.labels) == -(-port.width // LABEL_BITS) for port in pinout.ports)
        and (len(pinout.index), len(set(labels))) == (len(pinout.pins), len(labels))
        and all(re.fullmatch(r"\w+", name, re.ASCII) for name in [*pinout.names, *labels])
        and all(len(label) <= LABEL_LETTERS for label in labels)
    )


def read_beats(path: Path) -> Iterator[Beat]:
    check = TypeAdapter(Beat).validate_python
    with _parsing(path) as events:
        yield from map(check, ijson.items(events, f"{_MAP}.item"))


class _ShortNumbers(Metered):
    _tail = b""

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer)
        text = self._tail + bytes(buffer[:count]).translate(_DIGITS_TO_ZERO)
        if b"0" * (_MOST_DIGITS + 1) in text:
            raise ValueError("a number has too many digits")
        self._tail = text[-_MOST_DIGITS:]
        return count


@contextmanager
def _parsing(path: Path) -> Iterator[Iterator[tuple[str, str, Any]]]:
    def events(text: Metered) -> Iterator[tuple[str, str, Any]]:
        for place, event, value in ijson.parse(text.tokens(ijson.basic_parse(text))):
            if len(place) > _LONGEST_PLACE:
                raise ValueError("it is nested too deeply, or a key is too long")
            yield place, event, float(value) if isinstance(value, Decimal) else value

    try:
        with open_text(path) as file:
            yield events(_ShortNumbers(file, path))
    except (ValueError, ArithmeticError, ijson.JSONError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(f"{path}: not a manifest: {brief(cause)}") from None
