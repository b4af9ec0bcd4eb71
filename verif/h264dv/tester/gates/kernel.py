"""The gate simulator's inner loops. Each bit of a value belongs to another copy of the chip."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from h264dv.tester.gates.graph import FALSE, TRUE
from h264dv.tester.gates.schedule import Circuit, Table

WORDS = 8
LANES = 64 * WORDS
ZERO, ONE, ONES = np.uint64(0), np.uint64(1), np.uint64(2**64 - 1)
MOST_STEPS = 64  # of a clock that ripples from register to register
TOGGLED = 3

Words = NDArray[np.uint64]
_Function = TypeVar("_Function", bound=Callable[..., Any])


# After its slots, `values` has these rows for the kernel's own use, then one for each register's
# next value, and then one for each bit of RAM.
WATCHED, _WAITING, _SHARING, _ENABLED, _CHANGED, _OWN_ROWS = range(6)


class Chips(NamedTuple):
    values: Words  # a row of WORDS for each bit
    levels: NDArray[np.uint8]  # of each gate, or none: 1 once a watched lane was low, 2 once high


def rows_of(circuit: Circuit) -> int:
    return circuit.slots + _OWN_ROWS + len(circuit.registers) + circuit.ram_bits


def compiled(function: _Function) -> _Function:
    return cast(_Function, numba.njit(nogil=True, cache=True)(function))


@compiled
def _spread(bit: Any) -> Any:
    return ZERO - np.uint64(bit & 1)


@compiled
def _get(values: Words, literal: Any, word: int) -> Any:
    return values[literal >> 1, word] ^ _spread(literal)


_WORD = ir.IntType(64)
_ROW = ir.VectorType(_WORD, WORDS)
_ALL_FROM_FIRST = ir.VectorType(ir.IntType(32), WORDS)(None)
_INDEX = numba.types.int64


def _row(context: Any, builder: Any, kind: Any, values: Any, number: Any) -> Any:
    data = context.make_array(kind)(context, builder, values).data
    return builder.gep(builder.bitcast(data, _ROW.as_pointer()), [number])


def _mux_code(_typing: Any, values: Any, select: Any, one: Any, zero: Any, result: Any) -> Any:
    """A gate between rows, as vector instructions. A loop over words is much slower.

    `one` and `zero` are literals.
    """

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        def row(number: Any) -> Any:
            return _row(context, builder, values, arguments[0], number)

        def load(literal: Any) -> Any:
            odd = builder.neg(builder.and_(literal, _WORD(1)))
            first = builder.insert_element(_ROW(None), odd, _WORD(0))
            inverts = builder.shuffle_vector(first, first, _ALL_FROM_FIRST)
            return builder.xor(builder.load(row(builder.lshr(literal, _WORD(1))), align=8), inverts)

        chosen, a, b = builder.load(row(arguments[1]), align=8), *map(load, arguments[2:4])
        mixed = builder.xor(b, builder.and_(chosen, builder.xor(a, b)))
        builder.store(mixed, row(arguments[4]), align=8)

    return numba.types.void(values, _INDEX, _INDEX, _INDEX, _INDEX), generate


def _levels_code(_typing: Any, values: Any, number: Any, lanes: Any) -> Any:
    """1 if a row is low in any of the lanes that another marks, plus 2 if it is high in any."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        value, marked = (
            builder.load(_row(context, builder, values, arguments[0], each), align=8)
            for each in arguments[1:]
        )

        def is_any(vector: Any) -> Any:
            whole = builder.bitcast(vector, ir.IntType(LANES))
            return builder.zext(builder.icmp_unsigned("!=", whole, whole.type(0)), _WORD)

        high = builder.and_(value, marked)
        return builder.or_(is_any(builder.xor(high, marked)), builder.shl(is_any(high), _WORD(1)))

    return _INDEX(values, _INDEX, _INDEX), generate


_mux: Any = intrinsic(_mux_code)
_levels: Any = intrinsic(_levels_code)


@compiled
def _run_gates(gates: Table, values: Words, levels: NDArray[np.uint8], watched: int) -> None:
    for n in range(len(gates)):
        _mux(values, gates[n, 0], gates[n, 1], gates[n, 2], gates[n, 3])
        if len(levels) and levels[n] != TOGGLED:
            levels[n] |= _levels(values, gates[n, 3], watched)


@compiled
def _next_word(values: Words, own: int, port: Table, pins: Table) -> int:
    """The word that the first waiting lane addresses. Those that share it wait no more."""
    size, offset, bits, first = port[2], port[3], port[4], port[5]
    waiting, sharing, word = own + _WAITING, own + _SHARING, 0
    while not values[waiting, word]:
        word += 1
    lane, address = values[waiting, word] & (ZERO - values[waiting, word]), 0
    _mux(values, waiting, TRUE, FALSE, sharing)
    for bit in range(bits):
        is_set = int((_get(values, pins[first + bit], word) & lane) != ZERO)
        address |= is_set << bit
        _mux(values, sharing, pins[first + bit] ^ is_set ^ 1, FALSE, sharing)
    _mux(values, sharing, FALSE, 2 * waiting, waiting)
    return int(min((address - offset) & ((1 << bits) - 1), size))


@compiled
def _read(values: Words, own: int, first_cell: int, port: Table, pins: Table) -> None:
    width, enable = port[1], port[5] + port[4]
    _mux(values, 0, FALSE, pins[enable], own + _WAITING)
    while _levels(values, own + _WAITING, own + _WAITING):
        index = _next_word(values, own, port, pins)
        for bit in range(width):
            data, cell = pins[enable + 1 + bit], first_cell + port[0] + index * width + bit
            _mux(values, own + _SHARING, 2 * cell, data, data >> 1)


