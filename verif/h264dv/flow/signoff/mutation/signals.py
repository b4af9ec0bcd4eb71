"""Who drives each signal of an elaborated design, and what the reset forces it to."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from h264dv.flow.signoff.mutation.tree import Tree, as_written, ast

_Binary, _Unary = ast.BinaryOperator, ast.UnaryOperator
# The value of one operand that decides the result.
_DECIDES = {
    _Binary.LogicalAnd: False,
    _Binary.BinaryAnd: False,
    _Binary.LogicalOr: True,
    _Binary.BinaryOr: True,
}
_DEEPEST_TRACE = 40  # wires may form a loop


class Guard(NamedTuple):
    condition: Any
    is_true: bool


@dataclass(frozen=True)
class Write:
    """A nonblocking assignment at a clock's edge."""

    statement: Any
    guards: tuple[Guard, ...]  # the `if`s around it
    is_plain: bool  # no `case`, loop or scope stands around it too

    @property
    def left(self) -> Any:
        return self.statement.expr.left

    @property
    def right(self) -> Any:
        return self.statement.expr.right

    @property
    def parts(self) -> list[Any]:
        is_joined = isinstance(self.left, ast.ConcatenationExpression)
        return list(self.left.operands) if is_joined else [self.left]


class Signals:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self.processes: list[list[Write]] = []  # the writes of each `always`
        self.connections: list[tuple[Any, Any]] = []  # an input port, and its expression
        self.assigned: list[Any] = []  # the right sides of wires
        self.wires: dict[Any, Any] = {}  # symbol -> its expression, in the same module
        for top in tree.root.topInstances:
            top.visit(self._symbol)
        self._drivers = self.wires | {port.internalSymbol: e for port, e in self.connections}
        (top,) = tree.root.topInstances
        self._resets = [  # each port, and whether it is active high
            (symbol, is_high)
            for clock in tree.design.core.spec.all_clocks.values()
            for port, is_high in clock.resets.items()
            if (symbol := top.body.find(port))
        ]

    def level(self, node: Any, in_reset: bool = True, depth: int = 0) -> bool | None:
        """Of one bit, if the reset decides it through wires and ports alone."""
        node = as_written(node)
        if node.type.bitWidth != 1 or depth > _DEEPEST_TRACE:
            return None
        if isinstance(node, ast.NamedValueExpression):
            for symbol, is_active_high in self._resets:
                if node.symbol == symbol:
                    return in_reset == is_active_high
            driver = self._drivers.get(node.symbol)
            return None if driver is None else self.level(driver, in_reset, depth + 1)
        if isinstance(node, ast.UnaryExpression):
            level = self.level(node.operand, in_reset, depth + 1)
            inverts = node.op in (_Unary.LogicalNot, _Unary.BitwiseNot)
            return None if level is None else level != inverts
        if isinstance(node, ast.BinaryExpression):
            return self._level_of_pair(node, in_reset, depth + 1)
        return None

    def _level_of_pair(self, node: Any, in_reset: bool, depth: int) -> bool | None:
        left = self.level(node.left, in_reset, depth)
        if node.op in _DECIDES:
            right, deciding = self.level(node.right, in_reset, depth), _DECIDES[node.op]
            return deciding if deciding in (left, right) else left if left == right else None
        if left is None or node.op not in (_Binary.Equality, _Binary.Inequality):
            return None
        other = self._tree.constant(node.right)
        return None if other is None else (left == other) == (node.op == _Binary.Equality)

    def _symbol(self, node: Any) -> Any:
        if isinstance(node, ast.GenerateBlockSymbol) and node.isUninstantiated:
            return ast.VisitAction.Skip
        if isinstance(node, ast.InstanceSymbol):
            self.connections += [
                (each.port, each.expression)
                for each in node.portConnections
                if isinstance(each.port, ast.PortSymbol)
                and each.port.direction == ast.ArgumentDirection.In
                and each.expression is not None
            ]
        elif isinstance(node, ast.NetSymbol) and node.initializer:
            self._wire(node, node.initializer)
        elif isinstance(node, ast.ContinuousAssignSymbol):
            if isinstance(assignment := node.assignment, ast.AssignmentExpression):
                self._wire(symbol_of(assignment.left), assignment.right)
        elif isinstance(node, ast.ProceduralBlockSymbol):
            if node.procedureKind.name.startswith("Always") and _is_clocked(node.body):
                self.processes.append(list(self._writes(node.body.stmt, (), True)))
            return ast.VisitAction.Skip
        return ast.VisitAction.Advance

    def _wire(self, symbol: Any, expression: Any) -> None:
        self.assigned.append(expression)
        if symbol is not None:
            self.wires[symbol] = expression

    def _writes(self, node: Any, guards: tuple[Guard, ...], is_plain: bool) -> Iterator[Write]:
        if isinstance(node, ast.ExpressionStatement):
            if isinstance(node.expr, ast.AssignmentExpression) and node.expr.isNonBlocking:
                yield Write(node, guards, is_plain)
        elif isinstance(node, ast.StatementList):
            declares = any(isinstance(e, ast.VariableDeclStatement) for e in node.list)
            for each in node.list:
                yield from self._writes(each, guards, is_plain and not declares)
        elif isinstance(node, ast.BlockStatement):
            yield from self._writes(node.body, guards, is_plain)
        elif isinstance(node, ast.ForLoopStatement):
            yield from self._writes(node.body, guards, False)
        elif isinstance(node, ast.CaseStatement):
            for each in (*(item.stmt for item in node.items), node.defaultCase):
                yield from self._writes(each, guards, False)
        elif isinstance(node, ast.ConditionalStatement):
            condition = node.conditions[0].expr
            if (fixed := self._tree.constant(condition)) is not None:
                yield from self._writes(node.ifTrue if fixed else node.ifFalse, guards, is_plain)
                return
            for branch, is_true in ((node.ifTrue, True), (node.ifFalse, False)):
                yield from self._writes(branch, (*guards, Guard(condition, is_true)), is_plain)


def symbol_of(node: Any) -> Any:
    """None unless the expression is a whole signal."""
    node = as_written(node)
    is_name = isinstance(node, ast.NamedValueExpression)
    is_signal = is_name and isinstance(node.symbol, ast.NetSymbol | ast.VariableSymbol)
    return node.symbol if is_signal else None


def signals_in(node: Any) -> set[Any]:
    found = set()

    def note(each: Any) -> None:
        found.add(symbol_of(each))

    node.visit(note)
    return found - {None}


def or_terms(node: Any) -> list[Any]:
    node = as_written(node)
    is_or = isinstance(node, ast.BinaryExpression) and _DECIDES.get(node.op) is True
    is_of_bits = is_or and node.left.type.bitWidth == node.right.type.bitWidth == 1
    return [*or_terms(node.left), *or_terms(node.right)] if is_of_bits else [node]


def _is_clocked(body: Any) -> bool:
    if not isinstance(body, ast.TimedStatement):
        return False
    events = body.timing.events if isinstance(body.timing, ast.EventListControl) else [body.timing]
    edges = ast.EdgeKind.PosEdge, ast.EdgeKind.NegEdge
    return any(getattr(event, "edge", None) in edges for event in events)
