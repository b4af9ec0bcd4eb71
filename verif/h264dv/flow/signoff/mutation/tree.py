"""An elaborated design: its constants, and where its parts stand in the sources."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pyslang

from h264dv.flow.cores.design import Design, compilation_of

_slang: Any = pyslang  # its stubs do not describe the submodules
ast = _slang.ast
BYTES_AS_TEXT = "latin-1"  # so that offsets hold, and comments survive in any encoding


class Span(NamedTuple):
    """Of bytes."""

    start: int
    end: int


class Tree:
    def __init__(self, design: Design, texts: Mapping[Path, str]) -> None:
        self.design, self.texts = design, texts
        self._compilation = compilation_of(design)
        self.root, self.files = self._compilation.getRoot(), self._compilation.sourceManager

    def constant(self, expression: Any) -> int | None:
        value = expression.eval(ast.EvalContext(self.root)).value
        return int(value) if isinstance(value, _slang.SVInt) and not value.hasUnknown else None

    def bits(self, node: Any) -> list[int | None]:
        """The lowest first; None for each that is not constant."""
        width = node.type.bitWidth
        if (value := self.constant(node)) is not None:
            return [value >> n & 1 for n in range(width)]
        if isinstance(node, ast.ConcatenationExpression):
            return [bit for part in reversed(node.operands) for bit in self.bits(part)]
        if isinstance(node, ast.ConversionExpression) and not node.operand.type.isSigned:
            return [*self.bits(node.operand), *[0] * width][:width]
        if isinstance(node, ast.ConditionalExpression):
            arms = self.bits(node.left), self.bits(node.right)
            if (fixed := self.constant(node.conditions[0].expr)) is not None:
                return arms[not fixed]
            return [a if a == b else None for a, b in zip(*arms, strict=True)]
        return [None] * width

    def place(self, node: Any) -> tuple[Path, Span] | None:
        """None for what a macro or an included file holds."""
        if (syntax := syntax_of(node)) is None or not (span := self.span(syntax.sourceRange)):
            return None
        file = Path(self.files.getFullPath(syntax.sourceRange.start.buffer))
        return (file, span) if file in self.texts else None

    def span(self, where: Any) -> Span | None:
        in_file = all(map(self.files.isFileLoc, (where.start, where.end)))
        whole = in_file and where.start.buffer == where.end.buffer
        return Span(where.start.offset, where.end.offset) if whole else None


def as_written(node: Any) -> Any:
    while isinstance(node, ast.ConversionExpression) and node.isImplicit:
        node = node.operand
    return node


def syntax_of(node: Any) -> Any:
    syntax = as_written(node).syntax
    while syntax is not None and syntax.kind == _slang.syntax.SyntaxKind.ParenthesizedExpression:
        syntax = syntax.expression
    return syntax
