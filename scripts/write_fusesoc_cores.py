"""Writes FuseSoC's description of each of our cores, from its core.toml.

Usage: write_fusesoc_cores.py [FOLDER]    (default: fusesoc/)
"""

import re
import sys
import tomllib
from collections import defaultdict
from pathlib import Path
from typing import Any

import yaml

from h264dv.flow.cores.catalog import Core, load_cores
from h264dv.flow.host.paths import HDL_DIR

FOLDER = Path(__file__).resolve().parents[1] / "fusesoc"
_HEAD = "CAPI=2:\n# Written by scripts/write_fusesoc_cores.py from the cores' core.toml.\n"
_INCLUDE = re.compile(r'^\s*`include\s+"([^"]+)"', re.M)

Table = dict[str, Any]


def files_of(core: Core) -> dict[Path, bool]:
    """Its sources and what they include, each with whether it is included."""
    files, unread = dict.fromkeys(core.sources, False), list(core.sources)
    while unread:
        for name in _INCLUDE.findall(unread.pop().read_text()):
            header = next(each / name for each in core.includes if (each / name).is_file())
            unread += [header] * (header not in files)
            files[header] = True
    return files


def descriptions(cores: list[Core], version: str) -> dict[str, Table]:
    """By the file's stem.

    FuseSoC takes a core once, but a file as often as it is listed. So the files that the same
    cores share become a core of their own, a part, which is named after the first of them.
    """
    users: dict[tuple[Path, bool], list[str]] = defaultdict(list)
    for core in cores:
        for file in files_of(core).items():
            users[file].append(core.name)
    groups: dict[tuple[str, ...], dict[Path, bool]] = defaultdict(dict)
    for (path, included), names in sorted(users.items()):
        groups[tuple(names)][path] = included

    tables: dict[str, Table] = {}
    parts: dict[str, list[str]] = defaultdict(list)
    for sharers, files in groups.items():
        if len(sharers) > 1:
            stem = min(files).stem
            tables[f"part_{stem}"] = {
                "name": (part := f"h264dv:parts:{stem}:{version}"),
                "description": f"Internal: files shared by {', '.join(sharers)}",
                "filesets": {"rtl": _fileset(files, [])},
                "targets": {"default": {"filesets": ["rtl"]}},
            }
            for name in sharers:
                parts[name].append(f"={part}")
    for core in cores:
        fileset = _fileset(groups.get((core.name,), {}), parts[core.name])
        tables[core.name] = _core(core, version, fileset)
    return tables


def _fileset(files: dict[Path, bool], parts: list[str]) -> Table:
    # Through the link fusesoc/hdl, since FuseSoC wants no path that leaves a core's folder.
    names = {f"hdl/{path.relative_to(HDL_DIR)}": included for path, included in files.items()}
    listed = [{n: {"is_include_file": True}} if included else n for n, included in names.items()]
    table = {"file_type": "verilogSource-2005", "files": listed, "depend": parts}
    return {key: value for key, value in table.items() if value}


def _core(core: Core, version: str, fileset: Table) -> Table:
    spec = core.spec
    if spec.defines or spec.parameters or spec.data:
        raise SystemExit(f"{core.path}: defines, parameters and data would not reach a dependent")
    # Without a default here, the one in the Verilog stands.
    settings = (item for config in spec.configs.values() for item in config.items())
    parameters = sorted({name for name, value in settings if isinstance(value, int)})
    options = ["-Wall", "--default-language 1364-2005"]
    lint = {
        "filesets": ["rtl"],
        "toplevel": spec.top,
        "parameters": parameters,
        "flow": "lint",
        "flow_options": {"tool": "verilator", "verilator_options": options},
    }
    return {
        "name": f"h264dv:cores:{core.name}:{version}",
        "description": spec.description,
        "filesets": {"rtl": fileset},
        "parameters": {name: {"datatype": "int", "paramtype": "vlogparam"} for name in parameters},
        "targets": {"default": {"filesets": ["rtl"], "toplevel": spec.top}, "lint": lint},
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else FOLDER
    project = tomllib.loads((FOLDER.parent / "pyproject.toml").read_text())["project"]
    wanted = descriptions(load_cores(), project["version"])
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.core"):
        if old.read_text().startswith(_HEAD):
            old.unlink()
    for stem, table in wanted.items():
        (folder / f"{stem}.core").write_text(
            _HEAD + yaml.safe_dump(table, sort_keys=False, width=200)
        )
