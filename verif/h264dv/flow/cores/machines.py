"""Reads from the RTL which arcs a state machine has."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pyslang

_ast: Any = pyslang.ast
_Expression, _Statement, _Operator = _ast.ExpressionKind, _ast.StatementKind, _ast.BinaryOperator
_EQUALS = _Operator.Equality, _Operator.CaseEquality
_DIFFERS = _Operator.Inequality, _Operator.CaseInequality


@dataclass(frozen=True)
class Machine:
    width: int
    states: dict[int, str]
    arcs: list[tuple[int, int]]


class _Sources(NamedTuple):
    """The states in which some code may run."""

    states: frozenset[int]
    are_named: bool = False  # by a case item or a comparison; a reset or an abort names none

    def within(self, other: "_Sources") -> "_Sources":
        return _Sources(self.states & other.states, self.are_named or other.are_named)

    def beside(self, other: "_Sources") -> "_Sources":
        return _Sources(self.states | other.states, self.are_named and other.are_named)


def integer_value(constant: Any) -> int | None:
    """Of a parameter, or of a member of an enum."""
    value = getattr(getattr(constant, "value", None), "value", None)
    is_known = isinstance(value, pyslang.SVInt) and not value.hasUnknown
    return int(value) if is_known else None  # type: ignore[arg-type]


def arcs_of(register: Any, states: dict[int, str]) -> list[tuple[int, int]]:
    """Those from a state that the code names to another that it names."""
    reader = _Reader(register, frozenset(states))
    return sorted(
        {
            (source, target)
            for sources, target in reader.values_of(register, reader.anywhere)
            for source in sources.states
            if sources.are_named and target in states and source != target
        }
    )


class _Reader:
    def __init__(self, register: Any, states: frozenset[int]) -> None:
        self._register, self.anywhere = register, _Sources(states)
        self._following = {register.hierarchicalPath}

    def values_of(self, variable: Any, sources: _Sources) -> Iterator[tuple[_Sources, int]]:
        """Of the register, or of a signal that is worked out for it within the clock."""
        if getattr(variable, "initializer", None) and variable.kind == _ast.SymbolKind.Net:
            yield from self._values(variable.initializer, sources)
        for member in self._register.parentScope:
            if member.kind == _ast.SymbolKind.ProceduralBlock:
                found = list(self._assignments(member.body, sources))
            elif member.kind == _ast.SymbolKind.ContinuousAssign:
                found = [(sources, member.assignment)]
            else:
                continue
            for where, assignment in found:
                is_in_time = _same(variable, self._register) or not assignment.isNonBlocking
                if is_in_time and _same(_symbol(assignment.left), variable):
                    yield from self._values(assignment.right, where)

    def _values(self, expression: Any, sources: _Sources) -> Iterator[tuple[_Sources, int]]:
        expression = _bare(expression)
        if (value := _constant(expression)) is not None:
            yield sources, value
        elif expression.kind == _Expression.ConditionalOp:
            if_true, if_false = self._split(expression.conditions[0].expr)
            yield from self._values(expression.left, sources.within(if_true))
            yield from self._values(expression.right, sources.within(if_false))
        elif (symbol := _symbol(expression)) and symbol.hierarchicalPath not in self._following:
            self._following.add(symbol.hierarchicalPath)
            yield from self.values_of(symbol, sources)
            self._following.remove(symbol.hierarchicalPath)

    def _assignments(self, statement: Any, sources: _Sources) -> Iterator[tuple[_Sources, Any]]:
        if statement is None:
            return
        if statement.kind == _Statement.ExpressionStatement:
            if statement.expr.kind == _Expression.Assignment:
                yield sources, statement.expr
        elif statement.kind == _Statement.Conditional:
            if_true, if_false = self._split(statement.conditions[0].expr)
            yield from self._assignments(statement.ifTrue, sources.within(if_true))
            yield from self._assignments(statement.ifFalse, sources.within(if_false))
        elif statement.kind == _Statement.Case:
            for inner, where in self._branches(statement):
                yield from self._assignments(inner, sources.within(where))
        elif statement.kind == _Statement.List:
            for inner in statement.list:
                yield from self._assignments(inner, sources)
        else:
            inner = getattr(statement, "stmt", None) or getattr(statement, "body", None)
            yield from self._assignments(inner, sources)

    def _branches(self, case: Any) -> Iterator[tuple[Any, _Sources]]:
        is_on_the_state, left = self._is_register(case.expr), self.anywhere.states
        for item in case.items:
            values = left & {_constant(_bare(each)) for each in item.expressions}
            yield item.stmt, _Sources(values, True) if is_on_the_state else self.anywhere
            left -= values
        yield case.defaultCase, _Sources(left, True) if is_on_the_state else self.anywhere

    def _split(self, condition: Any) -> tuple[_Sources, _Sources]:
        """Where it may be true, and where it may be false."""
        condition = _bare(condition)
        if (value := _constant(condition)) is not None:
            nowhere = _Sources(frozenset(), True)
            return (self.anywhere, nowhere) if value else (nowhere, self.anywhere)
        if (net := _symbol(condition)) and net.kind == _ast.SymbolKind.Net and net.initializer:
            return self._split_net(net)
        if condition.kind == _Expression.UnaryOp and condition.op == _ast.UnaryOperator.LogicalNot:
            return self._split(condition.operand)[::-1]
        if condition.kind == _Expression.BinaryOp:
            return self._split_pair(condition.op, condition.left, condition.right)
        return self.anywhere, self.anywhere

    def _split_net(self, net: Any) -> tuple[_Sources, _Sources]:
        if net.hierarchicalPath in self._following:
            return self.anywhere, self.anywhere
        self._following.add(net.hierarchicalPath)
        found = self._split(net.initializer)
        self._following.remove(net.hierarchicalPath)
        return found

    def _split_pair(self, operator: Any, left: Any, right: Any) -> tuple[_Sources, _Sources]:
        if operator in (_Operator.LogicalAnd, _Operator.LogicalOr):
            first, second = self._split(left), self._split(right)
            if operator == _Operator.LogicalAnd:
                return first[0].within(second[0]), first[1].beside(second[1])
            return first[0].beside(second[0]), first[1].within(second[1])
        for one, other in ((left, right), (right, left)):
            value = _constant(_bare(other))
            if operator in (*_EQUALS, *_DIFFERS) and self._is_register(one) and value is not None:
                states = self.anywhere.states
                equal, unequal = _Sources(states & {value}, True), _Sources(states - {value})
                return (equal, unequal) if operator in _EQUALS else (unequal, equal)
        return self.anywhere, self.anywhere

    def _is_register(self, expression: Any) -> bool:
        return _same(_symbol(_bare(expression)), self._register)


def _bare(expression: Any) -> Any:
    while expression.kind == _Expression.Conversion:
        expression = expression.operand
    return expression


def _symbol(expression: Any) -> Any:
    return expression.symbol if expression.kind == _Expression.NamedValue else None


def _same(symbol: Any, other: Any) -> bool:
    return symbol is not None and symbol.hierarchicalPath == other.hierarchicalPath


def _constant(expression: Any) -> int | None:
    if expression.kind == _Expression.IntegerLiteral:
        return None if expression.value.hasUnknown else int(expression.value)
    return integer_value(_symbol(expression))
