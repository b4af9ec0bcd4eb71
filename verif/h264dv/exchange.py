"""What the flow tells a simulation and what it hears back: files in the job's folder."""

import json
from dataclasses import asdict, dataclass, field
from enum import Enum
from pathlib import Path
from typing import Any, Literal, Self

from h264dv.plain_data import plain

ORDER_FILE = "order.json"
OUTCOME_FILE = "outcome.json"
PROGRESS_FILE = "h264dv_progress"
DUMP_FILE = "dump.jsonl"
PICTURE_FILE = "luma.npy"
PREDICTION_FILE = "prediction.npy"
COSTS_FILE = "costs.npz"
CAPTURE_FILE = "h264dv_pins.txt"
# [cycle, stream, what the beat is, its layout] of each output
MEANINGS_FILE = "h264dv_meanings.jsonl"

CLOCK_NS = 10  # the clock falls at multiples of this, and rises half-way between

Transport = Literal["pins", "batch"]
Direction = Literal["in", "out"]
BusKind = Literal["axi_lite", "axi_read"]


class Rule(Enum):
    """Those of docs/protocols.md, each with the bucket of its failure.

    The harness knows a rule by its place here. Of two that break in one clock it reports the first.
    """

    VALID_IN_RESET = "valid in reset"
    KNOWN_VALID = "X on valid"
    VALID_HELD = "valid dropped while stalled"
    KNOWN_PAYLOAD = "X on valid data"
    PAYLOAD_HELD = "data changed while stalled"
    KNOWN_READY = "X on ready"
    VALID_BEFORE_READY = "valid waits for ready"
    ANSWER_AFTER_REQUEST = "answer before the request"
    NO_EXOKAY = "EXOKAY on AXI4-Lite"
    BURST_FORM = "burst not INCR, full width and aligned"
    BURST_IN_4K = "burst across 4 KiB"
    RESET_CLEARS = "state outlives a reset"

    @property
    def bit(self) -> int:
        return 1 << list(Rule).index(self)


@dataclass(frozen=True)
class Stream:
    """A valid/ready stream of the core. Its direction is the core's view."""

    name: str
    direction: Direction
    width: int
    has_last: bool
    waived: int = 0  # the bits of rules

    @property
    def beat_bytes(self) -> int:
        return -(-self.width // 8)


@dataclass(frozen=True)
class Bus:
    """The core's AXI4-Lite registers, or its AXI4 read master."""

    name: str
    kind: BusKind
    width: int  # of the registers' address, or of the master's data
    waived: int = 0  # the bits of rules


@dataclass(frozen=True)
class Order:
    """Everything a bench knows about its job."""

    bench: str  # the path of its Python file
    test: str
    seed: int
    effort: int
    transport: Transport
    reset_cycles: int
    parameters: dict[str, int]
    streams: list[Stream]
    buses: list[Bus]
    probes: list[str]
    options: dict[str, Any]
    flow_pid: int

    def save(self, folder: Path) -> None:
        (folder / ORDER_FILE).write_text(json.dumps(asdict(self), indent=1))

    @classmethod
    def load(cls, folder: Path) -> Self:
        fields = json.loads((folder / ORDER_FILE).read_text())
        fields["streams"] = [Stream(**each) for each in fields["streams"]]
        fields["buses"] = [Bus(**each) for each in fields["buses"]]
        return cls(**fields)


@dataclass(frozen=True)
class Failure:
    bucket: str  # the same words for failures that are likely to share a cause
    message: str
    time_ns: int | None = None

    def __str__(self) -> str:
        return self.message if self.time_ns is None else f"{self.message}, at {self.time_ns} ns"


@dataclass
class Outcome:
    finished: bool = False  # the test went through all its phases
    failure: Failure | None = None  # the first one
    compared: int = 0  # output beats
    cycles: int = 0
    run_seconds: float = 0.0  # from the end of reset: start-up is left out
    coverage: dict[str, dict[str, int]] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)
    layouts: list[list[tuple[str, int]]] = field(default_factory=list)  # for MEANINGS_FILE
    tests: list[str] = field(default_factory=list)  # all that the bench defines

    def save(self, folder: Path) -> None:
        fields = vars(self) | {"failure": self.failure and vars(self.failure)}
        (folder / OUTCOME_FILE).write_text(json.dumps(plain(fields)))

    @classmethod
    def load(cls, folder: Path) -> Self:
        """An unfinished outcome if the simulation left none."""
        try:
            fields = json.loads((folder / OUTCOME_FILE).read_text())
        except (OSError, ValueError):
            return cls()
        return cls(**fields | {"failure": fields["failure"] and Failure(**fields["failure"])})
