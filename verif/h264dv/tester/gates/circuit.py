"""A netlist of library cells as a circuit, with stuck-at faults built in."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from h264dv.tester.gates.cells import Bit, Cell
from h264dv.tester.gates.graph import FALSE, TRUE, Graph, Ram, Register, WritePort
from h264dv.tester.gates.netlist import RAM_PINS, Instance, Netlist
from h264dv.tester.gates.schedule import Circuit, schedule
from h264dv.tester.pins import Pinout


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


def compile_circuit(netlist: Netlist, pinout: Pinout, faults: Sequence[Fault]) -> Circuit:
    graph = Graph()
    nets = defaultdict(graph.source, {"$false": FALSE, "$undef": FALSE, "$true": TRUE})
    switches = [graph.source() for _ in faults]
    forces: dict[str, dict[str, list[tuple[int, int]]]] = {}
    for fault, switch in zip(faults, switches, strict=True):
        by_pin = forces.setdefault(fault.instance, {})
        by_pin.setdefault(fault.pin, []).append((switch, fault.value))
    for instance in netlist.instances:
        pins = {pin: nets[name] for pin, name in instance.nets.items()}
        _add_cell(graph, netlist.library[instance.cell], pins, forces.get(instance.name, {}))
    for name, driver in netlist.aliases.items():
        graph.drive(nets[name], nets[driver])

    ports = [nets[name] for port in pinout.ports for name in netlist.bits(port.port)[::-1]]
    for ram in netlist.rams:
        wires = {pin: [nets[n] for n in netlist.bits(f"{ram.name}_{pin}")] for pin in RAM_PINS}
        _add_ram(graph, Ram(ram.width, 1 << ram.address_bits), wires, clock=ports[0])
    return schedule(graph, ports[: pinout.inputs], ports[pinout.inputs :], switches)


def _add_cell(
    graph: Graph, cell: Cell, pins: Mapping[str, int], faults: Mapping[str, list[tuple[int, int]]]
) -> None:
    bits: dict[Bit, int] = defaultdict(graph.source, {"0": FALSE, "1": TRUE})
    for pin, bit in cell.inputs.items():
        bits[bit] = graph.forced(pins[pin], faults.get(pin, ()))
    for kind, connections in cell.gates:
        at = {pin: bits[bit] for pin, bit in connections.items()}
        graph.drive(at.get("Y") or at["Q"], graph.gate(kind, at))
    for pin, bit in cell.outputs.items():
        if pin in pins:
            graph.drive(pins[pin], graph.forced(bits[bit], faults.get(pin, ())))


def _add_ram(graph: Graph, ram: Ram, pins: Mapping[str, list[int]], clock: int) -> None:
    graph.rams.append(ram)
    ram.writes.append(WritePort(pins["WR_ADDR"], pins["WR_EN"], pins["WR_DATA"], clock))
    (enable,) = pins["RD_EN"]
    for held, read in zip(pins["RD_DATA"], graph.read(ram, pins["RD_ADDR"], enable), strict=True):
        graph.drive(held, graph.register(Register(graph.mux(enable, read, held), clock)))
