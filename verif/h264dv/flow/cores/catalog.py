"""Finds the cores, ours and a user's, and checks that each core.toml makes sense."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.additions import NO_ADDITIONS, Additions
from h264dv.flow.cores.core_file import Commands, CoreFile, Feature, Limits, Run, read_core_file
from h264dv.flow.cores.data_files import data_by_name
from h264dv.flow.cores.layout import lay_out
from h264dv.flow.cores.plain_tests import plain_tests_in
from h264dv.flow.host.paths import BENCHES_DIR, HDL_DIR
from h264model.errors import InputError

CORE_FILE = "core.toml"


@dataclass(frozen=True)
class Core:
    """A core.toml with its paths resolved and its defaults filled in."""

    name: str
    path: Path
    spec: CoreFile
    sources: list[Path]
    includes: list[Path]
    bench: Path
    data: dict[Path, Path]  # the name under which the RTL opens a file -> the file
    headers: list[Path]  # what the sources include, under any `ifdef, or name by its whole path
    controls: list[Path]  # Verilator's .vlt files
    lists: list[Path]  # the .f files
    hdl: Path  # what $HDL stands for
    plain_tests: dict[str, Path]  # the file of each plain cocotb test
    additions: Additions

    @property
    def files(self) -> list[Path]:
        """All that is known to be an input before a job runs."""
        hdl = [*self.lists, *self.controls, *self.sources, *self.headers]
        benches = [self.bench, *self.plain_tests.values()]
        maps = [f for each in self.spec.interfaces.values() for f in each.files(self.path.parent)]
        return list(dict.fromkeys([self.path, *benches, *hdl, *maps, *self.data.values()]))

    @property
    def has_kit_tests(self) -> bool:
        return any(test not in self.plain_tests for test in self.tests)

    @property
    def is_ours(self) -> bool:
        return self.path.is_relative_to(BENCHES_DIR)

    @property
    def tests(self) -> list[str]:
        return list(dict.fromkeys(test for each in self.spec.testplan for test in each.tests))

    @property
    def coverpoints(self) -> list[str]:
        return [name for feature in self.spec.testplan for name in feature.coverpoints]

    @property
    def defines(self) -> list[str]:
        """NAME=VALUE; `true` defines a bare name and `false` leaves it undefined."""
        items = ((name, value) for name, value in self.spec.defines.items() if value is not False)
        return [name if value is True else f"{name}={value}" for name, value in items]

    @property
    def compile_flags(self) -> list[str]:
        return [*(f"-I{folder}" for folder in self.includes), *(f"-D{d}" for d in self.defines)]


def load_cores(
    names: Sequence[str] = (),
    hdl: Path | None = None,
    user_dirs: Sequence[Path] = (),
    additions: Additions = NO_ADDITIONS,
) -> list[Core]:
    """The named cores, or all."""
    if hdl is not None and not hdl.is_dir():
        raise InputError(f"{hdl}: not a folder; --hdl takes an edited copy of hdl/")
    additions.check()
    found: dict[str, tuple[Path, CoreFile]] = {}
    for path in dict.fromkeys(p for each in [BENCHES_DIR, *user_dirs] for p in _core_files(each)):
        spec = read_core_file(path)
        name = spec.name or path.parent.name
        if name in found:
            raise InputError(f"{path}: the name {name} is taken by {found[name][0]}")
        found[name] = path, spec
    require_known("core", names, found)
    root = (hdl or HDL_DIR).resolve()
    cores = [
        _resolve(name, *found[name], root, additions) for name in dict.fromkeys(names or found)
    ]
    if hdl and not any(map(_reads_hdl, cores)):
        raise InputError(f"{hdl}: no chosen core has a source under $HDL, so --hdl has no effect")
    return cores


def our_names() -> list[str]:
    return [file.parent.name for file in _core_files(BENCHES_DIR)]


def reload(core: Core) -> Core:
    """As its files are now."""
    return _resolve(core.name, core.path, read_core_file(core.path), core.hdl, core.additions)


def _reads_hdl(core: Core) -> bool:
    entries = [*core.spec.sources, *core.spec.includes]
    by_a_list = core.lists and any(folder.is_relative_to(core.hdl) for folder in core.includes)
    return bool(by_a_list) or any(entry.startswith("$HDL") for entry in entries)


def require_known(kind: str, names: Iterable[str], known: Iterable[str], where: str = "") -> None:
    known = list(dict.fromkeys(known))
    for name in names:
        if name not in known:
            raise InputError(f"{where}no {kind} named {name!r}; there are: {', '.join(known)}")


def _core_files(place: Path) -> list[Path]:
    folder = place.parent if place.name == CORE_FILE else place
    own = folder / CORE_FILE
    files = [own] if own.is_file() else sorted(folder.glob(f"*/{CORE_FILE}"))
    if not files:
        raise InputError(f"{place}: no {CORE_FILE} in it or in its folders")
    return [file.absolute().parent.resolve() / CORE_FILE for file in files]


def _resolve(name: str, path: Path, spec: CoreFile, hdl: Path, additions: Additions) -> Core:
    bench_path = path
    if not spec.bench.endswith(".py"):
        ours = {file.parent.name: file for file in _core_files(BENCHES_DIR)}
        require_known("bench of ours", [spec.bench], ours, f"{path}: ")
        bench_path = ours[spec.bench]
        spec = _borrow_bench(path, spec, read_core_file(bench_path), bench_path.parent)
    bench = bench_path.parent / spec.bench
    plain_tests = _plain_tests(path, [bench, *(path.parent / each for each in spec.cocotb_tests)])
    if plain_tests and not spec.testplan:
        planned = [Feature(feature=name, tests=[name]) for name in plain_tests]
        spec = spec.model_copy(update={"testplan": planned})
    if not spec.testplan:
        raise InputError(f"{path}: no [[testplan]], so no test would run")
    if not spec.runs:
        first_test = spec.testplan[0].tests[:1]
        runs = [Run(), Run(on=["icarus/pins"], tests=first_test)]
        spec = spec.model_copy(update={"runs": runs})

    layout = lay_out(spec, path, hdl, additions)
    core = Core(
        name=name,
        path=path,
        spec=spec.model_copy(update={"defines": layout.defines | spec.defines | additions.macros}),
        sources=layout.sources,
        includes=layout.includes,
        bench=bench,
        data=data_by_name(spec.data, path, hdl, [*layout.sources, *layout.headers]),
        headers=layout.headers,
        controls=layout.controls,
        lists=layout.lists,
        hdl=hdl,
        plain_tests=plain_tests,
        additions=additions,
    )
    for run in spec.runs:
        where = f"{path}: [[runs]]: "
        require_known("config", run.configs or [], spec.configs, where)
        require_known("planned test", [*(run.tests or []), *run.except_tests], core.tests, where)
    wanted = [pattern.test for pattern in spec.vectors]
    require_known("planned test", wanted, core.tests, f"{path}: [[vectors]]: ")
    for test in core.tests:
        if not any(test in run.tests_among(core.tests) for run in spec.runs):
            raise InputError(f"{path}: the planned test {test} is in no entry of [[runs]]")
    return core


def _plain_tests(path: Path, files: list[Path]) -> dict[str, Path]:
    """The first file is the bench."""
    found: dict[str, Path] = {}
    for number, file in enumerate(dict.fromkeys(files)):
        if not file.is_file():
            noun = "file of cocotb tests" if number else "bench"
            raise InputError(f"{path}: the {noun} {file.name} does not exist")
        names = plain_tests_in(file)
        if number and not names:
            raise InputError(f"{file}: no test in it has @cocotb.test")
        for name in names:
            if not (name.isidentifier() and name.isascii()):
                raise InputError(f"{file}: the test {name!r} needs a name of letters and digits")
            if found.setdefault(name, file) != file:
                raise InputError(f"{file}: the test {name} is in {found[name]} too")
    return found


def _borrow_bench(path: Path, spec: CoreFile, lender: CoreFile, folder: Path) -> CoreFile:
    tables = {}
    for section, wanted in lender.tables.items():
        own = spec.tables[section] or wanted
        shapes = {name: each.shape for name, each in wanted.items()}
        if wanted and {name: each.shape for name, each in own.items()} != shapes:
            listed = ", ".join(f"{name} ({shape})" for name, shape in shapes.items())
            raise InputError(f"{path}: the bench {spec.bench} needs the {section} {listed}")
        tables[section] = {
            name: each.borrowing(wanted[name], path.parent, folder) for name, each in own.items()
        }
    return spec.model_copy(
        update={
            **tables,
            "bench": lender.bench,
            "testplan": spec.testplan or lender.testplan,
            "commands": lender.commands if spec.commands == Commands() else spec.commands,
            "limits": lender.limits if spec.limits == Limits() else spec.limits,
        }
    )
