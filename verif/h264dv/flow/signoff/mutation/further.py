"""The further faults: state that outlives its reset or its settings, and limits never reached.

A fault of a register follows the statement that writes it, and overrides that write.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from h264dv.flow.signoff.mutation.signals import Signals, Write, or_terms, signals_in, symbol_of
from h264dv.flow.signoff.mutation.sites import UNUSED, FurtherKind, Site
from h264dv.flow.signoff.mutation.tree import Tree, as_written, ast
from h264dv.flow.sim.harness import TOP

_Binary = ast.BinaryOperator
_ORDERS = {
    _Binary.LessThan: "<",
    _Binary.LessThanEqual: "<=",
    _Binary.GreaterThan: ">",
    _Binary.GreaterThanEqual: ">=",
}
_COMPARISONS = _ORDERS | {_Binary.Equality: "==", _Binary.Inequality: "!="}
_CLEARING_WORDS = {"clear", "clr", "drop", "erase", "flush", "invalidate", "restart", "stale"}
_RANGED_WORDS = {
    *("addr", "address", "base", "column", "cnt", "count", "height", "id", "idx", "index"),
    *("len", "length", "offset", "pointer", "ptr", "row", "size", "stride", "width", "x", "y"),
}
_AFFIXES = {"d", "i", "o", "q", "r", "m", "s", "ff", "in", "out", "reg", "next"}
_DIRECTIVE = re.compile(r"`(?:ifn?def|els|endif|include|define|undef)")  # these cannot be copied
_IN_RESET = f"{TOP}.any_reset"


class Change(NamedTuple):
    text: str
    replacement: str  # of an expression; for a statement, what follows it


Found = tuple[Site, list[Change]]


def find_further(tree: Tree) -> Iterator[Found]:
    """Once for each instance. A look-alike's site comes even where it has no change."""
    return _Finder(tree).find()


