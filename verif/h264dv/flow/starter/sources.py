"""Finds the top module of a file, and the files beside it that the module needs."""

import glob
import re
from collections.abc import Sequence
from pathlib import Path

from h264dv.flow.cores.outline import STRING_OR_COMMENT, outline
from h264model.errors import InputError

_LARGEST_FILE = 1 << 26
_SUFFIXES = ".v", ".sv"
_INSTANCE = re.compile(rb"\b(\w++)(?=\s*+#|\s++\w++\s*+[\[(])")


def top_module(file: Path, named: str | None) -> str:
    if not file.is_file():
        raise InputError(f"{file}: no such file")
    if file.stat().st_size > _LARGEST_FILE:
        raise InputError(f"{file}: past the limit of 64 MiB")
    modules = sorted(outline(file).modules)
    if not modules:
        raise InputError(f"{file}: no module in it")
    if named in modules or (not named and len(modules) == 1):
        return named or modules[0]
    if not named and file.stem in modules:
        return file.stem
    raise InputError(f"{file}: name the top module with --top; there are: {', '.join(modules)}")


def needed_sources(files: Sequence[Path]) -> list[Path]:
    """These, and each file in their folders that has a module or a package which they use."""
    for file in files:
        if not file.is_file():
            raise InputError(f"{file}: no such file")
    chosen = list(dict.fromkeys(file.resolve() for file in files))
    folders = dict.fromkeys(file.parent for file in chosen)
    beside = [path for folder in folders for path in sorted(folder.iterdir())]
    candidates = [p for p in beside if p.suffix in _SUFFIXES and p.is_file() and p not in chosen]
    # Of a file and its backup, that one comes first which is named after its module.
    candidates.sort(key=lambda path: path.stem not in outline(path).modules)
    defined = {name for file in chosen for name in _definitions(file)}
    for file in chosen:  # it grows
        used = _instantiated(file) | outline(file).needs
        for path in candidates:
            if (offered := _definitions(path)) & used - defined:
                chosen.append(path)
                defined |= offered
    return chosen


def nearby(sources: Sequence[Path], *names: str) -> Path | None:
    """The one file of such a name in the folders below or beside those of the sources."""
    folders = dict.fromkeys(place for file in sources for place in file.parents[:2])
    found = {
        path.resolve()
        for folder in folders
        for name in names
        for path in folder.glob(f"*/{glob.escape(name)}")
    }
    return found.pop() if len(found) == 1 else None


def include_folders(sources: Sequence[Path]) -> list[Path]:
    """For the headers that lie beside no source."""
    names = {name for file in sources for name in outline(file).includes if Path(name).name == name}
    missing = (n for n in sorted(names) if not any(f.with_name(n).exists() for f in sources))
    return list(dict.fromkeys(path.parent for n in missing if (path := nearby(sources, n))))


def _instantiated(file: Path) -> set[str]:
    """A signal may be named like a module."""
    code = STRING_OR_COMMENT.sub(b" ", file.read_bytes())
    return {name.decode() for name in _INSTANCE.findall(code)}


def _definitions(file: Path) -> set[str]:
    found = outline(file)
    return {*found.modules, *(name for name in found.provides if name.endswith("::"))}
