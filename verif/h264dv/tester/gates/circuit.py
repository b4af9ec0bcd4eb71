"""Turns a netlist into a straight run of two-input operations, with stuck-at faults built in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264dv.tester.gates.cells import REGISTERS, Bit
from h264dv.tester.gates.netlist import RAM_PINS, Instance, Netlist
from h264dv.tester.pins import Pinout

Table = NDArray[np.int32]
_AND, _XOR, _SAME, _SOURCE = range(4)
_FALSE, _TRUE = 0, 1  # a literal is twice a node's number, and one more if it is inverted


class Fault(NamedTuple):
    instance: str
    pin: str
    value: int

    def __str__(self) -> str:
        return f"{self.instance}/{self.pin}={self.value}"


def fault_sites(netlist: Netlist) -> Iterator[tuple[Instance, str]]:
    """Every pin of every cell but the clock's."""
    clock = netlist.design.core.spec.ports.clock
    for instance in netlist.instances:
        yield from ((instance, pin) for pin, net in instance.nets.items() if net != clock)


@dataclass(frozen=True)
class Circuit:
    """Values live in slots, and the literals here count those."""

    slots: int
    operations: Table  # [kind, literal, literal, slot]
    inputs: Table  # slots, in the order of the pins after the clock
    outputs: Table  # literals
    registers: Table  # [slot, literal of its next value]
    rams: Table  # [width, address bits, first of its `ram_pins`]
    ram_pins: Table  # literals, in the order of RAM_PINS
    switches: Table  # the slot that turns each fault on