class _Finder:
    def __init__(self, tree: Tree) -> None:
        self._tree, self._signals = tree, Signals(tree)
        self._resets = {
            "a reset": _IN_RESET,
            "each reset after power-up": f"{_IN_RESET} && {TOP}.has_run",
        }
        self._registers: dict[Any, list[Any]] = defaultdict(list)  # by their scope
        self._counters: set[Any] = set()
        self._loads: Counter[Any] = Counter()
        for write in (each for writes in self._signals.processes for each in writes):
            self._note(write)

    def _note(self, write: Write) -> None:
        for symbol in filter(None, map(symbol_of, write.parts)):
            if symbol not in self._registers[_scope(symbol)]:
                self._registers[_scope(symbol)].append(symbol)
            self._loads[symbol] += not self._is_reset(write)
            for each in _nodes(write.right, ast.BinaryExpression):
                if each.op in (_Binary.Add, _Binary.Subtract) and symbol_of(each.left) is symbol:
                    self._counters.add(symbol)

    def find(self) -> Iterator[Found]:
        expressions = list(self._signals.assigned)
        for writes in self._signals.processes:
            for write in writes:
                yield from self._of_write(write, writes)
                expressions += [write.right, *(guard.condition for guard in write.guards)]
        for port, expression in self._signals.connections:
            yield from self._of_connection(port, as_written(expression))
            expressions.append(expression)
        for expression in dict.fromkeys(expressions):
            for name in _names_in(expression):
                yield from self._at(name, "lookalike", list(self._lookalikes(name)))
            for each in _nodes(expression, ast.BinaryExpression):
                yield from self._at(each, "limit", list(self._off_by_one(each)))

    def _of_write(self, write: Write, beside: Sequence[Write]) -> Iterator[Found]:
        left = self._text(write.left)
        parts = [self._text(each) for each in write.parts]
        delay = write.statement.expr.timingControl
        if not left or UNUSED in left or not all(parts) or (delay and not self._text(delay)):
            return
        gets = f"<= {self._text(delay)}" if delay else "<="
        keeps = {part: f"{part} {gets} {part} ;" for part in parts}
        if self._is_reset(write):
            changes = [
                Change(f"{part} keeps its value in {name}", f"if ({when}) {keeps[part]}")
                for part, (name, when) in product(parts, self._resets.items())
            ]
            changes += self._lost_resets(left, gets, beside)
            yield from self._at(write.statement, "reset", changes)
        else:
            yield from self._resets_within(write.right)
        changes = [
            Change(f"{part} is not {verb}", f"if (!{_IN_RESET}) {keeps[part]}")
            for part, verb in self._clears(write)
        ]
        yield from self._at(write.statement, "clear", changes)
        yield from self._at(write.statement, "limit", list(self._lost_top_bits(write, gets)))

    def _is_reset(self, write: Write) -> bool:
        levels = [(self._signals.level(each.condition), each.is_true) for each in write.guards]
        forced = [level == is_true for level, is_true in levels if level is not None]
        loop_variables = signals_in(write.left) - {e.getSymbolReference() for e in write.parts}
        return bool(forced) and all(forced) and signals_in(write.right) <= loop_variables

    def _lost_resets(self, left: str, gets: str, beside: Sequence[Write]) -> Iterator[Change]:
        """The register's enable, or its term that holds it, comes before its reset."""
        for other in beside:
            if self._text(other.left) != left or not other.is_plain or self._is_reset(other):
                continue
            own = [each for each in other.guards if self._signals.level(each.condition) is None]
            texts = [self._text(each.condition) for each in own]
            enables = [f"{'' if e.is_true else '!'}({t} )" for e, t in zip(own, texts, strict=True)]
            when = " && ".join([_IN_RESET, *enables])
            for value in map(self._text, or_terms(other.right)):
                if value and all(texts):
                    yield Change(f"loses to {value}", f"if ({when}) {left} {gets} {value} ;")

    def _resets_within(self, expression: Any) -> Iterator[Found]:
        for each in _nodes(expression, ast.ConditionalExpression):
            yield from self._reset_term(each.conditions[0].expr)
        for each in _nodes(expression, ast.BinaryExpression):
            if each.op not in (_Binary.LogicalAnd, _Binary.BinaryAnd):
                continue
            for term, rest in ((each.left, each.right), (each.right, each.left)):
                if self._signals.level(term) is False:
                    yield from self._reset_term(term)
                    whole, holds = self._text(each), list(map(self._text, or_terms(rest)))
                    changes = [
                        Change(f"loses to {hold}", f"({whole} ) || ({hold} )")
                        for hold in holds
                        if hold and len(holds) > 1 and each.type.bitWidth == 1
                    ]
                    yield from self._at(each, "reset", changes)

    def _reset_term(self, term: Any) -> Iterator[Found]:
        if (level := self._signals.level(term)) is not None:
            changes = [
                Change(f"misses {name}", f"{when} ? 1'b{int(not level)} : ({self._text(term)} )")
                for name, when in self._resets.items()
            ]
            yield from self._at(term, "reset", changes)

    def _clears(self, write: Write) -> Iterator[tuple[str, str]]:
        """Each part that the write clears or reloads, outside a reset."""
        levels = [(self._signals.level(e.condition, False), e.is_true) for e in write.guards]
        needs_reset = any(level not in (None, is_true) for level, is_true in levels)
        is_conditional = not write.is_plain or any(level is None for level, _ in levels)
        if needs_reset or not is_conditional:
            return
        for part, bits in self._bits_by_part(write):
            symbol = symbol_of(part)
            if set(bits) == {0}:
                yield self._text(part), "cleared"
            elif None in bits and self._loads[symbol] > 1 and symbol not in signals_in(write.right):
                yield self._text(part), "reloaded"

    def _lost_top_bits(self, write: Write, gets: str) -> Iterator[Change]:
        right = self._text(write.right)
        if not right or right.startswith(("'", "{<<", "{>>")):  # a pattern is no operand
            return
        ones = [f"{{{text} | ~{text} }}" for text in map(self._text, write.parts)]
        for n, (part, bits) in enumerate(self._bits_by_part(write)):
            if self._is_ranged(symbol_of(part)) and bits[-1] is None:
                mask = ", ".join([*ones[:n], f"{ones[n]} >> 1", *ones[n + 1 :]])
                statement = f"{self._text(write.left)} {gets} ({right} ) & $signed({{{mask}}});"
                yield Change(f"{self._text(part)} loses its top bit", statement)

    def _bits_by_part(self, write: Write) -> list[tuple[Any, list[int | None]]]:
        if not write.left.type.isIntegral:
            return []
        bits, parts = self._tree.bits(write.right), []
        for part in write.parts:
            width = part.type.bitWidth
            parts.append((part, bits[-width:]))
            bits = bits[:-width]
        return parts

    def _is_ranged(self, symbol: Any) -> bool:
        if symbol is None or not _is_vector(symbol.type):
            return False
        return symbol in self._counters or bool(_words(symbol.name) & _RANGED_WORDS)

    def _of_connection(self, port: Any, expression: Any) -> Iterator[Found]:
        if not (text := self._text(expression)) or not port.type.isIntegral:
            return
        if symbol_of(expression) is None:
            yield from self._reset_term(expression)
        if port.type.bitWidth == 1 and _words(port.name) & _CLEARING_WORDS:
            for term in or_terms(expression):
                if self._signals.level(term, False) is None and self._tree.constant(term) is None:
                    only_in_reset = f"{_IN_RESET} && ({self._text(term)} )"
                    change = Change(f"does not reach {port.name}", only_in_reset)
                    yield from self._at(term, "clear", [change])
        fits = _is_vector(expression.type) and expression.type.bitWidth == port.type.bitWidth
        if fits and self._is_ranged(port) and self._tree.bits(expression)[-1] is None:
            masked = f"({text} ) & $signed({{{{({text} ) | ~({text} )}} >> 1}})"
            change = Change(f"{port.name} loses its top bit", masked)
            yield from self._at(expression, "limit", [change])

    def _lookalikes(self, name: Any) -> Iterator[Change]:
        """A term of the wire itself, or a register: neither can close a loop of logic."""
        symbol = name.symbol
        if self._text(name) != symbol.name:
            return
        others = []
        if (
            symbol in self._signals.wires
            and len(terms := or_terms(self._signals.wires[symbol])) > 1
        ):
            others = list(filter(None, map(symbol_of, terms)))
        elif _is_vector(symbol.type):
            registers = self._registers[_scope(symbol)]
            others = [each for each in registers if _words(each.name) & _words(symbol.name)]
        for other in others:
            is_alike = other != symbol and other.type.isEquivalent(symbol.type)
            is_known = other.location.buffer == name.sourceRange.start.buffer
            is_known &= other.location.offset < name.sourceRange.start.offset
            if is_alike and is_known and _scope(other) == _scope(symbol):
                yield Change(f"{other.name} in its place", other.name)

    def _off_by_one(self, node: Any) -> Iterator[Change]:
        if node.op not in _COMPARISONS or not _is_vector(node.left.type):
            return
        left, right = self._text(node.left), self._text(node.right)
        is_limit = node.op in _ORDERS or signals_in(node.left) & self._counters
        if is_limit and left and right and self._tree.constant(node) is None:
            for name, sign in (("more", "+"), ("less", "-")):
                moved = f"({left} ) {_COMPARISONS[node.op]} ({right} ) {sign} 2'sd1"
                yield Change(f"the limit is one {name}", moved)

    def _text(self, node: Any) -> str:
        """Empty for what cannot be copied, or is a port's connection by its name alone."""
        if not (place := self._tree.place(node)):
            return ""
        text, span = self._tree.texts[place[0]], place[1]
        own = text[slice(*span)]
        is_implicit = own.startswith((".", "*")) or _follows_a_dot(text, span.start)
        return "" if is_implicit or _DIRECTIVE.search(own) else own

    def _at(self, node: Any, kind: FurtherKind, changes: list[Change]) -> Iterator[Found]:
        is_wanted = changes or kind == "lookalike"
        if is_wanted and (place := self._tree.place(node)) and self._text(node):
            yield Site(*place, kind), changes


