"""The format of core.toml. docs/core-toml.md describes each key."""

import re
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    Discriminator,
    Field,
    NonNegativeInt,
    PlainValidator,
    PositiveInt,
    Tag,
    create_model,
    model_validator,
)

from h264dv.flow.host.toml_file import brief, read_toml
from h264dv.kit.interfaces.spec import Spec, all_rules, parse_entry, sections
from h264dv.toml_table import Identifier, Table, Text

CORE_FORMAT = 1
MOST_CLOCKS = 16
RESET_EVENT = "reset"
STALL_KINDS = {"stalled": "stalling", "idle": "idling"}  # each with its pin of h264dv_tally

Simulator = Literal["verilator", "icarus"]
Target = Literal["verilator/batch", "verilator/pins", "icarus/batch", "icarus/pins"]
Level = Literal["regress", "nightly"]
LEVELS: tuple[Level, ...] = get_args(Level)

Name = Annotated[str, Field(pattern=r"^\w[\w-]*$")]


def verilog_literal(value: int | str) -> int | str:
    """A number without a size has 32 bits."""
    if isinstance(value, str) or abs(value) < 2**31:
        return value
    return f"{'-' * (value < 0)}{value.bit_length() + 1}'sd{abs(value)}"


# A string is a Verilog expression.
Parameters = dict[Identifier, Annotated[int | str, AfterValidator(verilog_literal)]]


class ClockPorts(Table):
    clock: Identifier
    reset: Identifier | list[Identifier] | None = None
    reset_n: Identifier | list[Identifier] | None = None

    @property
    def resets(self) -> dict[str, bool]:
        """Each port, and whether it is active high."""
        both = ((self.reset, True), (self.reset_n, False))
        listed = (([each] if isinstance(each, str) else each or [], high) for each, high in both)
        return {port: is_high for ports, is_high in listed for port in ports}


class Ports(ClockPorts):
    clock: Identifier = "clk_i"
    reset_cycles: PositiveInt = 4
    tie: dict[Identifier, int] = {}
    ignore: list[Identifier] = []

    @property
    def resets(self) -> dict[str, bool]:
        return {"rst_ni": False} if self.reset is None and self.reset_n is None else super().resets


def _rising(ratios: list[float]) -> list[float]:
    if ratios[0] > ratios[-1]:
        raise ValueError("give the least ratio first")
    return ratios


Ratio = Annotated[float, Field(ge=0.2, le=100)]


class FurtherClock(ClockPorts):
    # The least and the most that its period may be, in periods of the first clock.
    ratio: Annotated[list[Ratio], Field(min_length=2, max_length=2), AfterValidator(_rising)] = [
        0.25,
        4,
    ]


class Run(Table):
    configs: list[Name] | None = None
    on: list[Target] = Field(default=["verilator/batch"], min_length=1)
    tests: list[Identifier] | None = None
    except_tests: list[Identifier] = Field(default=[], alias="except")
    effort: PositiveInt = 1
    level: Level = "regress"
    code_coverage: bool = True
    mutation: bool = False

    def tests_among(self, planned: list[str]) -> list[str]:
        return [test for test in self.tests or planned if test not in self.except_tests]


class Feature(Table):
    feature: Text
    tests: list[Identifier] = Field(min_length=1)
    coverpoints: list[str] = []


class Waiver(Table):
    kind: Literal["functional", "line", "branch", "toggle"]
    holes: re.Pattern[str]  # matches the whole name
    reason: Text


def _known_rule(name: str) -> str:
    names = list(all_rules())
    if name not in names:
        raise ValueError(f"no rule named {brief(name)!r}; there are: {', '.join(names)}")
    return name


class ProtocolWaiver(Table):
    """Of a rule in docs/protocols.md."""

    rule: Annotated[str, AfterValidator(_known_rule)]
    ports: list[Identifier] = []  # interfaces; empty for all
    reason: Text

    @property
    def subject(self) -> str:
        return f"{self.rule} on {', '.join(self.ports) or 'all ports'}"


class Survivors(Table):
    faults: list[Text] = Field(min_length=1)
    equivalent: bool = False
    reason: Text


class Signoff(Table):
    sweep: list[Name] = []
    mutated_in: Name | None = None
    mutated: list[str] = []  # if any, the names of the only sources that get faults


class Waves(Table):
    groups: dict[str, list[str]] = {}
    states: dict[str, str] = {}  # signal -> how the names of its localparams start


