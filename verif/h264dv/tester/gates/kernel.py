"""The gate simulator's inner loops. Each bit of a value belongs to another copy of the chip."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from h264dv.tester.gates.circuit import Table

WORDS = 8
LANES = 64 * WORDS
ZERO, ONE, ONES = np.uint64(0), np.uint64(1), np.uint64(2**64 - 1)

Words = NDArray[np.uint64]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(function: _Function) -> _Function:
    return cast(_Function, numba.njit(nogil=True, cache=True)(function))


@_compiled
def _spread(bit: Any) -> Any:
    return ZERO - np.uint64(bit & 1)


@_compiled
def _get(values: Words, literal: Any, word: int) -> Any:
    return values[literal >> 1, word] ^ _spread(literal)


def _operation(_typing: Any, values: Any, kind: Any, a: Any, b: Any, slot: Any) -> Any:
    """An AND or XOR of two literals, as vector instructions. A loop over words is much slower."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.IntType(64), WORDS)
        data = context.make_array(values)(context, builder, arguments[0]).data
        rows, one = builder.bitcast(data, vector.as_pointer()), ir.IntType(32)(1)

        def spread(number: Any) -> Any:
            odd = builder.neg(builder.zext(builder.and_(number, one), ir.IntType(64)))
            first = builder.insert_element(vector(None), odd, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(one.type, WORDS)(None))

        def load(literal: Any) -> Any:
            row = builder.gep(rows, [builder.lshr(literal, one)])
            return builder.xor(builder.load(row, align=8), spread(literal))

        x, y, is_xor = load(arguments[2]), load(arguments[3]), spread(arguments[1])
        result = builder.xor(builder.and_(x, y), builder.and_(builder.or_(x, y), is_xor))
        builder.store(result, builder.gep(rows, [arguments[4]]), align=8)

    return numba.types.void(values, kind, a, b, slot), generate


_operate: Any = intrinsic(_operation)


@_compiled
def _settle(values: Words, operations: Table) -> None:
    for n in range(len(operations)):
        _operate(values, operations[n, 0], operations[n, 1], operations[n, 2], operations[n, 3])


@_compiled
def _first_address(values: Words, pins: Table, word: int, lanes: Any) -> tuple[int, Any]:
    """That of the lowest of these lanes, and the lanes that share it."""
    lowest, address = lanes & (ZERO - lanes), 0
    for bit in range(len(pins)):
        value = _get(values, pins[bit], word)
        is_set = (value & lowest) != ZERO
        address |= int(is_set) << bit
        lanes &= value if is_set else ~value
    return address, lanes


@_compiled
def _access(values: Words, cells: Words, pins: Table, width: int, bits: int, read: Words) -> None:
    data, enable = pins[:width], pins[width : 2 * width]
    write_address, read_enable = pins[2 * width : 2 * width + bits], pins[2 * width + bits]
    read_address = pins[2 * width + bits + 1 : 2 * width + 2 * bits + 1]
    for word in range(WORDS):
        waiting = _get(values, read_enable, word)
        while waiting:
            address, lanes = _first_address(values, read_address, word, waiting)
            waiting &= ~lanes
            for bit in range(width):
                read[bit, word] ^= (read[bit, word] ^ cells[address * width + bit, word]) & lanes
        for bit in range(width):
            waiting |= _get(values, enable[bit], word)
        while waiting:
            address, lanes = _first_address(values, write_address, word, waiting)
            waiting &= ~lanes
            for bit in range(width):
                changed = cells[address * width + bit, word] ^ _get(values, data[bit], word)
                cells[address * width + bit, word] ^= (
                    changed & lanes & _get(values, enable[bit], word)
                )


@_compiled
def play(
    operations: Table,
    inputs: Table,
    outputs: Table,
    registers: Table,
    rams: Table,
    ram_pins: Table,
    values: Words,
    cells: Words,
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
    next_values = np.empty((len(registers), WORDS), np.uint64)
    read = np.empty((len(ram_pins), WORDS), np.uint64)
    for row in range(len(counts)):
        for pin in range(len(inputs)):
            values[inputs[pin]] = _spread(states[row, 1 + pin])  # "0" is even, and "1" odd
        expected = states[row, 1 + len(inputs) :]
        for _ in range(counts[row]):
            _settle(values, operations)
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
            if not states[row, 0] & 1:
                continue

            first_cell = 0
            for width, bits, first in rams:
                data = first + 2 * width + 2 * bits + 1
                for bit in range(width):
                    for word in range(WORDS):
                        read[data + bit, word] = values[ram_pins[data + bit] >> 1, word]
                _access(values, cells[first_cell:], ram_pins[first:], width, bits, read[data:])
                first_cell += width << bits
            for number in range(len(registers)):
                for word in range(WORDS):
                    next_values[number, word] = _get(values, registers[number, 1], word)
            for number in range(len(registers)):
                for word in range(WORDS):
                    values[registers[number, 0], word] = next_values[number, word]
            for width, bits, first in rams:
                for pin in range(
                    first + 2 * width + 2 * bits + 1, first + 3 * width + 2 * bits + 1
                ):
                    for word in range(WORDS):
                        values[ram_pins[pin] >> 1, word] = read[pin, word]
