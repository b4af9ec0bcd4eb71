"""Writes the first core.toml and bench of a core."""

import glob
import os
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from h264dv.flow.cores.catalog import CORE_FILE, Core, load_cores, our_names
from h264dv.flow.cores.core_file import CORE_FORMAT
from h264dv.flow.cores.design import UnknownModuleError, elaborate, ports_of
from h264dv.flow.sim.harness import template
from h264dv.flow.starter.guess import guess_tables
from h264dv.flow.starter.sources import include_folders, nearby, needed_sources, top_module
from h264dv.kit.interfaces.wiring import Port
from h264model.errors import InputError

BENCH_FILE = "bench.py"
_PLAN = {
    "runs": [{"on": ["verilator/batch", "icarus/pins"]}],
    "testplan": [{"feature": "Random input gives the model's output", "tests": ["random"]}],
}


@dataclass(frozen=True)
class Started:
    core: str
    files: list[Path]
    interfaces: dict[str, list[str]]  # the ports of each


def write_first_files(
    files: Sequence[Path], top: str | None, defines: dict[str, str | bool], folder: Path
) -> Started:
    """The first file has the top module. Nothing is written unless all of it can be."""
    top = top_module(files[0], top)
    targets = [folder / CORE_FILE, folder / BENCH_FILE]
    for target in targets:
        if os.path.lexists(target):
            raise InputError(f"{target}: exists, and would be overwritten")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: not a folder")
    name = re.sub(r"^(?=-)|[^\w-]", "_", folder.resolve().name) or top
    name = f"my_{name}" if name in our_names() else name
    head: dict[str, Any] = {"format": CORE_FORMAT, "name": name, "top": top, "bench": BENCH_FILE}
    head |= {"defines": defines} if defines else {}

    with tempfile.TemporaryDirectory() as place:
        try:
            sources, ports = _sources_and_ports(files, head, Path(place))
            tables = guess_tables(files[0], top, ports)
            core = _loaded(Path(place), head | _paths(sources, Path(place)) | tables | _PLAN)
            design = elaborate(core, "default", {})
        except InputError as error:
            raise InputError(str(error).replace(f"{place}/{CORE_FILE}", str(files[0]))) from None
    examples = [core.spec.interfaces[each.name].example(each) for each in design.interfaces]
    bench = template(Path(__file__).with_name("bench.py.j2")).render(top=top, examples=examples)

    folder.mkdir(parents=True, exist_ok=True)
    whole = head | _paths(sources, folder) | tables | _PLAN
    targets[0].write_text(tomlkit.dumps(whole), "utf-8")
    targets[1].write_text(bench, "utf-8")
    owners = {port: each.owner for port, each in design.connections.items()}
    joined = {str(i): [p for p in owners if owners[p] == i.name] for i in design.interfaces}
    return Started(name, targets, joined)


def _sources_and_ports(
    files: Sequence[Path], head: dict[str, Any], place: Path
) -> tuple[list[Path], dict[str, Port]]:
    while True:
        sources = needed_sources(files)
        try:
            return sources, ports_of(_loaded(place, head | _paths(sources, place) | _PLAN))
        except UnknownModuleError as error:
            found = nearby(sources, f"{error.module}.v", f"{error.module}.sv")
            if found is None or found in sources:
                raise InputError(f"{error}; name its file after {files[0].name}") from None
            files = [*files, found]


def _paths(sources: list[Path], folder: Path) -> dict[str, list[str]]:
    listed = {"sources": sources, "includes": include_folders(sources)}
    return {
        key: [glob.escape(os.path.relpath(path, folder.resolve())) for path in paths]
        for key, paths in listed.items()
        if paths
    }


def _loaded(folder: Path, table: dict[str, Any]) -> Core:
    try:
        (folder / CORE_FILE).write_text(tomlkit.dumps(table), "utf-8")
    except UnicodeEncodeError:
        raise InputError(f"{table['sources'][0]}: a path is not UTF-8; rename it") from None
    (folder / BENCH_FILE).touch()
    return load_cores([table["name"]], None, [folder])[0]
