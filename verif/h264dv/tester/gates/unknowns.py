"""Plays a pattern on the gates with three values, from a state in which every bit is unknown.

A value is the set of levels that a net may have. So an output that comes out as one level has it
from every state at power-up, however rare.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264dv.tester.gates.kernel import MOST_STEPS, compiled
from h264dv.tester.gates.schedule import Circuit, Table
from h264dv.tester.gates.simulator import blocks
from h264dv.tester.pins import Run

_LOW, _HIGH, _UNKNOWN = 1, 2, 3

Levels = NDArray[np.uint8]


class Doubt(NamedTuple):
    cycle: int
    output: int
    expected: str
    got: str


class _Chip(NamedTuple):
    values: Levels  # by literal: the inverse is kept too
    pairs: NDArray[np.uint16]  # the same bytes, by slot
    cells: Levels
    next_values: Levels
    muxes: NDArray[np.uint16]  # the pair that a gate gives, by its three operands


def first_doubt(circuit: Circuit, runs: Iterable[Run]) -> Doubt | None:
    """The first compared output that is not sure to be right."""
    values = np.full(2 * circuit.slots, _UNKNOWN, np.uint8)
    cells = np.full(circuit.ram_bits, _UNKNOWN, np.uint8)
    next_values = np.zeros(len(circuit.registers), np.uint8)
    chip = _Chip(values, values.view(np.uint16), cells, next_values, _mux_table())
    for slot in (0, circuit.clock):
        _put(values, slot, _LOW)

    done = 0
    for counts, states in blocks(runs):
        cycle, row, output = _play(circuit, chip, counts, states)
        if cycle >= 0:
            expected = chr(states[row, 1 + len(circuit.inputs) + output])
            return Doubt(done + cycle, output, expected, " LHX"[values[circuit.outputs[output]]])
        done += int(counts.sum())
    return None


def _mux_table() -> NDArray[np.uint16]:
    select, one, zero = np.indices((4, 4, 4), np.uint8).reshape(3, -1)
    result = np.where(select & _HIGH, one, 0) | np.where(select & _LOW, zero, 0)
    inverse = result >> 1 | (result & 1) << 1
    return np.stack([result, inverse], axis=1).astype(np.uint8).view(np.uint16).ravel()


@compiled
def _put(values: Levels, slot: int, value: int) -> None:
    values[2 * slot] = value
    values[2 * slot + 1] = value >> 1 | (value & 1) << 1


@compiled
def _run_gates(gates: NDArray[np.uint32], start: int, end: int, chip: _Chip) -> None:
    """Unsigned indices spare the test for a negative one."""
    values, pairs, muxes = chip.values, chip.pairs, chip.muxes
    for n in range(np.uint64(start), np.uint64(end)):
        select, one, zero = pairs[gates[n, 0]] & 3, values[gates[n, 1]], values[gates[n, 2]]
        pairs[gates[n, 3]] = muxes[np.uint64(16 * select + 4 * one + zero)]


@compiled
def _address(values: Levels, port: Table, pins: Table) -> tuple[int, int]:
    """Its bits that are high, and those that are unknown."""
    high = unknown = 0
    for bit in range(port[4]):
        value = values[pins[port[5] + bit]]
        high |= int(value == _HIGH) << bit
        unknown |= int(value == _UNKNOWN) << bit
    return high, unknown


@compiled
def _read(values: Levels, cells: Levels, port: Table, pins: Table) -> None:
    first, width, size, offset, bits = port[0], port[1], port[2], port[3], port[4]
    address, unknown = _address(values, port, pins)
    index = size if unknown else min((address - offset) & ((1 << bits) - 1), size)
    for bit in range(width):
        _put(values, pins[port[5] + bits + 1 + bit] >> 1, cells[first + index * width + bit])


@compiled
def _write(values: Levels, cells: Levels, port: Table, pins: Table) -> None:
    """A bit that may or may not be written can have the old level or the new."""
    first, width, size, offset, bits = port[0], port[1], port[2], port[3], port[4]
    enable, may_write = port[5] + bits, False
    for bit in range(width):
        may_write |= values[pins[enable + bit]] != _LOW
    if not may_write:
        return
    address, unknown = _address(values, port, pins)
    mask = (1 << bits) - 1
    start = 0 if unknown else (address - offset) & mask
    for index in range(start, size if unknown else min(start + 1, size)):
        if (index + offset) & mask & ~unknown == address:
            for bit in range(width):
                cell, enabled = first + index * width + bit, values[pins[enable + bit]]
                if enabled == _HIGH and not unknown:
                    cells[cell] = values[pins[enable + width + bit]]
                elif enabled != _LOW:
                    cells[cell] |= values[pins[enable + width + bit]]


@compiled
def _settle(circuit: Circuit, chip: _Chip) -> None:
    done, gates = 0, circuit.gates.view(np.uint32)
    for port in circuit.reads:
        _run_gates(gates, done, port[6], chip)
        _read(chip.values, chip.cells, port, circuit.ram_pins)
        done = port[6]
    _run_gates(gates, done, len(gates), chip)


@compiled
def _load(circuit: Circuit, chip: _Chip) -> bool:
    values, next_values, registers = chip.values, chip.next_values, circuit.registers
    changed = False
    for port in circuit.writes:
        _write(values, chip.cells, port, circuit.ram_pins)
    for number in range(len(registers)):
        next_values[number] = values[registers[number, 1]]
    for number in range(len(registers)):
        changed |= values[2 * registers[number, 0]] != next_values[number]
        _put(values, registers[number, 0], next_values[number])
    return changed


@compiled
def _come_to_rest(circuit: Circuit, chip: _Chip, clock: int) -> None:
    _put(chip.values, circuit.clock, clock)
    for _ in range(MOST_STEPS):
        _settle(circuit, chip)
        if not _load(circuit, chip):
            return


@compiled
def _play(
    circuit: Circuit, chip: _Chip, counts: NDArray[np.int64], states: NDArray[np.uint8]
) -> tuple[int, int, int]:
    """The cycle, row and output of the first doubt; or -1. The clock pulses in each cycle."""
    values, inputs, outputs, cycle = chip.values, circuit.inputs, circuit.outputs, 0
    for row in range(len(counts)):
        for pin in range(len(inputs)):
            _put(values, inputs[pin], _HIGH if states[row, 1 + pin] == ord("1") else _LOW)
        for _ in range(counts[row]):
            if circuit.one_edge:
                _settle(circuit, chip)
            else:
                _come_to_rest(circuit, chip, values[2 * circuit.clock])
                _come_to_rest(circuit, chip, _LOW)
            for pin in range(len(outputs)):
                expected = states[row, 1 + len(inputs) + pin]
                level = _HIGH if expected == ord("H") else _LOW
                if expected != ord("X") and values[outputs[pin]] != level:
                    return cycle, row, pin
            if circuit.one_edge:
                _load(circuit, chip)
            else:
                _come_to_rest(circuit, chip, _HIGH)
            cycle += 1
    return -1, -1, -1