class StateCross(Table):
    """Each event in each state of a machine."""

    state: str
    events: list[Text] = Field(min_length=1)
    ignored: list[re.Pattern[str]] = []  # each matches the whole names of bins


class Commands(Table):
    estimate: Identifier | None = None
    encode: Identifier | None = None
    decode: Identifier | None = None
    bench: Identifier | None = None
    streams: Identifier | None = None

    @property
    def for_streams(self) -> str | None:
        return self.streams or self.decode


class Pattern(Table):
    """One of those that `vectors export` makes by default."""

    test: Identifier
    seed: NonNegativeInt = 1
    effort: PositiveInt = 1


class Limits(Table):
    """Of what `estimate` may give the core."""

    width: PositiveInt | None = None
    height: PositiveInt | None = None
    weight: int | None = Field(default=None, alias="lambda", ge=0)  # 0: it has no vector cost
    references: PositiveInt = 1


class Proof(Table):
    name: Name
    claim: Text
    harness: list[Text] = Field(min_length=1)
    top: Identifier
    parameters: Parameters = {}
    each: Identifier | None = None  # a module: prove it for each parameter set of its instances
    engine: Literal["induction", "pdr", "bounded"] = "induction"
    depth: Annotated[int, Field(ge=1, le=10_000)] = 20
    induction_depth: Annotated[int, Field(ge=1, le=10_000)] = 1


class SharedProofs(Table):
    shared: list[Name] = Field(min_length=1)


def _proof_form(table: object) -> str:
    return "shared" if isinstance(table, dict) and "shared" in table else "own"


ProofEntry = Annotated[
    Annotated[Proof, Tag("own")] | Annotated[SharedProofs, Tag("shared")],
    Discriminator(_proof_form),
]


class CoreFile(Table):
    """All but the tables of the interfaces, which their kinds add."""

    format: Literal[1] = 1
    name: Name | None = None
    description: str = ""
    top: Identifier
    bench: Text
    cocotb_tests: list[Text] = []
    sources: list[Text] = Field(min_length=1)
    includes: list[Text] = []
    data: list[Text] = []
    defines: dict[Identifier, int | str | bool] = {}
    parameters: Parameters = {}
    bench_parameters: dict[Identifier, int | Identifier] = {}
    cover_by: list[Identifier] = []
    ports: Ports = Ports()
    clocks: dict[Identifier, FurtherClock] = Field(default={}, max_length=MOST_CLOCKS - 1)
    probes: dict[Text, Annotated[str, Field(pattern=r"^!?[\w.]+$")]] = {}
    crosses: dict[Identifier, StateCross] = {}
    commands: Commands = Commands()
    limits: Limits = Limits()
    configs: dict[Name, Parameters] = Field(default={"default": {}}, min_length=1)
    runs: list[Run] = []
    testplan: list[Feature] = []
    vectors: list[Pattern] = []
    waivers: list[Waiver] = []
    protocol_waivers: list[ProtocolWaiver] = []
    signoff: Signoff = Signoff()
    survivors: list[Survivors] = []
    waves: Waves = Waves()
    proofs: list[ProofEntry] = []

    @property
    def all_clocks(self) -> dict[str, ClockPorts]:
        return {"": self.ports, **self.clocks}

    @property
    def tables(self) -> dict[str, dict[str, Spec]]:
        """Those of the interfaces, such as [streams]."""
        return {section: getattr(self, section) for section in sections()}

    @property
    def interfaces(self) -> dict[str, Spec]:
        return {name: spec for table in self.tables.values() for name, spec in table.items()}

    @model_validator(mode="after")
    def _require_one_of_a_name(self) -> Self:
        for name, spec in (entry for table in self.tables.values() for entry in table.items()):
            if (other := self.interfaces[name]) is not spec:
                raise ValueError(f"{other.section}.{name}: a {spec.noun} has this name too")
        return self


def _table_of(section: str) -> Any:
    entry = Annotated[Any, PlainValidator(partial(parse_entry, section))]  # a subclass of Spec
    return dict[Identifier, entry], {}


WholeCoreFile = create_model(
    "WholeCoreFile",
    __base__=CoreFile,
    __module__=__name__,
    **{section: _table_of(section) for section in sections()},
)


def read_core_file(path: Path) -> CoreFile:
    return read_toml(path, WholeCoreFile, CORE_FORMAT)
