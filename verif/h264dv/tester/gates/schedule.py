"""Turns a graph into the tables that the simulators run through."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264dv.tester.gates.graph import FALSE, MUX, READ_BIT, READ_PORT, TRUE, Graph, Ram

Table = NDArray[np.int32]
_WINDOW = 512


class Circuit(NamedTuple):
    """Values live in slots, and the literals here count those. Slot 0 holds zero."""

    slots: int
    ram_bits: int  # each RAM has a spare word, which is what a read past its end gives
    gates: Table  # [select, literal for 1, literal for 0, slot]
    clock: int  # its slot
    one_edge: bool  # all state takes the clock's rising edge; else it is updated until it rests
    inputs: Table  # slots, in the order of the pins after the clock
    outputs: Table  # literals
    registers: Table  # [slot, literal of its next value]
    # Both: [first bit of the RAM, width, size, offset, address bits, first of its `ram_pins`]
    reads: Table  # and then how many gates come before it
    writes: Table
    ram_pins: Table  # literals: the address; then an enable and the data, or an enable for each bit
    switches: Table  # the slot that turns each fault on


def schedule(
    graph: Graph,
    inputs: list[int],
    outputs: list[int],
    switches: Sequence[int] = (),
    has_one_clock: bool = True,
) -> Circuit:
    """The first input is the clock. Logic that reaches no output is left out."""
    one_edge = _has_one_edge(graph, inputs[0]) and has_one_clock
    next_values = _next_values(graph) if one_edge else _sample_clocks(graph)
    # What the first pass folds away, the second does not reach.
    _find_read_enables(graph, _needed(graph, outputs, next_values)[0], outputs, next_values)
    order, rams = _needed(graph, outputs, next_values)
    order = _interleaved(graph, order)
    registers = [(2 * node, next_values[node]) for node in order if node in next_values]
    gates = [node for node in order if graph.nodes[node][0] == MUX]

    ports, ram_pins = _RamPorts(rams), list[int]()
    reads, writes, before = [], [], 0
    for node in order:
        kind, *operands = graph.nodes[node]
        before += kind == MUX
        if kind == READ_PORT:
            ram, data = graph.reads[node]
            reads.append((*ports.shape(ram), len(operands) - 1, len(ram_pins), before))
            ram_pins += [*operands, *data]
    for ram in rams:
        for port in ram.writes:
            writes.append((*ports.shape(ram), len(port.address), len(ram_pins)))
            ram_pins += [*port.address, *port.enable, *port.data]

    kept = [FALSE, *inputs, *switches, *outputs, *ram_pins, *(n for r in registers for n in r)]
    slot_of = _slots(graph, gates, [graph.plain(each) // 2 for each in kept])

    def placed(literals: Sequence[int]) -> Table:
        plain = np.array([graph.plain(each) for each in literals], np.int32)
        return 2 * slot_of[plain // 2] + plain % 2

    literals = np.array([(*graph.nodes[n][1:], 2 * n) for n in gates], np.int32).reshape(-1, 4)
    halved = np.array([1, 0, 0, 1], np.int32)  # the columns that hold slots
    return Circuit(
        slots=int(slot_of.max()) + 1,
        ram_bits=ports.bits,
        gates=(2 * slot_of[literals // 2] + literals % 2) >> halved,
        clock=int(placed(inputs)[0]) // 2,
        one_edge=one_edge,
        inputs=placed(inputs[1:]) // 2,
        outputs=placed(outputs),
        registers=placed([n for pair in registers for n in pair]).reshape(-1, 2) >> halved[:2],
        reads=np.array(reads, np.int32).reshape(-1, 7),
        writes=np.array(writes, np.int32).reshape(-1, 6),
        ram_pins=placed(ram_pins),
        switches=placed(switches) // 2,
    )


class _RamPorts:
    """Lays the RAMs out one after the other."""

    def __init__(self, rams: list[Ram]) -> None:
        self.bits, self._first = 0, {}
        for ram in rams:
            self._first[ram] = self.bits
            self.bits += ram.width * (ram.size + 1)

    def shape(self, ram: Ram) -> tuple[int, int, int, int]:
        return self._first[ram], ram.width, ram.size, ram.offset


def _has_one_edge(graph: Graph, clock: int) -> bool:
    clocks = {each.clock for each in graph.registers.values()}
    clocks |= {port.clock for ram in graph.rams for port in ram.writes}
    graph.simplify(sorted(clocks), set())
    has_latch = any(each.is_latch for each in graph.registers.values())
    return not has_latch and all(graph.plain(each) == clock for each in clocks)


def _next_values(graph: Graph) -> dict[int, int]:
    return {node: graph.forced(each.data, each.forces) for node, each in graph.registers.items()}


def _sample_clocks(graph: Graph) -> dict[int, int]:
    """The next values, if each clock is a signal like any other: gated, divided or inverted."""
    next_values, edges = {}, dict[int, int]()

    def rises(clock: int) -> int:
        if (clock := graph.plain(clock)) not in edges:
            before = graph.source()
            next_values[before // 2] = clock
            edges[clock] = graph.both(clock, before ^ 1)
        return edges[clock]

    for node, each in graph.registers.items():
        loads = each.clock if each.is_latch else rises(each.clock)
        next_values[node] = graph.forced(graph.mux(loads, each.data, 2 * node), each.forces)
    for port in (port for ram in graph.rams for port in ram.writes):
        port.enable[:] = [graph.both(rises(port.clock), bit) for bit in port.enable]
    return next_values


def _needed(
    graph: Graph, outputs: list[int], next_values: dict[int, int]
) -> tuple[list[int], list[Ram]]:
    """The nodes that the outputs depend on, in any clock, each after its operands."""
    order, rams, done, roots = list[int](), list[Ram](), set[int](), outputs
    while roots:
        order += (found := graph.simplify(roots, done))
        roots = [next_values[node] for node in found if node in next_values]
        for ram in (graph.reads[node].ram for node in found if node in graph.reads):
            if ram not in rams:
                rams.append(ram)
                roots += [n for port in ram.writes for n in port.address + port.enable + port.data]
    return order, rams


def _find_read_enables(
    graph: Graph, order: list[int], outputs: list[int], next_values: dict[int, int]
) -> None:
    """Spares the reads that nothing takes, as in `if (read) data <= words[address]`."""
    conditions: dict[int, set[int]] = {port: set() for port in graph.reads}

    def note(literal: int, condition: int) -> None:
        kind, *port = graph.nodes[graph.plain(literal) // 2]
        if kind == READ_BIT:
            conditions[port[0] // 2].add(condition)

    ports = (port for ram in graph.rams for port in ram.writes)
    roots = [*outputs, *(next_values[node] for node in order if node in next_values)]
    roots += [n for port in ports for n in port.address + port.enable + port.data]
    graph.simplify(roots, set(order))
    for root in roots:
        note(root, TRUE)
    for kind, *operands in (graph.nodes[graph.plain(2 * node) // 2] for node in order):
        if kind == MUX:
            select, one, zero = operands
            note(select, TRUE)
            note(one, select)
            note(zero, select ^ 1)
        elif kind == READ_PORT:
            for operand in operands:
                note(operand, TRUE)
    for port, found in conditions.items():
        if len(found) == 1:
            graph.nodes[port] = *graph.nodes[port][:-1], *found


def _interleaved(graph: Graph, order: list[int]) -> list[int]:
    """A processor works on several gates at once, unless each waits for the one before it."""
    result = []
    for start in range(0, len(order), _WINDOW):
        depths: dict[int, int] = {}
        for node in order[start : start + _WINDOW]:
            operands = graph.nodes[node][1:]
            depths[node] = 1 + max((depths.get(each // 2, 0) for each in operands), default=0)
        result += sorted(depths, key=depths.__getitem__)
    return result


def _slots(graph: Graph, gates: list[int], kept: list[int]) -> Table:
    """By node. A gate's slot is used again after its last reader, so the run stays in the cache."""
    last_read = {each // 2: n for n, node in enumerate(gates) for each in graph.nodes[node][1:]}
    sources = (node for node in last_read if graph.nodes[node][0] != MUX)
    lasting = {node: slot for slot, node in enumerate(dict.fromkeys([*kept, *sources]))}
    slot_of, slots, free = [0] * len(graph.nodes), len(lasting), list[int]()
    for node, slot in lasting.items():
        slot_of[node] = slot
    for number, node in enumerate(gates):
        if node not in lasting:
            slot_of[node] = free.pop() if free else (slots := slots + 1) - 1
        for operand in {each // 2 for each in graph.nodes[node][1:]}:
            if last_read[operand] == number and operand not in lasting:
                free.append(slot_of[operand])
    return np.array(slot_of, np.int32)
