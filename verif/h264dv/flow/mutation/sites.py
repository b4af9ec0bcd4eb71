"""Finds the expressions of an elaborated design in which a fault can be planted."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pyslang

from h264dv.flow.design import Design, compilation_of

_slang: Any = pyslang  # its stubs do not describe the submodules
_ast = _slang.ast
_LOGICAL = _ast.BinaryOperator.LogicalAnd, _ast.BinaryOperator.LogicalOr
_UNUSED = "unused"  # Verilator's lint has this word for what drives nothing


class Span(NamedTuple):
    """Of bytes."""

    start: int
    end: int


class Site(NamedTuple):
    file: Path
    span: Span
    kind: Literal["value", "condition", "operator"]


@dataclass(frozen=True)
class Shape:
    """What one instance shows of a site."""

    bits: tuple[int | None, ...] = ()  # of a value, the lowest first; None unless it is constant
    parts: tuple[Span, ...] = ()  # of an operator: left, itself, right


def find_sites(design: Design) -> Iterator[tuple[Site, Shape]]:
    """Once for each instance. Constants, dead branches, macros and included files have none."""
    return iter(_Finder(design).found)


class _Finder:
    def __init__(self, design: Design) -> None:
        self._compilation = compilation_of(design)
        self._root, self._sources = self._compilation.getRoot(), set(design.core.sources)
        self._functions: dict[Any, Any] = {}
        self.found: list[tuple[Site, Shape]] = []
        self._root.visit(self._note_constant_call)
        for top in self._root.topInstances:  # the root also holds modules that nothing uses
            top.visit(self._symbol)

    def _note_constant_call(self, node: Any) -> None:
        """A function that elaboration calls must stay free of the selector."""
        if isinstance(node, _ast.CallExpression) and self._constant(node) is not None:
            self._functions[self._function_key(node)] = None

    def _function_key(self, call: Any) -> object:
        if call.isSystemCall:
            return None
        location = call.subroutine.location
        return self._compilation.sourceManager.getFileName(location), location.offset

    def _symbol(self, node: Any) -> Any:
        if isinstance(node, _ast.GenerateBlockSymbol) and node.isUninstantiated:
            return _ast.VisitAction.Skip
        if isinstance(node, _ast.InstanceSymbol):
            for connection in node.portConnections:
                if getattr(connection.port, "direction", None) == _ast.ArgumentDirection.In:
                    self._visit(connection.expression)
        elif isinstance(node, _ast.NetSymbol) and node.initializer and _UNUSED not in node.name:
            self._value(node.initializer, node.type)
        elif isinstance(node, _ast.ContinuousAssignSymbol):
            self._visit(node.assignment)
        elif isinstance(node, _ast.ProceduralBlockSymbol):
            if node.procedureKind.name.startswith("Always"):
                self._visit(node.body)
            return _ast.VisitAction.Skip
        return _ast.VisitAction.Advance

    def _visit(self, node: Any) -> None:
        if node is not None:
            node.visit(self._node)

    def _node(self, node: Any) -> Any:
        if isinstance(node, _ast.AssignmentExpression):
            target = node.left.getSymbolReference()
            if not (node.isCompound or (target and _UNUSED in target.name)):
                self._visit(node.left)
                self._value(node.right, node.left.type)
        elif isinstance(node, _ast.Expression) and self._constant(node) is not None:
            pass
        elif isinstance(node, _ast.ConditionalExpression):
            self._choice(node.conditions[0].expr, node.left, node.right)
        elif isinstance(node, _ast.ConditionalStatement):
            self._choice(node.conditions[0].expr, node.ifTrue, node.ifFalse)
        elif isinstance(node, _ast.ForLoopStatement):
            self._visit(node.body)
        elif isinstance(node, _ast.TimedStatement):
            self._visit(node.stmt)
        elif isinstance(node, _ast.ImmediateAssertionStatement | _ast.ConcurrentAssertionStatement):
            pass
        elif isinstance(node, _ast.CallExpression):
            self._call(node)
        else:
            if isinstance(node, _ast.BinaryExpression):
                self._operator(node)
            return _ast.VisitAction.Advance
        return _ast.VisitAction.Skip

    def _call(self, call: Any) -> None:
        if call.isSystemCall and call.subroutineName not in ("$signed", "$unsigned"):
            return
        for argument in call.arguments:
            self._visit(argument)
        if not call.isSystemCall and (key := self._function_key(call)) not in self._functions:
            self._functions[key] = None
            self._visit(call.subroutine.body)

    def _choice(self, condition: Any, if_true: Any, if_false: Any) -> None:
        if (fixed := self._constant(condition)) is not None:
            return self._visit(if_true if fixed else if_false)
        self._add(condition, "condition", Shape())
        for each in (condition, if_true, if_false):
            self._visit(each)
        return None

    def _operator(self, node: Any) -> None:
        if node.op in _LOGICAL:
            for term in (node.left, node.right):
                if self._constant(term) is None:
                    self._add(term, "condition", Shape())
        elif hasattr(syntax := _syntax(node), "operatorToken") and node.type.isIntegral:
            ranges = syntax.left.sourceRange, syntax.operatorToken.range, syntax.right.sourceRange
            parts = tuple(filter(None, map(self._span, ranges)))
            if len(parts) == len(ranges):
                self._add(node, "operator", Shape(parts=parts))

    def _value(self, expression: Any, target: Any) -> None:
        if target.isIntegral and not target.isEnum:
            self._add(expression, "value", Shape(bits=tuple(self._bits(expression))))
        self._visit(expression)

    def _bits(self, node: Any) -> list[int | None]:
        """A bit that is always 0 cannot be made worse by sticking at 0."""
        width = node.type.bitWidth
        if (value := self._constant(node)) is not None:
            return [value >> n & 1 for n in range(width)]
        if isinstance(node, _ast.ConcatenationExpression):
            return [bit for part in reversed(node.operands) for bit in self._bits(part)]
        if isinstance(node, _ast.ConversionExpression) and not node.operand.type.isSigned:
            return [*self._bits(node.operand), *[0] * width][:width]
        if isinstance(node, _ast.ConditionalExpression):
            arms = self._bits(node.left), self._bits(node.right)
            if (fixed := self._constant(node.conditions[0].expr)) is not None:
                return arms[not fixed]
            return [a if a == b else None for a, b in zip(*arms, strict=True)]
        return [None] * width

    def _constant(self, expression: Any) -> int | None:
        value = expression.eval(_ast.EvalContext(self._root)).value
        return int(value) if isinstance(value, _slang.SVInt) and not value.hasUnknown else None

    def _add(
        self, node: Any, kind: Literal["value", "condition", "operator"], shape: Shape
    ) -> None:
        if (syntax := _syntax(node)) is None or not (span := self._span(syntax.sourceRange)):
            return
        name = self._compilation.sourceManager.getFullPath(syntax.sourceRange.start.buffer)
        if (file := Path(name)) in self._sources:
            self.found.append((Site(file, span, kind), shape))

    def _span(self, where: Any) -> Span | None:
        in_file = all(map(self._compilation.sourceManager.isFileLoc, (where.start, where.end)))
        whole = in_file and where.start.buffer == where.end.buffer
        return Span(where.start.offset, where.end.offset) if whole else None


def _syntax(node: Any) -> Any:
    while isinstance(node, _ast.ConversionExpression) and node.isImplicit:
        node = node.operand
    syntax = node.syntax
    while syntax is not None and syntax.kind == _slang.syntax.SyntaxKind.ParenthesizedExpression:
        syntax = syntax.expression
    return syntax