def _nodes(expression: Any, kind: type) -> list[Any]:
    found = []

    def note(node: Any) -> Any:
        if isinstance(node, kind):
            found.append(node)
        is_call = isinstance(node, ast.CallExpression)  # an argument may have to be a name
        return ast.VisitAction.Skip if is_call else ast.VisitAction.Advance

    expression.visit(note)
    return found


def _names_in(expression: Any) -> list[Any]:
    """Those that an expression could stand for: one cannot be followed by a select."""
    selects = ast.ElementSelectExpression, ast.RangeSelectExpression, ast.MemberAccessExpression
    selected = [each.value for kind in selects for each in _nodes(expression, kind)]
    names = _nodes(expression, ast.NamedValueExpression)
    return [each for each in names if symbol_of(each) is not None and each not in selected]


def _follows_a_dot(text: str, at: int) -> bool:
    return text[text.rfind("\n", 0, at) + 1 : at].rstrip().endswith(".")


def _is_vector(kind: Any) -> bool:
    return bool(kind.isSimpleBitVector and kind.bitWidth > 1)


def _scope(symbol: Any) -> str:
    return str(symbol.hierarchicalPath.rpartition(".")[0])


def _words(name: str) -> set[str]:
    return {word.lower() for word in re.split(r"_|(?<=[a-z])(?=[A-Z])", name) if word} - _AFFIXES
