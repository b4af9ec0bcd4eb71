"""From the entries of a core.toml to its files: each once, in an order that compiles."""

import filecmp
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from glob import glob
from pathlib import Path

from h264dv.flow.cores.additions import NO_ADDITIONS, Additions
from h264dv.flow.cores.core_file import CoreFile
from h264dv.flow.cores.file_list import LIST_SUFFIXES, read_file_list
from h264dv.flow.cores.outline import Outline, outline
from h264dv.flow.host.paths import build_dir
from h264model.errors import InputError


@dataclass
class Layout:
    sources: list[Path] = field(default_factory=list)
    includes: list[Path] = field(default_factory=list)
    headers: list[Path] = field(default_factory=list)  # what the sources include or name
    controls: list[Path] = field(default_factory=list)  # Verilator's .vlt files
    lists: list[Path] = field(default_factory=list)
    defines: dict[str, str | bool] = field(default_factory=dict)  # from the lists


def matches(entry: str, core_file: Path, hdl: Path) -> list[Path]:
    """A path from the core.toml's folder, or from hdl/ after `$HDL/`; it may hold a `*`."""
    relative = entry.replace("\\", "/").removeprefix("$HDL/")
    base = hdl if entry.startswith("$HDL") else core_file.parent
    path = base / Path(relative).expanduser()
    if path.exists():
        return [path]
    # Unlike pathlib, glob skips the hidden files that editors leave with the same ending.
    names = sorted(glob(relative, root_dir=base, recursive=True))  # noqa: PTH207
    generated = tuple(f"{build_dir() / name}/" for name in ("runs", "cache", "vectors"))
    found = [
        base / name for name in names if not os.path.realpath(base / name).startswith(generated)
    ]
    if not found:
        raise InputError(f"{path}: not found, but {core_file} lists it")
    return found


def expand(entry: str, core_file: Path, hdl: Path) -> list[Path]:
    return [Path(os.path.realpath(path)) for path in matches(entry, core_file, hdl)]


def lay_out(
    spec: CoreFile, core_file: Path, hdl: Path, additions: Additions = NO_ADDITIONS
) -> Layout:
    layout = Layout()
    layout.includes = [each for entry in spec.includes for each in expand(entry, core_file, hdl)]
    groups: list[list[Path]] = []  # within a group, only the names gave the order
    libraries: list[Path] = []

    def groups_of(files: list[Path], base: Path) -> Iterator[list[Path]]:
        for path in (each for each in files if each.suffix in LIST_SUFFIXES):
            listed = read_file_list(path, base, hdl)
            yield from ([source] for source in listed.sources)
            libraries.extend(listed.libraries)
            layout.lists += listed.lists
            layout.includes += listed.includes
            layout.defines |= listed.defines
        yield [each for each in files if each.suffix not in LIST_SUFFIXES]

    for entry in spec.sources:
        groups += groups_of(expand(entry, core_file, hdl), core_file.parent)
    added = [group for file in additions.sources for group in groups_of([file], file.parent)]
    groups = [*added, *_without_replaced(groups, added)]
    layout.includes = [*additions.includes, *layout.includes]
    named = list(dict.fromkeys(file for group in groups for file in group))
    for file in named:
        if not file.is_file():
            raise InputError(f"{file}: not a file, but {core_file} lists it as a source")
    layout.controls = [file for file in named if file.suffix == ".vlt"]
    outlines = {file: outline(file) for file in named if file.suffix != ".vlt"}
    if not outlines:
        raise InputError(f"{core_file}: `sources` names no HDL file")
    from_libraries = _add_library_modules(outlines, spec.top, libraries)

    search = _IncludeSearch(layout.includes, outlines)
    layout.includes, layout.headers = search.folders, search.headers
    ordered = []
    for group in [*groups, from_libraries]:
        files = [file for file in group if file in outlines]
        if len(files) > 1:
            files = [file for file in files if not search.is_fragment(file)]
            _require_one_setting(files, outlines)
        ordered += sorted(files, key=lambda file: _rank(outlines[file]))
    layout.sources = _providers_first(list(dict.fromkeys(ordered)), search)
    return layout


def _without_replaced(groups: list[list[Path]], added: list[list[Path]]) -> list[list[Path]]:
    """A file that has further modules stays, and is refused for those that stand twice."""

    def modules_in(file: Path) -> frozenset[str]:
        return outline(file).modules if added and file.is_file() else frozenset()

    new = set(_union(modules_in(file) for group in added for file in group))
    return [[f for f in group if not (modules_in(f) and modules_in(f) <= new)] for group in groups]


def with_headers(files: list[Path], includes: list[Path]) -> list[Path]:
    search = _IncludeSearch(includes, {file: outline(file) for file in files})
    return [*files, *search.headers]


