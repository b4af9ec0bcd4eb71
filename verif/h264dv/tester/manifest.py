"""The manifest beside a pattern. Its map of transactions comes last, and is never held whole."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field, TypeAdapter

from h264dv.flow.core_file import Parameters
from h264dv.flow.toml_file import brief, validated
from h264dv.tester.json_stream import members
from h264dv.tester.pins import LABEL_BITS, LABEL_LETTERS, Pinout, Port
from h264dv.tester.profile import Timing
from h264model.errors import InputError

MANIFEST_FORMAT = 1
_MAP = "transactions"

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
    with _parsing(path):
        for key, value in members(path, _MAP):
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
    with _parsing(path):
        yield from (check(value) for key, value in members(path, _MAP) if key == _MAP)


@contextmanager
def _parsing(path: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(f"{path}: not a manifest: {brief(cause)}") from None
