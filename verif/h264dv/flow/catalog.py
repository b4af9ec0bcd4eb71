"""Finds the cores, ours and a user's, and checks that each core.toml makes sense."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.core_file import Commands, CoreFile, Limits, Run, read_core_file
from h264dv.flow.data_files import data_by_name
from h264dv.flow.layout import lay_out
from h264dv.flow.paths import BENCHES_DIR, HDL_DIR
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

    @property
    def files(self) -> list[Path]:
        """All that is known to be an input before a job runs."""
        hdl = [*self.lists, *self.controls, *self.sources, *self.headers]
        return list(dict.fromkeys([self.path, self.bench, *hdl, *self.data.values()]))

    @property
    def is_ours(self) -> bool:
        return self.path.is_relative_to(BENCHES_DIR)

    @property
    def tests(self) -> list[str]:
        return list(dict.fromkeys(test for each in self.spec.testplan for test in each.tests))

    @property
    def defines(self) -> list[str]:
        """NAME=VALUE; `true` defines a bare name and `false` leaves it undefined."""
        items = ((name, value) for name, value in self.spec.defines.items() if value is not False)
        return [name if value is True else f"{name}={value}" for name, value in items]

    @property
    def compile_flags(self) -> list[str]:
        return [*(f"-I{folder}" for folder in self.includes), *(f"-D{d}" for d in self.defines)]


def load_cores(
    names: Sequence[str] = (), hdl: Path | None = None, user_dirs: Sequence[Path] = ()
) -> list[Core]:
    """The named cores, or all."""
    if hdl is not None and not hdl.is_dir():
        raise InputError(f"{hdl}: not a folder; --hdl takes an edited copy of hdl/")
    found: dict[str, tuple[Path, CoreFile]] = {}
    for path in dict.fromkeys(p for each in [BENCHES_DIR, *user_dirs] for p in _core_files(each)):
        spec = read_core_file(path)
        name = spec.name or path.parent.name
        if name in found:
            raise InputError(f"{path}: the name {name} is taken by {found[name][0]}")
        found[name] = path, spec
    require_known("core", names, found)
    root = (hdl or HDL_DIR).resolve()
    cores = [_resolve(name, *found[name], root) for name in dict.fromkeys(names or found)]
    if hdl and not any(map(_reads_hdl, cores)):
        raise InputError(f"{hdl}: no chosen core has a source under $HDL, so --hdl has no effect")
    return cores


def reload(core: Core) -> Core:
    """As its files are now."""
    return _resolve(core.name, core.path, read_core_file(core.path), core.hdl)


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


def _resolve(name: str, path: Path, spec: CoreFile, hdl: Path) -> Core:
    bench_path = path
    if not spec.bench.endswith(".py"):
        ours = {file.parent.name: file for file in _core_files(BENCHES_DIR)}
        require_known("bench of ours", [spec.bench], ours, f"{path}: ")
        bench_path = ours[spec.bench]
        spec = _borrow_bench(path, spec, read_core_file(bench_path))
    bench = bench_path.parent / spec.bench
    if not bench.is_file():
        raise InputError(f"{path}: the bench {spec.bench} does not exist")
    try:
        compile(bench.read_bytes(), bench, "exec")
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{bench}: {error}") from None
    if not spec.testplan:
        raise InputError(f"{path}: no [[testplan]], so no test would run")
    if not spec.runs:
        first_test = spec.testplan[0].tests[:1]
        runs = [Run(), Run(on=["icarus/pins"], tests=first_test)]
        spec = spec.model_copy(update={"runs": runs})

    layout = lay_out(spec, path, hdl)
    core = Core(
        name=name,
        path=path,
        spec=spec.model_copy(update={"defines": layout.defines | spec.defines}),
        sources=layout.sources,
        includes=layout.includes,
        bench=bench,
        data=data_by_name(spec.data, path, hdl, [*layout.sources, *layout.headers]),
        headers=layout.headers,
        controls=layout.controls,
        lists=layout.lists,
        hdl=hdl,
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


def _borrow_bench(path: Path, spec: CoreFile, lender: CoreFile) -> CoreFile:
    streams = spec.streams or lender.streams
    wanted = {name: stream.direction for name, stream in lender.streams.items()}
    if {name: stream.direction for name, stream in streams.items()} != wanted:
        listed = ", ".join(f"{name} ({direction})" for name, direction in wanted.items())
        raise InputError(f"{path}: the bench {spec.bench} needs the streams {listed}")
    buses = spec.buses or lender.buses
    kinds = {name: bus.kind for name, bus in lender.buses.items()}
    if {name: bus.kind for name, bus in buses.items()} != kinds:
        listed = ", ".join(f"{name} ({kind})" for name, kind in kinds.items()) or "none"
        raise InputError(f"{path}: the bench {spec.bench} needs the buses {listed}")
    return spec.model_copy(
        update={
            "buses": buses,
            "bench": lender.bench,
            "streams": streams,
            "testplan": spec.testplan or lender.testplan,
            "commands": lender.commands if spec.commands == Commands() else spec.commands,
            "limits": lender.limits if spec.limits == Limits() else spec.limits,
        }
    )
