"""Plays a pattern on many copies of the netlist at once, each with its own fault or none."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from h264dv.flow.host.process import raise_if_stopping
from h264dv.tester.failures import MOST_LOGGED, Verdict, verdict_of
from h264dv.tester.gates.kernel import LANES, ONES, WORDS, ZERO, Chips, Words, play, rows_of
from h264dv.tester.gates.schedule import Circuit
from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Run

BLOCK_CYCLES = 512  # between two looks at Ctrl-C


def power_up(circuit: Circuit, bits: Callable[[int], Words], watching: bool = False) -> Chips:
    """`bits` gives so many rows of the state."""
    count = rows_of(circuit)
    # Each row fills one line of the processor's cache.
    room = np.empty((count + 1) * WORDS, np.uint64)
    values = room[-room.ctypes.data // 8 % WORDS :][: count * WORDS].reshape(count, WORDS)
    for piece in np.array_split(values, 1 + count // 65536):
        piece[:] = bits(len(piece))
    values[0] = values[circuit.clock] = values[circuit.switches] = 0
    return Chips(values, np.zeros(len(circuit.gates) * watching, np.uint8))


def simulate(
    circuit: Circuit,
    pattern: Pattern,
    faults: Sequence[int | None],
    seed: int,
    on_progress: Callable[[int], None] = lambda _: None,
) -> tuple[Verdict, list[bool]]:
    """`faults` has the number of each copy's fault. All power up in the same random state.

    Returns the verdict on the first copy, and which copies failed.
    """
    rng = np.random.default_rng(seed)
    chips = power_up(circuit, lambda count: rng.choice([ZERO, ONES], (count, 1)))
    for lane, fault in enumerate(faults):
        if fault is not None:
            chips.values[circuit.switches[fault], lane // 64] |= np.uint64(1 << lane % 64)

    failed, tally = np.zeros(WORDS, np.uint64), np.zeros(2, np.int64)
    cycles = np.zeros(MOST_LOGGED, np.int64)
    outputs = np.zeros((MOST_LOGGED, len(circuit.outputs)), np.uint8)
    for counts, states in blocks(pattern.runs()):
        play(circuit, chips, counts, states, failed, cycles, outputs, tally)
        on_progress(int(tally[0]))

    total, failing = tally.tolist()
    rows = zip(cycles[:failing].tolist(), outputs.tolist(), strict=False)
    sensed = {cycle: "".join(map(str, bits)) for cycle, bits in rows}
    lanes = np.unpackbits(failed.astype("<u8").view(np.uint8), count=LANES, bitorder="little")
    return verdict_of(pattern, total, failing, sensed), lanes[: len(faults)].astype(bool).tolist()


def blocks(runs: Iterable[Run]) -> Iterator[tuple[NDArray[np.int64], NDArray[np.uint8]]]:
    """The counts and the letters of the runs, for BLOCK_CYCLES at a time."""
    for block in _cut(runs):
        raise_if_stopping()
        text = bytearray("".join(run.states for run in block).encode())
        counts = np.array([run.count for run in block], np.int64)
        yield counts, np.frombuffer(text, np.uint8).reshape(len(block), -1)


def _cut(runs: Iterable[Run]) -> Iterator[list[Run]]:
    block, room = [], BLOCK_CYCLES
    for count, states in runs:
        while count:
            block.append(Run(step := min(count, room), states))
            count, room = count - step, room - step
            if not room:
                yield block
                block, room = [], BLOCK_CYCLES
    if block:
        yield block
