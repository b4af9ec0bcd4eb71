"""Has pytest rewrite the `assert`s of a bench and of its modules, so that they tell their values.

cocotb would do that by file name, which takes in numpy too and triples the start-up.
"""

import ast
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType

from _pytest.assertion.rewrite import rewrite_asserts

from h264dv.installed import is_installed


class ExplainingLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType | None:
        """From the source each time: cached byte code would lack the rewriting, or pass it on."""
        source = self.get_data(self.path)
        # numba cannot compile what pytest makes of an assert.
        if b"assert" not in source or b"numba" in source:
            return super().get_code(fullname)
        tree = ast.parse(source, self.path)
        rewrite_asserts(tree, source, self.path)
        return compile(tree, self.path, "exec", dont_inherit=True)


class _Finder(PathFinder):
    @classmethod
    def find_spec(
        cls, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = super().find_spec(fullname, path, target)
        is_ours = fullname.partition(".")[0] in ("h264dv", "h264model")
        is_source = spec and type(spec.loader) is SourceFileLoader
        if spec and is_source and not is_ours and not is_installed(str(spec.origin)):
            spec.loader = ExplainingLoader(fullname, str(spec.origin))
        return spec


def explain_asserts_of_imports() -> None:
    sys.meta_path[sys.meta_path.index(PathFinder)] = _Finder
