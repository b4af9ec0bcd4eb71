"""Plays a pattern on many copies of the netlist at once, each with its own fault or none."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from h264dv.flow.process import raise_if_stopping
from h264dv.tester.failures import MOST_LOGGED, Verdict, verdict_of
from h264dv.tester.gates.circuit import Circuit
from h264dv.tester.gates.kernel import LANES, ONES, WORDS, ZERO, Words, play
from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Run

_BLOCK_CYCLES = 512  # between two looks at Ctrl-C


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

    def at_random(count: int) -> Words:
        """Each row fills one line of the processor's cache."""
        room = np.empty((count + 1) * WORDS, np.uint64)
        rows = room[-room.ctypes.data // 8 % WORDS :][: count * WORDS].reshape(count, WORDS)
        rows[:] = rng.choice([ZERO, ONES], (count, 1))
        return rows

    values = at_random(circuit.slots)
    cells = at_random(sum(width << bits for width, bits, _ in circuit.rams.tolist()))
    values[0] = values[circuit.switches] = 0
    for lane, fault in enumerate(faults):
        if fault is not None:
            values[circuit.switches[fault], lane // 64] |= np.uint64(1 << lane % 64)

    failed, tally = np.zeros(WORDS, np.uint64), np.zeros(2, np.int64)
    cycles = np.zeros(MOST_LOGGED, np.int64)
    outputs = np.zeros((MOST_LOGGED, len(circuit.outputs)), np.uint8)
    tables = circuit.operations, circuit.inputs, circuit.outputs, circuit.registers, circuit.rams
    for block in _blocks(pattern.runs()):
        raise_if_stopping()
        counts = np.array([run.count for run in block], np.int64)
        text = bytearray("".join(run.states for run in block).encode())
        states = np.frombuffer(text, np.uint8).reshape(len(block), -1)
        play(
            *tables, circuit.ram_pins, values, cells, counts, states, failed, cycles, outputs, tally
        )
        on_progress(int(tally[0]))

    total, failing = tally.tolist()
    rows = zip(cycles[:failing].tolist(), outputs.tolist(), strict=False)
    sensed = {cycle: "".join(map(str, bits)) for cycle, bits in rows}
    lanes = np.unpackbits(failed.astype("<u8").view(np.uint8), count=LANES, bitorder="little")
    return verdict_of(pattern, total, failing, sensed), lanes[: len(faults)].astype(bool).tolist()


def _blocks(runs: Iterable[Run]) -> Iterator[list[Run]]:
    block, room = [], _BLOCK_CYCLES
    for count, states in runs:
        while count:
            block.append(Run(step := min(count, room), states))
            count, room = count - step, room - step
            if not room:
                yield block
                block, room = [], _BLOCK_CYCLES
    if block:
        yield block
