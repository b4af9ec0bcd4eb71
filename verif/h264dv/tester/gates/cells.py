"""The cells of a Liberty file, as the single gates that Yosys reads from their functions."""

import json
from pathlib import Path
from typing import NamedTuple

# A net inside a cell is a number, or "0" or "1".
Bit = int | str

_EXPRESSIONS = {
    "$_NOT_": "~{A}",
    "$_AND_": "{A} & {B}",
    "$_OR_": "{A} | {B}",
    "$_XOR_": "{A} ^ {B}",
    "$_ANDNOT_": "{A} & ~{B}",
}
# Registers, with the roles of their asynchronous pins.
REGISTERS = {
    "$_DFF_P_": {},
    "$_DFF_PP0_": {"R": 0},
    "$_DFF_PP1_": {"R": 1},
    "$_DFFSR_PPP_": {"R": 0, "S": 1},
}


class Gate(NamedTuple):
    kind: str
    pins: dict[str, Bit]


class Cell(NamedTuple):
    inputs: dict[str, Bit]
    outputs: dict[str, Bit]
    gates: list[Gate]

    @property
    def is_known(self) -> bool:
        return all(gate.kind in _EXPRESSIONS or gate.kind in REGISTERS for gate in self.gates)


def read_cells(path: Path) -> dict[str, Cell]:
    cells = {}
    for name, module in json.loads(path.read_text())["modules"].items():
        inputs, outputs = (
            {
                pin: port["bits"][0]
                for pin, port in module["ports"].items()
                if port["direction"] == d
            }
            for d in ("input", "output")
        )
        gates = [
            Gate(gate["type"], {pin: bits[0] for pin, bits in gate["connections"].items()})
            for gate in module["cells"].values()
        ]
        cells[name] = Cell(inputs, outputs, gates)
    return cells


def verilog_of(cells: dict[str, Cell]) -> str:
    """Each path has a delay for an SDF file to set. Registers power up at random."""
    lines = ["`timescale 1ns / 1ps"]
    for name, cell in cells.items():
        ports = [*(f"input {pin}" for pin in cell.inputs), *(f"output {p}" for p in cell.outputs)]
        nets = {bit: pin for pin, bit in cell.inputs.items()} | {"0": "1'b0", "1": "1'b1"}
        body, data = [], set()
        for number, gate in enumerate(cell.gates):
            nets[gate.pins.get("Y") or gate.pins["Q"]] = f"n{number}"
            body.append(f"reg n{number} = $random;" if "Q" in gate.pins else f"wire n{number};")
        for gate in cell.gates:
            at = {pin: nets[bit] for pin, bit in gate.pins.items()}
            if gate.kind in REGISTERS:
                forced = REGISTERS[gate.kind]
                edges = " or ".join(f"posedge {at[pin]}" for pin in ["C", *forced])
                choice = "".join(f"{at[pin]} ? 1'b{value} : " for pin, value in forced.items())
                body.append(f"always @({edges}) {at['Q']} <= {choice}{at['D']};")
                data.add(at["D"])
            else:
                body.append(f"assign {at['Y']} = {_EXPRESSIONS[gate.kind].format_map(at)};")
        body += [f"assign {pin} = {nets[bit]};" for pin, bit in cell.outputs.items()]
        paths = (f"({a} => {y}) = 0;" for a in cell.inputs if a not in data for y in cell.outputs)
        lines += [f"module {name}({', '.join(ports)});", *body, "specify", *paths, "endspecify"]
        lines.append("endmodule")
    return "\n".join(lines) + "\n"
