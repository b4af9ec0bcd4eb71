"""Plays many captures on the gates at once, each from several states at power-up."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264dv.tester.capture import OPENING_RESET
from h264dv.tester.gates.kernel import LANES, TOGGLED, WORDS, Words, play_apart
from h264dv.tester.gates.schedule import Circuit
from h264dv.tester.gates.simulator import BLOCK_CYCLES, blocks, power_up
from h264dv.tester.pins import Run

# A capture has a byte of each row. In its lowest lane all powers up as 0, and in the next as 1.
POWER_UPS = 8
PLACES = LANES // POWER_UPS
_ZEROS, _ONES = 1, 2


class Difference(NamedTuple):
    capture: int
    cycle: int
    output: int
    expected: str
    always: bool  # from each of the capture's states at power-up


class Played(NamedTuple):
    difference: Difference | None  # the first
    toggled: NDArray[np.bool_]  # of each gate


def play_side_by_side(circuit: Circuit, captures: Sequence[Iterable[Run]], seed: int) -> Played:
    """At most PLACES captures. Fewer get several places each, and so more states."""
    rng = np.random.default_rng(seed)

    def at_random(count: int) -> Words:
        places = rng.integers(0, 256, (count, PLACES), np.uint8)
        words: Words = ((places | _ZEROS | _ONES) ^ _ZEROS).view(np.uint64)
        return words

    chips, failed = power_up(circuit, at_random, watching=True), np.zeros(WORDS, np.uint64)
    owners = np.arange(PLACES) % len(captures)
    pins = 1 + len(circuit.inputs) + len(circuit.outputs)
    for number, row in enumerate(zip_longest(*map(blocks, captures))):
        letters = np.full((len(captures), BLOCK_CYCLES, pins), ord("X"), np.uint8)
        lengths = np.zeros(len(captures), np.int64)
        for capture, block in enumerate(row):
            if block:
                counts, states = block
                lengths[capture] = counts.sum()
                letters[capture, : lengths[capture]] = states.repeat(counts, axis=0)
        letters = letters[:, : lengths.max()].transpose(1, 2, 0).take(owners, axis=2)
        high = _as_lanes((letters == ord("1")) | (letters == ord("H")), 255)
        compared = _as_lanes((letters == ord("L")) | (letters == ord("H")), 255)
        # The watched lanes all leave the reset in one state, so two levels mean a real toggle.
        cycles = np.arange(len(letters))[:, None]
        is_reset = number * BLOCK_CYCLES + cycles >= OPENING_RESET
        watched = _as_lanes(is_reset & (cycles < lengths[owners]), _ZEROS)

        cycle, output = play_apart(circuit, chips, high, compared, watched, failed)
        if cycle >= 0:
            place = int(np.flatnonzero(failed.view(np.uint8))[0])
            difference = Difference(
                capture=int(owners[place]),
                cycle=number * BLOCK_CYCLES + cycle,
                output=output,
                expected=chr(letters[cycle, 1 + len(circuit.inputs) + output, place]),
                always=bool((failed.view(np.uint8)[owners == owners[place]] == 255).all()),
            )
            return Played(difference, chips.levels == TOGGLED)
    return Played(None, chips.levels == TOGGLED)


def _as_lanes(places: NDArray[np.bool_], lanes: int) -> Words:
    return np.multiply(places.view(np.uint8), np.uint8(lanes), order="C").view(np.uint64)
