"""Logic as a graph with one kind of gate, the multiplexer, beside registers and RAMs.

A literal is twice a node's number, and one more if it is inverted.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from h264dv.flow.synth.yosys import SynthesisError

FALSE, TRUE = 0, 1
# A source has no operand, and a multiplexer its select, then its values for 1 and for 0.
# A port of a RAM has its address and enable, and each bit that it reads has that port.
SOURCE, SAME, MUX, READ_PORT, READ_BIT = range(5)

Node = tuple[int, ...]  # its kind, then its operands


class Register(NamedTuple):
    data: int
    clock: int
    forces: Sequence[tuple[int, int]] = ()  # a literal and the value that it sets; the last wins
    is_latch: bool = False  # open while its clock is high


class WritePort(NamedTuple):
    address: list[int]  # all the lowest bit first
    enable: list[int]  # of each bit
    data: list[int]
    clock: int


@dataclass(eq=False)
class Ram:
    width: int
    size: int
    offset: int = 0  # the first word's address
    writes: list[WritePort] = field(default_factory=list)  # the last wins


class ReadPort(NamedTuple):
    ram: Ram
    data: list[int]


class LoopError(SynthesisError):
    def __init__(self, nodes: list[int]) -> None:
        super().__init__("a combinational loop")
        self.nodes = nodes


class Graph:
    def __init__(self) -> None:
        self.nodes: list[Node] = [(SOURCE,)]
        self.registers: dict[int, Register] = {}  # by the node of its state
        self.reads: dict[int, ReadPort] = {}  # by the port's node
        self.rams: list[Ram] = []
        self._alike: dict[Node, int] = {}

    def add(self, *node: int) -> int:
        self.nodes.append(node)
        return 2 * len(self.nodes) - 2

    def source(self) -> int:
        """Until something drives it, its value is unknown."""
        return self.add(SOURCE)

    def drive(self, literal: int, driver: int) -> None:
        self.nodes[literal // 2] = SAME, driver

    def mux(self, select: int, one: int, zero: int) -> int:
        return self.add(MUX, select, one, zero)

    def both(self, a: int, b: int) -> int:
        return self.mux(a, b, FALSE)

    def forced(self, literal: int, forces: Iterable[tuple[int, int]]) -> int:
        for switch, value in forces:
            literal = self.mux(switch, value, literal)
        return literal

    def register(self, register: Register) -> int:
        state = self.source()
        self.registers[state // 2] = register
        return self.forced(state, register.forces)

    def read(self, ram: Ram, address: Sequence[int], enable: int = TRUE) -> list[int]:
        """Without a clock. While `enable` is low the word means nothing."""
        port = self.add(READ_PORT, *address, enable)
        self.reads[port // 2] = ReadPort(ram, [self.add(READ_BIT, port) for _ in range(ram.width)])
        return self.reads[port // 2].data

    def gate(self, kind: str, pins: Mapping[str, int]) -> int:
        """The output of one of Yosys's single gates."""
        match kind:
            case "$_NOT_":
                return pins["A"] ^ 1
            case "$_AND_":
                return self.both(pins["A"], pins["B"])
            case "$_ANDNOT_":
                return self.both(pins["A"], pins["B"] ^ 1)
            case "$_OR_":
                return self.mux(pins["A"], TRUE, pins["B"])
            case "$_ORNOT_":
                return self.mux(pins["A"], TRUE, pins["B"] ^ 1)
            case "$_NAND_":
                return self.both(pins["A"], pins["B"]) ^ 1
            case "$_NOR_":
                return self.both(pins["A"] ^ 1, pins["B"] ^ 1)
            case "$_XOR_":
                return self.mux(pins["A"], pins["B"] ^ 1, pins["B"])
            case "$_XNOR_":
                return self.mux(pins["A"], pins["B"], pins["B"] ^ 1)
            case "$_MUX_":
                return self.mux(pins["S"], pins["B"], pins["A"])
            case "$_DLATCH_P_":
                return self.register(Register(pins["D"], pins["E"], is_latch=True))
            case "$_DFF_P_":
                return self.register(Register(pins["D"], pins["C"]))
            case "$_DFF_PP0_" | "$_DFF_PP1_":
                return self.register(Register(pins["D"], pins["C"], [(pins["R"], int(kind[-2]))]))
            case "$_DFFSR_PPP_":
                forces = [(pins["S"], TRUE), (pins["R"], FALSE)]
                return self.register(Register(pins["D"], pins["C"], forces))
        raise SynthesisError(f"{kind} is no gate, register or RAM")

    def plain(self, literal: int) -> int:
        """Past the nodes that only stand for another. It must have been through `simplify`."""
        while (node := self.nodes[literal // 2])[0] == SAME:
            literal = node[1] ^ (literal & 1)
        return literal

    def simplify(self, roots: Iterable[int], done: set[int]) -> list[int]:
        """The nodes behind `roots` that are not yet `done`, each after its operands.

        On the way, constants are folded and equal gates merged.
        """
        order, nodes = [], self.nodes
        path: dict[int, None] = {}
        stack = [root // 2 for root in roots][::-1]
        while stack:
            number = stack.pop()
            if number < 0:  # its operands are done
                del path[number := ~number]
                done.add(number)
                order.append(number)
                self._fold(number)
            elif number in path:
                raise LoopError(list(path)[list(path).index(number) :])
            elif number not in done:
                path[number] = None
                stack.append(~number)
                stack += [operand // 2 for operand in nodes[number][1:]]
        return order

    def _fold(self, number: int) -> None:
        kind, *operands = self.nodes[number]
        node: Node = kind, *map(self.plain, operands)
        if kind == MUX:
            node = _simplest(*node[1:])
            if node[0] == MUX and (first := self._alike.setdefault(node, number)) != number:
                node = SAME, 2 * first
        self.nodes[number] = node


def _simplest(select: int, one: int, zero: int) -> Node:
    """No select stays inverted."""
    if select & 1:
        select, one, zero = select ^ 1, zero, one
    if select == FALSE:
        return SAME, zero
    if one // 2 == select // 2:
        one = TRUE ^ (one & 1)
    if zero // 2 == select // 2:
        zero = FALSE ^ (zero & 1)
    if one == zero:
        return SAME, one
    if one <= TRUE and zero <= TRUE:
        return SAME, select ^ zero
    return MUX, select, one, zero
