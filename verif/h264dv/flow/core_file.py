"""The format of core.toml. docs/core-toml.md describes each key."""

import re
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Discriminator, Field, NonNegativeInt, PositiveInt, Tag

from h264dv.exchange import BusKind, Direction, Rule
from h264dv.flow.toml_file import Table, brief, read_toml

CORE_FORMAT = 1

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


class Ports(Table):
    clock: Identifier = "clk_i"
    reset: Identifier | None = None
    reset_n: Identifier | None = None
    reset_cycles: PositiveInt = 4
    tie: dict[Identifier, int] = {}
    ignore: list[Identifier] = []


class StreamPorts(Table):
    direction: Direction
    prefix: str = ""
    data: Identifier | None = None
    valid: Identifier | None = None
    ready: Identifier | None = None
    last: Identifier | None = None


class BusPorts(Table):
    kind: BusKind
    prefix: str = ""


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
    names = [rule.name.lower() for rule in Rule]
    if name not in names:
        raise ValueError(f"no rule named {brief(name)!r}; there are: {', '.join(names)}")
    return name


class ProtocolWaiver(Table):
    """Of a rule in docs/protocols.md."""

    rule: Annotated[str, AfterValidator(_known_rule)]
    ports: list[Identifier] = []  # streams and buses; empty for all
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


class Waves(Table):
    groups: dict[str, list[str]] = {}
    states: dict[str, str] = {}  # signal -> how the names of its localparams start


class Commands(Table):
    estimate: Identifier | None = None
    encode: Identifier | None = None
    decode: Identifier | None = None
    bench: Identifier | None = None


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
    vectors: list[Pattern] = []
    waivers: list[Waiver] = []
    protocol_waivers: list[ProtocolWaiver] = []
    signoff: Signoff = Signoff()
    survivors: list[Survivors] = []
    waves: Waves = Waves()
    proofs: list[ProofEntry] = []


def read_core_file(path: Path) -> CoreFile:
    return read_toml(path, CoreFile, CORE_FORMAT)