class _Graph:
    def __init__(self, netlist: Netlist) -> None:
        self.netlist = netlist
        self.nodes: list[tuple[int, int, int]] = [(_SOURCE, 0, 0)]
        self.next_values: dict[int, tuple[int, int]] = {}  # register: next value, clock
        self._nets = {"$false": _FALSE, "$undef": _FALSE, "$true": _TRUE}

    def add(self, kind: int, a: int = 0, b: int = 0) -> int:
        self.nodes.append((kind, a, b))
        return 2 * len(self.nodes) - 2

    def net(self, name: str) -> int:
        if name not in self._nets:
            self._nets[name] = self.add(_SOURCE)
        return self._nets[name]

    def drive(self, literal: int, driver: int) -> None:
        self.nodes[literal // 2] = (_SAME, driver, driver)

    def force(self, literal: int, switch: int, value: int) -> int:
        return self.add(_AND, literal ^ value, switch ^ 1) ^ value

    def add_cell(self, instance: Instance, faults: list[tuple[Fault, int]]) -> None:
        def through(pin: str, literal: int) -> int:
            for fault, switch in faults:
                if fault.pin == pin:
                    literal = self.force(literal, switch, fault.value)
            return literal

        cell = self.netlist.library[instance.cell]
        bits: dict[Bit, int] = {"0": _FALSE, "1": _TRUE}
        bits |= {bit: through(p, self.net(instance.nets[p])) for p, bit in cell.inputs.items()}
        bits |= {gate.pins.get("Y") or gate.pins["Q"]: self.add(_SOURCE) for gate in cell.gates}
        for kind, pins in cell.gates:
            at = {pin: bits[bit] for pin, bit in pins.items()}
            if kind in REGISTERS:
                state = shown = self.add(_SOURCE)
                for pin, value in reversed(REGISTERS[kind].items()):
                    shown, at["D"] = (self.force(each, at[pin], value) for each in (shown, at["D"]))
                self.next_values[state // 2] = at["D"], at["C"]
                self.drive(at["Q"], shown)
            elif kind == "$_NOT_":
                self.drive(at["Y"], at["A"] ^ 1)
            elif kind == "$_OR_":
                self.drive(at["Y"], self.add(_AND, at["A"] ^ 1, at["B"] ^ 1) ^ 1)
            else:
                operation = _XOR if kind == "$_XOR_" else _AND
                self.drive(at["Y"], self.add(operation, at["A"], at["B"] ^ (kind == "$_ANDNOT_")))
        for pin, bit in cell.outputs.items():
            if pin in instance.nets:
                self.drive(self.net(instance.nets[pin]), through(pin, bits[bit]))

    def plain(self, literal: int) -> int:
        """Past the nodes that only stand for another."""
        while (node := self.nodes[literal // 2])[0] == _SAME:
            literal = node[1] ^ (literal & 1)
        return literal

    def in_order(self, wanted: list[int]) -> tuple[list[int], list[int]]:
        """The operations that `wanted` needs, each after its operands, and the registers."""
        order, registers, seen, roots = [], [], set(), list(wanted)
        for root in roots:  # it grows by the registers' next values
            stack = [(self.plain(root) // 2, False)]
            while stack:
                node, operands_done = stack.pop()
                if operands_done:
                    order.append(node)
                elif node not in seen:
                    seen.add(node)
                    kind, a, b = self.nodes[node]
                    if kind != _SOURCE:
                        self.nodes[node] = kind, (a := self.plain(a)), (b := self.plain(b))
                        stack += [(node, True), (a // 2, False), (b // 2, False)]
                    elif node in self.next_values:
                        registers.append(node)
                        roots.append(self.next_values[node][0])
        return order, registers


def compile_circuit(netlist: Netlist, pinout: Pinout, faults: Sequence[Fault]) -> Circuit:
    graph = _Graph(netlist)
    switches = [graph.add(_SOURCE) for _ in faults]
    by_instance: dict[str, list[tuple[Fault, int]]] = {}
    for fault, switch in zip(faults, switches, strict=True):
        by_instance.setdefault(fault.instance, []).append((fault, switch))
    for instance in netlist.instances:
        graph.add_cell(instance, by_instance.get(instance.name, []))
    for name, driver in netlist.aliases.items():
        graph.drive(graph.net(name), graph.net(driver))

    clock, *pins = (graph.net(n) for port in pinout.ports for n in netlist.bits(port.port)[::-1])
    inputs, outputs = pins[: pinout.inputs - 1], pins[pinout.inputs - 1 :]
    rams, ram_pins = [], list[int]()
    for ram in netlist.rams:
        rams.append((ram.width, ram.address_bits, len(ram_pins)))
        ram_pins += [graph.net(n) for pin in RAM_PINS for n in netlist.bits(f"{ram.name}_{pin}")]
    order, registers = graph.in_order([*outputs, *ram_pins])
    if any(graph.plain(graph.next_values[node][1]) != clock for node in registers):
        raise netlist.unsupported("a register that is not on the clock's rising edge")
    next_values = [graph.next_values[node][0] for node in registers]

    # A slot is used again once its value has had its last reader, so the run stays in the cache.
    kept = [_FALSE, *switches, *pins, *ram_pins, *next_values]
    last_read = {each // 2: n for n, node in enumerate(order) for each in graph.nodes[node][1:]}
    last_read |= {graph.plain(each) // 2: len(order) for each in kept}
    sources = dict.fromkeys(n for n in [0, *registers, *last_read] if graph.nodes[n][0] == _SOURCE)
    slot_of = {node: slot for slot, node in enumerate(sources)}
    slots, free, operations = len(sources), list[int](), []

    def literal_of(literal: int) -> int:
        literal = graph.plain(literal)
        return 2 * slot_of[literal // 2] + literal % 2

    for number, node in enumerate(order):
        kind, a, b = graph.nodes[node]
        slot_of[node] = free.pop() if free else (slots := slots + 1) - 1
        operations.append((kind, literal_of(a), literal_of(b), slot_of[node]))
        done = (n for n in {a // 2, b // 2} if last_read[n] == number and n not in sources)
        free += [slot_of[n] for n in done]

    def table(rows: Sequence[object], *shape: int) -> Table:
        return np.array(rows, np.int32).reshape(-1, *shape)

    return Circuit(
        slots,
        table(operations, 4),
        table([literal_of(each) // 2 for each in inputs]),
        table([literal_of(each) for each in outputs]),
        table(
            [(slot_of[n], literal_of(d)) for n, d in zip(registers, next_values, strict=True)], 2
        ),
        table(rams, 3),
        table([literal_of(each) for each in ram_pins]),
        table([literal_of(each) // 2 for each in switches]),
    )
