"""Proves that two copies of hdl/ behave alike, clock for clock. It needs Yosys on the PATH.

    .venv/bin/python scripts/prove_equivalent.py OLD_HDL NEW_HDL [--core NAME]

Use it after restyling RTL. Each module is proved alone, for every parameter set that a core's
configs give it. Its registers, arrays and instances are cut out and paired by name, so they must
keep their names. What is left has no state, and a SAT solver shows that it gives the same outputs
and the same next state for any inputs and any state. An X counts as 0.

Exit status: 0 if every module is proven, 1 if one is not, 2 if Yosys cannot read the sources.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

BENCHES = Path(__file__).resolve().parents[1] / "verif" / "h264dv" / "benches"
SOLVER_SECONDS = 120

Module = dict[str, Any]  # as Yosys's write_json has it
Design = dict[str, Module]


class YosysError(Exception):
    pass


class Cut(NamedTuple):
    """A module without its state and its instances, whose pins have become ports."""

    logic: Module
    removed: dict[str, object]  # by name: what must be the same on both sides


def yosys(script: list[str], work: Path) -> str:
    (work / "script.ys").write_text("\n".join(script))
    try:
        done = subprocess.run(["yosys", "script.ys"], cwd=work, capture_output=True, text=True)
    except OSError as error:
        raise YosysError(f"yosys: {error.strerror}") from error
    if done.returncode:
        raise YosysError((done.stderr or done.stdout).strip().rpartition("\n")[2])
    return done.stdout


def elaborate(hdl: Path, top: str, parameters: dict[str, int | str], work: Path) -> Design:
    link = work / "hdl"  # Yosys takes no space in an include path
    link.unlink(missing_ok=True)
    link.symlink_to(hdl.resolve())
    files = [file.relative_to(work) for file in sorted(link.glob("*/*.v"))]
    includes = " ".join(sorted({f"-I{file.parent}" for file in files}))
    overrides = " ".join(f"-chparam {name} {value}" for name, value in parameters.items())
    script = [
        *(f"read_verilog -defer {includes} {file}" for file in files),
        f"hierarchy -check -top {top} {overrides}",
        "proc -norom -noopt",
        "setattr -set register 1 t:$*dff* t:$*latch* %u %co:+[Q] w:* %i",
        "memory_collect",
        "setundef -zero",
        "simplemap t:$*dff* t:$*latch*",
        "opt_clean",
        "write_json design.json",
    ]
    yosys(script, work)
    design: Design = json.loads((work / "design.json").read_text())["modules"]
    return design


def cut(module: Module, design: Design) -> Cut:
    ports, cells = dict(module["ports"]), {}
    removed: dict[str, object] = {}
    flops = {}
    for name, cell in module["cells"].items():
        is_instance = cell["type"] in design
        if is_instance or cell["type"].startswith("$mem"):
            removed[name] = None if is_instance else cell["parameters"]
            for pin, bits in cell["connections"].items():
                inward = cell["port_directions"][pin] == "output"
                if bits:
                    ports[f"{name}.{pin}"] = _port(bits, inward)
        elif "Q" in cell["connections"]:
            flops[cell["connections"]["Q"][0]] = cell
        else:
            cells[name] = cell
    for name, net in module["netnames"].items():
        if "register" not in net["attributes"] or net["hide_name"]:
            continue
        own = {n: flops.pop(bit) for n, bit in enumerate(net["bits"]) if bit in flops}
        pins: dict[str, list[int | str]] = defaultdict(list)
        for flop in own.values():
            for pin, bits in flop["connections"].items():
                pins[pin] += bits
        ports |= {f"{name}.{pin}": _port(bits, pin == "Q") for pin, bits in pins.items()}
        if own:
            removed[name] = net["attributes"].get("init"), {n: f["type"] for n, f in own.items()}
    if flops:
        raise YosysError(f"{name_of(module)}: a register has no name")
    return Cut({"ports": ports, "cells": cells}, removed)


def _port(bits: list[int | str], inward: bool) -> dict[str, object]:
    return {"direction": "input" if inward else "output", "bits": bits}


def difference(old: Cut, new: Cut, work: Path) -> str | None:
    """Why the two are not proven alike, or None if they are."""
    before, after = (
        {name: (p["direction"], len(p["bits"])) for name, p in side.logic["ports"].items()}
        | side.removed
        for side in (old, new)
    )
    if unpaired := sorted(n for n in before | after if before.get(n, ()) != after.get(n, ())):
        return f"no match for {', '.join(unpaired[:5])}"
    (work / "pair.json").write_text(json.dumps({"modules": {"old": old.logic, "new": new.logic}}))
    script = [
        "read_json pair.json",
        "miter -equiv -flatten -make_outcmp old new miter",
        "hierarchy -top miter",
        "opt -keepdc",  # merges what is built alike, which leaves the solver little
        f"sat -prove trigger 0 -show-outputs -timeout {SOLVER_SECONDS}",
    ]
    log = yosys(script, work)
    if "no model found: SUCCESS!" in log:
        return None
    differing = re.findall(r"^ +\\cmp_(\S+) +0 ", log, re.MULTILINE)
    return f"differs in {', '.join(differing[:5])}" if differing else "the solver gave no answer"


def name_of(module: Module) -> str:
    return Path(module["attributes"]["src"].partition(":")[0]).stem


def pairs(old: Design, new: Design) -> Iterator[tuple[Module, Module]]:
    """The tops, and from there down the modules of instances that have the same name."""
    old_top, new_top = (
        next(name for name, module in design.items() if "top" in module["attributes"])
        for design in (old, new)
    )
    found = [(old_top, new_top)]
    for old_name, new_name in found:
        yield old[old_name], new[new_name]
        for name, cell in old[old_name]["cells"].items():
            pair = cell["type"], new[new_name]["cells"].get(name, {}).get("type")
            if pair[0] in old and pair[1] in new and pair not in found:
                found.append(pair)


def prove(old_hdl: Path, new_hdl: Path, cores: list[Path], work: Path) -> dict[str, list[bool]]:
    """For each module, whether each of its parameter sets is proven."""
    verdicts = defaultdict(list)
    seen = set()
    for path in cores:
        core = tomllib.loads(path.read_text())
        for config, parameters in core.get("configs", {"default": {}}).items():
            old, new = (elaborate(hdl, core["top"], parameters, work) for hdl in (old_hdl, new_hdl))
            for pair in pairs(old, new):
                key = repr([(name_of(m), m.get("parameter_default_values")) for m in pair])
                if key in seen:
                    continue
                seen.add(key)
                why = difference(cut(pair[0], old), cut(pair[1], new), work)
                verdicts[name_of(pair[0])].append(why is None)
                if why:
                    print(f"{name_of(pair[0])} in {path.parent.name}/{config}: {why}", flush=True)
    return verdicts


def main() -> int:
    known = {path.parent.name: path for path in sorted(BENCHES.glob("*/core.toml"))}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("old", type=Path, help="a folder laid out like hdl/")
    parser.add_argument("new", type=Path, help="another")
    parser.add_argument("--core", action="append", choices=known, help="by default all")
    arguments = parser.parse_args()
    cores = [known[name] for name in arguments.core or known]
    with tempfile.TemporaryDirectory() as work:
        try:
            verdicts = prove(arguments.old, arguments.new, cores, Path(work))
        except YosysError as error:
            print(error, file=sys.stderr)
            return 2
    proven, sets = sum(map(all, verdicts.values())), sum(map(len, verdicts.values()))
    print(f"{proven} of {len(verdicts)} modules proven, in {sets} parameter sets")
    return 0 if verdicts and proven == len(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
