"""A design in Yosys's generic gates, flattened into a circuit."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from h264dv.flow.cores.design import Design
from h264dv.flow.host.process import raise_if_stopping
from h264dv.flow.synth.generic import generic_gates, net_name
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.tester.gates.cells import Bit
from h264dv.tester.gates.graph import FALSE, SOURCE, TRUE, Graph, LoopError, Ram, WritePort
from h264dv.tester.gates.schedule import Circuit, schedule

MOST_RAM_BITS = 1 << 26  # each takes 64 bytes here


def generic_circuit(design: Design, announce: Callable[[str], object]) -> Circuit:
    """Its pins are in the order of `design.ports`, each port's highest bit first."""
    flat = _Flattener(generic_gates(design, announce))
    top = flat.modules[design.core.spec.top]
    inputs, outputs, pins = list[int](), list[int](), {}
    for name, (is_input, width) in design.ports.items():
        port = top["ports"].get(name, {"bits": [], "direction": ""})
        if (port["direction"] == "input", len(port["bits"])) != (is_input, width):
            raise SynthesisError(f"the port {name} is not as the simulators have it")
        pins[name] = [flat.graph.source() for _ in range(width)]
        (inputs if is_input else outputs).extend(reversed(pins[name]))
    if odd := top["ports"].keys() - pins.keys():
        raise SynthesisError(f"the port {min(odd)} is not as the simulators have it")
    flat.add_instance(top, "", pins)
    try:
        return schedule(flat.graph, inputs, outputs, has_one_clock=not design.core.spec.clocks)
    except LoopError as error:
        raise SynthesisError(f"{error} through {', '.join(flat.names(error.nodes))}") from None


class _Flattener:
    def __init__(self, modules: dict[str, Any]) -> None:
        self.modules, self.graph = modules, Graph()
        self._instances: list[tuple[str, dict[str, Any], dict[Bit, int]]] = []

    def add_instance(self, module: dict[str, Any], path: str, pins: dict[str, list[int]]) -> None:
        raise_if_stopping()
        graph = self.graph
        nets: dict[Bit, int] = defaultdict(graph.source, {"0": FALSE, "1": TRUE})
        self._instances.append((path, module, nets))

        def literal(bit: Bit) -> int:
            return graph.source() if bit in ("x", "z") else nets[bit]

        for name, port in module["ports"].items():
            for bit, outside in zip(port["bits"], pins.get(name, ()), strict=False):
                if port["direction"] == "input":
                    self._drive(literal(bit), outside)
                elif port["direction"] == "output":
                    self._drive(outside, literal(bit))
                else:
                    raise SynthesisError(f"{path}{name} is an inout, and gates drive one way")
        for name, cell in module["cells"].items():
            kind, connections = cell["type"], cell["connections"]
            if kind.startswith("$_"):
                at = {pin: literal(bit) for pin, (bit,) in connections.items()}
                self._drive(at["Y"] if "Y" in at else at["Q"], graph.gate(kind, at))
                continue
            wires = {pin: list(map(literal, bits)) for pin, bits in connections.items()}
            if kind == "$mem_v2":
                self._add_ram(f"{path}{name}", cell["parameters"], wires)
            elif kind in self.modules and "blackbox" not in self.modules[kind]["attributes"]:
                self.add_instance(self.modules[kind], f"{path}{name}.", wires)
            else:
                raise SynthesisError(f"{path}{name} is a {kind}, which has no gates")

    def names(self, nodes: list[int]) -> list[str]:
        """Of the first few that have one."""
        wanted, found = set(nodes), list[str]()
        for path, module, nets in self._instances:
            bits = (bit for bit, literal in nets.items() if literal // 2 in wanted)
            found += [path + name for bit in bits if (name := net_name(module, bit))]
            if len(set(found)) >= 4:
                break
        return list(dict.fromkeys(found))[:4] or ["a value"]

    def _drive(self, literal: int, driver: int) -> None:
        if literal <= TRUE or self.graph.nodes[literal // 2][0] != SOURCE:
            raise SynthesisError(f"several drivers of {self.names([literal // 2])[0]}")
        self.graph.drive(literal, driver)

    def _add_ram(self, path: str, values: dict[str, str], wires: dict[str, list[int]]) -> None:
        width, size, offset, bits, reads, writes = (
            int(values[key], 2)
            for key in ("WIDTH", "SIZE", "OFFSET", "ABITS", "RD_PORTS", "WR_PORTS")
        )
        self.graph.rams.append(ram := Ram(width, size, offset - (offset >> 31 << 32)))
        if sum(each.width * each.size for each in self.graph.rams) > MOST_RAM_BITS:
            raise SynthesisError(f"with {path}, past the limit of {MOST_RAM_BITS:,} bits of RAM")
        if "0" in values["WR_CLK_ENABLE"]:
            raise SynthesisError(f"a latch holds {path}")

        def of_port(pin: str, number: int, count: int) -> list[int]:
            return wires[pin][number * count :][:count]

        for n in range(writes):
            falls = values["WR_CLK_POLARITY"][-1 - n] == "0"
            enable, data = of_port("WR_EN", n, width), of_port("WR_DATA", n, width)
            clock = wires["WR_CLK"][n] ^ falls
            ram.writes.append(WritePort(of_port("WR_ADDR", n, bits), enable, data, clock))
        for n in range(reads):
            word = self.graph.read(ram, of_port("RD_ADDR", n, bits))
            for wire, bit in zip(of_port("RD_DATA", n, width), word, strict=True):
                self._drive(wire, bit)
