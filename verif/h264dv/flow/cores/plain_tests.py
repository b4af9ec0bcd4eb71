"""Finds a user's plain cocotb tests in the text of a file: only a simulator can import it."""

import ast
from pathlib import Path

from h264model.errors import InputError


def plain_tests_in(path: Path) -> list[str]:
    """Refuses a file that is not Python."""
    try:
        module = ast.parse(path.read_bytes(), path)
        compile(module, path, "exec")
    except (SyntaxError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    decorators = {f"{library}.test" for library in ("cocotb", "pyuvm")} | {"cocotb.parametrize"}
    for node in ast.walk(module):
        if isinstance(node, ast.ImportFrom):
            names = (each for each in node.names if f"{node.module}.{each.name}" in decorators)
            decorators |= {each.asname or each.name for each in names}
    definitions = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef
    return [
        name
        for node in module.body
        if isinstance(node, definitions) and (name := _test_name(node, decorators))
    ]


def _test_name(
    node: ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef, decorators: set[str]
) -> str | None:
    calls = (d if isinstance(d, ast.Call) else ast.Call(d, [], []) for d in node.decorator_list)
    marks = [call for call in calls if ast.unparse(call.func) in decorators]
    for word in (word for call in marks for word in call.keywords):
        if word.arg == "name" and isinstance(word.value, ast.Constant):
            return str(word.value.value)
    return node.name if marks else None
