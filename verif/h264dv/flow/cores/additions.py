"""Sources, include folders and macros that a user gives beside those of a core.toml."""

import re
from dataclasses import dataclass
from pathlib import Path

from h264model.errors import InputError

_DEFINE = re.compile(r"([A-Za-z_]\w*)(?:=(.*))?", re.ASCII)


@dataclass(frozen=True)
class Additions:
    sources: tuple[Path, ...] = ()  # each takes the place of the files whose modules it defines
    includes: tuple[Path, ...] = ()
    defines: tuple[str, ...] = ()  # NAME or NAME=VALUE

    def check(self) -> None:
        for source in self.sources:
            if not source.is_file():
                raise InputError(f"{source}: no such file; --source takes HDL, or a .f list")
        for folder in self.includes:
            if not folder.is_dir():
                raise InputError(f"{folder}: not a folder; --include takes one")
        for define in self.defines:
            if not _DEFINE.fullmatch(define):
                raise InputError(f"--define {define}: write NAME, or NAME=VALUE")

    @property
    def macros(self) -> dict[str, str | bool]:
        parts = (define.partition("=") for define in self.defines)
        return {name: value if has_value else True for name, has_value, value in parts}

    @property
    def words(self) -> list[str]:
        """As options."""
        words = [f"--source={source}" for source in self.sources]
        words += [f"--include={folder}" for folder in self.includes]
        return words + [f"--define={define}" for define in self.defines]


NO_ADDITIONS = Additions()
