"""Finds the expressions of an elaborated design in which a fault can be planted."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from h264dv.flow.signoff.mutation.tree import Span, Tree, ast, syntax_of

_LOGICAL = ast.BinaryOperator.LogicalAnd, ast.BinaryOperator.LogicalOr
UNUSED = "unused"  # Verilator's lint has this word for what drives nothing

SlipKind = Literal["value", "condition", "operator"]
FurtherKind = Literal["reset", "clear", "lookalike", "limit"]


class Site(NamedTuple):
    file: Path
    span: Span
    kind: SlipKind | FurtherKind


@dataclass(frozen=True)
class Shape:
    """What one instance shows of a site."""

    bits: tuple[int | None, ...] = ()  # of a value, the lowest first; None unless it is constant
    parts: tuple[Span, ...] = ()  # of an operator: left, itself, right


def find_sites(tree: Tree) -> Iterator[tuple[Site, Shape]]:
    """Once for each instance. Constants, dead branches, macros and included files have none."""
    return iter(_Finder(tree).found)


class _Finder:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._functions: dict[Any, Any] = {}
        self.found: list[tuple[Site, Shape]] = []
        tree.root.visit(self._note_constant_call)
        for top in tree.root.topInstances:  # the root also holds modules that nothing uses
            top.visit(self._symbol)

    def _note_constant_call(self, node: Any) -> None:
        """A function that elaboration calls must stay free of the selector."""
        if isinstance(node, ast.CallExpression) and self._tree.constant(node) is not None:
            self._functions[self._function_key(node)] = None

    def _function_key(self, call: Any) -> object:
        if call.isSystemCall:
            return None
        location = call.subroutine.location
        return self._tree.files.getFileName(location), location.offset

    def _symbol(self, node: Any) -> Any:
        if isinstance(node, ast.GenerateBlockSymbol) and node.isUninstantiated:
            return ast.VisitAction.Skip
        if isinstance(node, ast.InstanceSymbol):
            for connection in node.portConnections:
                if getattr(connection.port, "direction", None) == ast.ArgumentDirection.In:
                    self._visit(connection.expression)
        elif isinstance(node, ast.NetSymbol) and node.initializer and UNUSED not in node.name:
            self._value(node.initializer, node.type)
        elif isinstance(node, ast.ContinuousAssignSymbol):
            self._visit(node.assignment)
        elif isinstance(node, ast.ProceduralBlockSymbol):
            if node.procedureKind.name.startswith("Always"):
                self._visit(node.body)
            return ast.VisitAction.Skip
        return ast.VisitAction.Advance

    def _visit(self, node: Any) -> None:
        if node is not None:
            node.visit(self._node)

    def _node(self, node: Any) -> Any:
        if isinstance(node, ast.AssignmentExpression):
            target = node.left.getSymbolReference()
            if not (node.isCompound or (target and UNUSED in target.name)):
                self._visit(node.left)
                self._value(node.right, node.left.type)
        elif isinstance(node, ast.Expression) and self._tree.constant(node) is not None:
            pass
        elif isinstance(node, ast.ConditionalExpression):
            self._choice(node.conditions[0].expr, node.left, node.right)
        elif isinstance(node, ast.ConditionalStatement):
            self._choice(node.conditions[0].expr, node.ifTrue, node.ifFalse)
        elif isinstance(node, ast.ForLoopStatement):
            self._visit(node.body)
        elif isinstance(node, ast.TimedStatement):
            self._visit(node.stmt)
        elif isinstance(node, ast.ImmediateAssertionStatement | ast.ConcurrentAssertionStatement):
            pass
        elif isinstance(node, ast.CallExpression):
            self._call(node)
        else:
            if isinstance(node, ast.BinaryExpression):
                self._operator(node)
            return ast.VisitAction.Advance
        return ast.VisitAction.Skip

    def _call(self, call: Any) -> None:
        if call.isSystemCall and call.subroutineName not in ("$signed", "$unsigned"):
            return
        for argument in call.arguments:
            self._visit(argument)
        if not call.isSystemCall and (key := self._function_key(call)) not in self._functions:
            self._functions[key] = None
            self._visit(call.subroutine.body)

    def _choice(self, condition: Any, if_true: Any, if_false: Any) -> None:
        if (fixed := self._tree.constant(condition)) is not None:
            return self._visit(if_true if fixed else if_false)
        self._add(condition, "condition", Shape())
        for each in (condition, if_true, if_false):
            self._visit(each)
        return None

    def _operator(self, node: Any) -> None:
        if node.op in _LOGICAL:
            for term in (node.left, node.right):
                if self._tree.constant(term) is None:
                    self._add(term, "condition", Shape())
        elif hasattr(syntax := syntax_of(node), "operatorToken") and node.type.isIntegral:
            ranges = syntax.left.sourceRange, syntax.operatorToken.range, syntax.right.sourceRange
            parts = tuple(filter(None, map(self._tree.span, ranges)))
            if len(parts) == len(ranges):
                self._add(node, "operator", Shape(parts=parts))

    def _value(self, expression: Any, target: Any) -> None:
        if target.isIntegral and not target.isEnum:
            self._add(expression, "value", Shape(bits=tuple(self._tree.bits(expression))))
        self._visit(expression)

    def _add(self, node: Any, kind: SlipKind, shape: Shape) -> None:
        if place := self._tree.place(node):
            self.found.append((Site(*place, kind), shape))