@compiled
def _write(values: Words, own: int, first_cell: int, port: Table, pins: Table) -> None:
    width, size, enable, waiting = port[1], port[2], port[5] + port[4], own + _WAITING
    _mux(values, 0, FALSE, FALSE, waiting)
    for bit in range(width):
        _mux(values, waiting, TRUE, pins[enable + bit], waiting)
    while _levels(values, own + _WAITING, own + _WAITING):
        index = _next_word(values, own, port, pins)
        for bit in range(width if index < size else 0):
            cell = first_cell + port[0] + index * width + bit
            _mux(values, own + _SHARING, pins[enable + bit], FALSE, own + _ENABLED)
            _mux(values, own + _ENABLED, pins[enable + width + bit], 2 * cell, cell)


@compiled
def _settle(circuit: Circuit, chips: Chips) -> None:
    (values, levels), gates, own, done = chips, circuit.gates, circuit.slots, 0
    for port in circuit.reads:
        _run_gates(gates[done : port[6]], values, levels[done : port[6]], own + WATCHED)
        _read(values, own, own + _OWN_ROWS + len(circuit.registers), port, circuit.ram_pins)
        done = port[6]
    _run_gates(gates[done:], values, levels[done:], own + WATCHED)


@compiled
def _load(circuit: Circuit, chips: Chips) -> bool:
    """Whether a register has changed. That is found out only where a clock may ripple."""
    values, registers, own = chips.values, circuit.registers, circuit.slots
    first_next, changed = own + _OWN_ROWS, False
    for port in circuit.writes:
        _write(values, own, first_next + len(registers), port, circuit.ram_pins)
    for n in range(len(registers)):
        _mux(values, 0, FALSE, registers[n, 1], first_next + n)
    for n in range(len(registers)):
        slot, literal = registers[n, 0], 2 * (first_next + n)
        if not (circuit.one_edge or changed):
            _mux(values, slot, literal ^ 1, literal, own + _CHANGED)
            changed = _levels(values, own + _CHANGED, own + _CHANGED) > 0
        _mux(values, 0, FALSE, literal, slot)
    return changed


@compiled
def _come_to_rest(circuit: Circuit, chips: Chips) -> None:
    for _ in range(MOST_STEPS):
        _settle(circuit, chips)
        if not _load(circuit, chips):
            return


@compiled
def _fall(circuit: Circuit, chips: Chips) -> None:
    """From new inputs to the strobe."""
    if circuit.one_edge:
        _settle(circuit, chips)
    else:
        _come_to_rest(circuit, chips)
        chips.values[circuit.clock] = ZERO
        _come_to_rest(circuit, chips)


@compiled
def _rise(circuit: Circuit, chips: Chips) -> None:
    if circuit.one_edge:
        _load(circuit, chips)
    else:
        chips.values[circuit.clock] = ONES
        _come_to_rest(circuit, chips)


@compiled
def play(
    circuit: Circuit,
    chips: Chips,
    counts: NDArray[np.int64],
    states: NDArray[np.uint8],
    failed: Words,
    logged_cycles: NDArray[np.int64],
    logged_outputs: NDArray[np.uint8],
    tally: NDArray[np.int64],
) -> None:
    """Plays vectors of `states`, and marks the lanes that fail. The first lane's are logged.

    `tally` holds the cycles so far, and those in which the first lane failed.
    """
    values, inputs, outputs = chips.values, circuit.inputs, circuit.outputs
    for row in range(len(counts)):
        for pin in range(len(inputs)):
            values[inputs[pin]] = _spread(states[row, 1 + pin])  # "0" is even, and "1" odd
        expected = states[row, 1 + len(inputs) :]
        for _ in range(counts[row]):
            _fall(circuit, chips)
            first_lane = ZERO
            for pin in range(len(outputs)):
                if expected[pin] != ord("X"):
                    level = ONES if expected[pin] == ord("H") else ZERO
                    first_lane |= (_get(values, outputs[pin], 0) ^ level) & ONE
                    for word in range(WORDS):
                        failed[word] |= _get(values, outputs[pin], word) ^ level
            if first_lane and tally[1] < len(logged_cycles):
                logged_cycles[tally[1]] = tally[0]
                for pin in range(len(outputs)):
                    logged_outputs[tally[1], pin] = _get(values, outputs[pin], 0) & ONE
            tally[0] += 1
            tally[1] += int(first_lane)
            if states[row, 0] & 1:
                _rise(circuit, chips)


@compiled
def play_apart(
    circuit: Circuit, chips: Chips, high: Words, compared: Words, watched: Words, failed: Words
) -> tuple[int, int]:
    """Each lane has its own vectors: [cycle, pin, word]. The clock pulses where it is high.

    Stops at the first cycle and output that differ, with its lanes in `failed`; or gives -1.
    """
    values, inputs, outputs = chips.values, circuit.inputs, circuit.outputs
    for cycle in range(len(high)):
        for word in range(WORDS):
            values[circuit.slots + WATCHED, word] = watched[cycle, word]
        for pin in range(len(inputs)):
            for word in range(WORDS):
                values[inputs[pin], word] = high[cycle, 1 + pin, word]
        _fall(circuit, chips)
        for output in range(len(outputs)):
            pin, differs = 1 + len(inputs) + output, ZERO
            for word in range(WORDS):
                wrong = _get(values, outputs[output], word) ^ high[cycle, pin, word]
                failed[word] = wrong & compared[cycle, pin, word]
                differs |= failed[word]
            if differs:
                return cycle, output
        if circuit.one_edge:
            _load(circuit, chips)
        else:
            values[circuit.clock] = high[cycle, 0]
            _come_to_rest(circuit, chips)
    return -1, -1