def _rank(file: Outline) -> int:
    """Files of macros and declarations go first, and those that would hinder others last."""
    if not file.modules and (file.provides or file.has_code):
        return 0
    return 2 if file.forbids_implicit_nets and not file.provides else 1


def _add_library_modules(
    outlines: dict[Path, Outline], top: str, folders: list[Path]
) -> list[Path]:
    """The files in `-y` folders that are named like a module which no source defines."""
    offered: dict[str, Path] = {}
    for folder in filter(Path.is_dir, folders):
        for file in sorted(folder.iterdir()):
            if file.suffix in (".v", ".sv") and file.is_file():
                offered.setdefault(file.stem, file.resolve())
    added: list[Path] = []
    while True:
        defined = {name for each in outlines.values() for name in each.modules}
        used = {top}.union(*(each.words for each in outlines.values()))
        wanted = {offered[name] for name in (used - defined) & offered.keys()} - outlines.keys()
        if not wanted:
            return added
        added += sorted(wanted)
        outlines |= {file: outline(file) for file in sorted(wanted)}


class _IncludeSearch:
    """Follows each `include as the simulators do: the first folder that has the name counts."""

    def __init__(self, listed: list[Path], sources: dict[Path, Outline]) -> None:
        self.folders = list(dict.fromkeys([*listed, *(file.parent for file in sources)]))
        self.outlines = dict(sources)
        self._listed = listed
        self._included: dict[Path, list[Path]] = {}
        named: list[Path] = []
        waiting = list(sources)
        for file in waiting:
            own = self.outlines[file]
            self._included[file] = [h for name in own.includes for h in self._find(name, file)]
            by_macro = [h for name in own.named_headers for h in self._candidates(name)[:1]]
            named += map(Path, filter(os.path.isfile, own.absolute_names))
            for header in [*self._included[file], *by_macro]:
                if header not in self.outlines:
                    self.outlines[header] = outline(header)
                    waiting.append(header)
        self._all_included = {header for each in self._included.values() for header in each}
        others = [file for file in waiting if file in self._all_included or file not in sources]
        self.headers = list(dict.fromkeys([*others, *named]))

    def is_fragment(self, file: Path) -> bool:
        """Another file includes it, and it would not bear being read on its own as well."""
        own = self.outlines[file]
        return file in self._all_included and own.has_code and not own.is_guarded

    def with_headers(self, file: Path) -> list[Outline]:
        reached = [file]
        for each in reached:
            reached += [header for header in self._included[each] if header not in reached]
        return [self.outlines[each] for each in reached]

    def _candidates(self, name: str) -> list[Path]:
        places = filter(os.path.isfile, (folder / name for folder in self.folders))
        return list(dict.fromkeys(place.resolve() for place in places))

    def _find(self, name: str, includer: Path) -> list[Path]:
        found = self._candidates(name)
        if len(found) > 1 and not any((folder / name).is_file() for folder in self._listed):
            beside = (includer.parent / name).resolve()
            for other in [beside] if beside in found else found:
                if not filecmp.cmp(found[0], other, shallow=False):
                    raise InputError(
                        f'{includer}: `include "{name}" could be {found[0]} or {other}; '
                        "rename one, or name its folder under `includes`"
                    )
        return found[:1]


def _require_one_setting(group: list[Path], outlines: dict[Path, Outline]) -> None:
    """Of two files of macros, such as an edit and its backup, the name would pick the winner."""
    first: dict[str, Path] = {}
    for file in (each for each in group if not outlines[each].modules):
        for name in sorted(outlines[file].settings):
            if not filecmp.cmp(first.setdefault(name, file), file, shallow=False):
                raise InputError(
                    f"{file}: defines the macro {name}, and so does {first[name]}; "
                    "remove one, or list the sources by name"
                )


def _providers_first(files: list[Path], search: _IncludeSearch) -> list[Path]:
    """Keeps the order, but moves a package or a macro ahead of the first file that needs it."""
    texts = {file: search.with_headers(file) for file in files}
    providers: dict[str, list[Path]] = defaultdict(list)
    for file in files:
        for name in _union(each.provides for each in texts[file]):
            providers[name].append(file)
    begun: set[Path] = set()

    def placed(file: Path) -> Iterator[Path]:
        if file not in begun:
            begun.add(file)
            for name in _union(each.needs for each in texts[file]):
                if name in providers and begun.isdisjoint(providers[name]):
                    yield from placed(providers[name][0])
            yield file

    return [each for file in files for each in placed(file)]


def _union(sets: Iterable[frozenset[str]]) -> list[str]:
    return sorted(frozenset[str]().union(*sets))
