"""The format of core.toml. docs/core-toml.md describes each key."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PositiveInt, ValidationError

from h264dv.exchange import BusKind, Direction
from h264model.errors import InputError

CORE_FORMAT = 1
_LARGEST_FILE = 1 << 20

Simulator = Literal["verilator", "icarus"]
Target = Literal["verilator/batch", "verilator/pins", "icarus/batch", "icarus/pins"]
Level = Literal["regress", "nightly"]
LEVELS: tuple[Level, ...] = get_args(Level)

Identifier = Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")]
Name = Annotated[str, Field(pattern=r"^\w[\w-]*$")]
Text = Annotated[str, Field(pattern=r"\S")]


def verilog_literal(value: int | str) -> int | str:
    """A number without a size has 32 bits."""
    if isinstance(value, str) or abs(value) < 2**31:
        return value
    return f"{'-' * (value < 0)}{value.bit_length() + 1}'sd{abs(value)}"


# A string is a Verilog expression.
Parameters = dict[Identifier, Annotated[int | str, AfterValidator(verilog_literal)]]


class _Table(BaseModel):
    # A misspelt key must not switch a check off in silence.
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


class Ports(_Table):
    clock: Identifier = "clk_i"
    reset: Identifier | None = None
    reset_n: Identifier | None = None
    reset_cycles: PositiveInt = 4
    tie: dict[Identifier, int] = {}
    ignore: list[Identifier] = []


class StreamPorts(_Table):
    direction: Direction
    prefix: str = ""
    data: Identifier | None = None
    valid: Identifier | None = None
    ready: Identifier | None = None
    last: Identifier | None = None


class BusPorts(_Table):
    kind: BusKind
    prefix: str = ""


class Run(_Table):
    configs: list[Name] | None = None
    on: list[Target] = Field(default=["verilator/batch"], min_length=1)
    tests: list[Identifier] | None = None
    except_tests: list[Identifier] = Field(default=[], alias="except")
    effort: PositiveInt = 1
    level: Level = "regress"
    code_coverage: bool = True

    def tests_among(self, planned: list[str]) -> list[str]:
        return [test for test in self.tests or planned if test not in self.except_tests]


class Feature(_Table):
    feature: Text
    tests: list[Identifier] = Field(min_length=1)
    coverpoints: list[str] = []


class Waiver(_Table):
    kind: Literal["functional", "line", "branch", "toggle"]
    holes: re.Pattern[str]  # matches the whole name
    reason: Text


class Waves(_Table):
    groups: dict[str, list[str]] = {}
    states: dict[str, str] = {}  # signal -> how the names of its localparams start


class Commands(_Table):
    estimate: Identifier | None = None
    decode: Identifier | None = None
    bench: Identifier | None = None


class Limits(_Table):
    """Of what `estimate` may give the core."""

    width: PositiveInt | None = None
    height: PositiveInt | None = None
    weight: PositiveInt | None = Field(default=None, alias="lambda")


class CoreFile(_Table):
    format: Literal[1] = 1
    name: Name | None = None
    description: str = ""
    top: Identifier
    bench: Text
    sources: list[Text] = Field(min_length=1)
    includes: list[Text] = []
    data: list[Text] = []
    defines: dict[Identifier, int | str | bool] = {}
    parameters: Parameters = {}
    bench_parameters: dict[Identifier, int | Identifier] = {}
    cover_by: list[Identifier] = []
    ports: Ports = Ports()
    streams: dict[Identifier, StreamPorts] = {}
    buses: dict[Identifier, BusPorts] = {}
    probes: dict[Text, Annotated[str, Field(pattern=r"^!?[\w.]+$")]] = {}
    commands: Commands = Commands()
    limits: Limits = Limits()
    configs: dict[Name, Parameters] = Field(default={"default": {}}, min_length=1)
    runs: list[Run] = []
    testplan: list[Feature] = []
    waivers: list[Waiver] = []
    waves: Waves = Waves()


def read_core_file(path: Path) -> CoreFile:
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise InputError(f"{path}: past the limit of 1 MiB")
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        table = tomllib.loads(data.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not UTF-8; save the file as UTF-8") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
    if isinstance(table.get("format"), int) and table["format"] != CORE_FORMAT:
        raise InputError(f"{path}: format {table['format']!r}; this h264dv reads {CORE_FORMAT}")
    try:
        return CoreFile.model_validate(table)
    except ValidationError as error:
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        cause = "unknown key" if first["type"] == "extra_forbidden" else first["msg"]
        raise InputError(f"{path}: {'.'.join(map(str, first['loc']))}: {cause}") from None
