"""What the flow tells a simulation and what it hears back: files in the job's folder."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from h264dv.plain_data import plain

ORDER_FILE = "order.json"
OUTCOME_FILE = "outcome.json"
PROGRESS_FILE = "h264dv_progress"
DUMP_FILE = "dump.jsonl"
PICTURE_FILE = "luma.npy"
PREDICTION_FILE = "prediction.npy"
REBUILT_FILE = "rebuilt.264"
COSTS_FILE = "costs.npz"
CAPTURE_FILE = "h264dv_pins.txt"
# [cycle, stream, what the beat is, its layout] of each output
MEANINGS_FILE = "h264dv_meanings.jsonl"
# [stream, the number of a beat on it, the bits that matter in each masked signal]
MASKS_FILE = "h264dv_masks.jsonl"
# What the model expected of an interface, for its h264dv_expected.v in a traced run
EXPECTED_SUFFIX, SHOWN_CHARACTERS = ".expected", 120

CLOCK_NS = 10  # the first clock falls at multiples of this, and rises half-way between

Transport = Literal["pins", "batch"]
Direction = Literal["in", "out"]
# An `offer` goes into the core and an `accept` comes out of it. The kit has no say in a `watch`.
Side = Literal["offer", "accept", "watch"]

# Those of every valid/ready channel, each with the bucket of its failure. The harness knows a rule
# by its place, and of two that break in one clock it reports the first. A kind's own rules follow.
CHANNEL_RULES = {
    "valid_in_reset": "valid in reset",
    "known_valid": "X on valid",
    "valid_held": "valid dropped while stalled",
    "known_payload": "X on valid data",
    "payload_held": "data changed while stalled",
    "known_ready": "X on ready",
    "valid_before_ready": "valid waits for ready",
}
RESET_RULES = {"reset_clears": "state outlives a reset"}


class ChannelPlace(NamedTuple):
    name: str
    side: Side
    path: str  # of its instance in the harness


@dataclass(frozen=True)
class Interface:
    """Some of the core's ports, which one folder of kit/interfaces serves."""

    name: str
    folder: str
    noun: str  # such as "stream" or "bus"
    clock: str  # empty for the first
    widths: dict[str, int]  # of the signals that the core has, by their role
    tally: str  # the path of its h264dv_tally, if it has one
    channels: list[ChannelPlace]  # in the tally's order
    rules: dict[str, str]
    waived: list[str]
    settings: dict[str, Any]  # from the kind's schema to its peers

    def __str__(self) -> str:
        return f"{self.noun} {self.name}"


def payload_lows(widths: dict[str, int]) -> dict[str, int]:
    """Where the harness has each signal of a beat: one after the other, each from a new byte."""
    lows, low = {}, 0
    for name, width in widths.items():
        lows[name] = low
        low += -(-width // 8) * 8
    return lows


@dataclass(frozen=True)
class Order:
    """Everything a bench knows about its job."""

    bench: str  # the path of the Python file that has the test
    test: str
    seed: int
    effort: int
    transport: Transport
    reset_cycles: int
    parameters: dict[str, int]
    interfaces: list[Interface]
    clock_ratios: dict[str, tuple[float, float]]  # of each further clock's period to the first's
    inputs: list[str]  # the core's ports
    probes: list[str]
    options: dict[str, Any]
    flow_pid: int
    counted: list[tuple[str, str]]  # the coverpoint and the bin of each of the harness's counters
    reset_states: list[tuple[str, int]]  # a signal of the harness, and a value at which to reset
    kept: tuple[int, ...]  # if any, the numbers of the only transactions to play
    shown_cycles: tuple[int, int] | None  # the first and the last for the EXPECTED_SUFFIX files

    def save(self, folder: Path) -> None:
        (folder / ORDER_FILE).write_text(json.dumps(asdict(self), indent=1))

    @classmethod
    def load(cls, folder: Path) -> Self:
        fields = json.loads((folder / ORDER_FILE).read_text())
        for each in fields["interfaces"]:
            each["channels"] = [ChannelPlace(*place) for place in each["channels"]]
        fields["interfaces"] = [Interface(**each) for each in fields["interfaces"]]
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
    declined: str = ""  # why the job counts as not run, if it does
    compared: int = 0  # output beats, and other values that were checked
    cycles: int = 0
    run_seconds: float = 0.0  # from the end of reset: start-up is left out
    coverage: dict[str, dict[str, int]] = field(default_factory=dict)
    at_least: dict[str, int] = field(default_factory=dict)  # of the coverpoints that need 2 or more
    played: int = 0  # transactions, with those that were left out
    figures: dict[str, Any] = field(default_factory=dict)
    layouts: list[list[tuple[str, int]]] = field(default_factory=list)  # for MEANINGS_FILE
    tests: list[str] = field(default_factory=list)  # all that the bench defines
    # For the waves: the name, lowest bit, width and sign of each field in a stream's data.
    fields: dict[str, list[tuple[str, int, int, bool]]] = field(default_factory=dict)
    captured: int = 0  # the vectors that CAPTURE_FILE stands for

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
