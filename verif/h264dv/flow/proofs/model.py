"""Yosys: from a harness and the RTL to one flat model, if it has something to prove."""

import hashlib
import json
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h264dv.flow.paths import for_display
from h264dv.flow.process import first_error, run_logged
from h264dv.flow.proofs.cases import Case
from h264dv.flow.toolchain import Tool

MODEL = "model.il"


class ProofError(Exception):
    """Why a claim is not shown."""

    def __init__(self, cause: str, trace: Path | None = None) -> None:
        super().__init__(cause)
        self.trace = trace


@dataclass(frozen=True)
class Model:
    folder: Path
    digest: str  # the same for the same logic, whichever core it came from
    assertions: dict[str, str]  # cell -> what a message calls it
    assumptions: list[str]
    covers: dict[str, str]  # likewise; each assertion adds one, for its condition
    largest_memory: int  # in bits
    originals: dict[str, Path]  # by the name that the tools know

    def readable(self, text: str) -> str:
        return _readable(text, self.originals)


def build_model(case: Case, yosys: Tool, folder: Path, seconds: float) -> Model:
    folder.mkdir(parents=True)
    reading, originals = _stage(case, folder)
    script = [
        reading,
        "check",
        "memory_map -rom-only",  # an induction would start with any contents
        "setundef -undriven -anyseq",  # before any pass could pick a value that suits it
        "chformal -assert -coverenable",
        "setattr -set keep 1 t:$check",  # or equal ones are merged, and lose their results
        "rename -witness",
        "opt_clean",
        f"write_rtlil {MODEL}",
        "write_json model.json",
    ]
    (folder / "model.ys").write_text("\n".join(script) + "\n")
    log = folder / "yosys.log"
    status = run_logged([yosys.path, "-s", "model.ys"], log, yosys.env(), seconds=seconds)
    text = log.read_text(errors="replace")
    fault = re.search(r"^.*error: .*|multiple conflicting drivers.*(?=:$)", text, re.M)
    if status or fault:
        cause = fault[0] if fault else first_error(text, "Yosys was killed")
        raise ProofError(_readable(cause, originals))

    module = json.loads((folder / "model.json").read_text())["modules"][case.proof.top]
    _require_one_clock(module)
    assertions, covers = _checks(module, "assert"), _checks(module, "cover")
    if not assertions:
        raise ProofError("the harness has no assertion")
    if len(covers) <= len(assertions):
        raise ProofError("the harness has no cover")
    titles = {name: _title("assertion", name, place) for name, place in assertions.items()}
    by_place = {assertions[name]: title for name, title in titles.items()}
    memories = [each["width"] * each["size"] for each in module.get("memories", {}).values()]
    return Model(
        folder,
        hashlib.sha256((folder / MODEL).read_bytes()).hexdigest(),
        titles,
        sorted(_readable(_label(*each), originals) for each in _checks(module, "assume").items()),
        {name: by_place.get(at) or _title("cover", name, at) for name, at in covers.items()},
        max(memories, default=0),
        originals,
    )


def _title(kind: str, name: str, place: str) -> str:
    return f"the {kind} at {place}" if _is_unnamed(name) else f"the {kind} {name} at {place}"


def _label(name: str, place: str) -> str:
    return place if _is_unnamed(name) else name


def _is_unnamed(cell: str) -> bool:
    return cell.startswith("_witness_")


def _stage(case: Case, folder: Path) -> tuple[str, dict[str, Path]]:
    """Plain names stand in for the user's paths, and files hold the other text: none is script."""
    design = case.design
    originals = {_plain_name(path): path for path in [*design.includes, *design.sources]}
    for path in design.includes:
        (folder / _plain_name(path)).symlink_to(path)
    for path in design.sources:
        shutil.copyfile(path, folder / _plain_name(path))
    for name, path in design.data.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)
    defines = "".join(f"`define {each.replace('=', ' ', 1)}\n" for each in design.defines)
    (folder / "defines.v").write_text(defines)
    settings = (f"{name}={value}".replace("\n", " ") for name, value in case.parameters.items())
    escaped = (re.sub(r"\W", r"\\\g<0>", each) for each in settings)
    (folder / "parameters.f").write_text("".join(f"-G {each}\n" for each in escaped))
    words = ["read_slang --single-unit -f parameters.f --top", case.proof.top]
    words += [f"-I{_plain_name(path)}" for path in design.includes]
    return " ".join([*words, "defines.v", *map(_plain_name, design.sources)]), originals


def _plain_name(path: Path) -> str:
    mark = hashlib.sha256(os.fsencode(path)).hexdigest()[:12]
    return f"{mark}_{re.sub(r'[^A-Za-z0-9_.]', '_', path.name)}"


def _readable(text: str, originals: dict[str, Path]) -> str:
    text = re.sub(r"(:\d+)\.\d+-\d+\.\d+", r"\1", text)  # the line is enough
    for name, path in originals.items():
        text = text.replace(name, for_display(path))
    return text


def _checks(module: dict[str, Any], flavor: str) -> dict[str, str]:
    """The place in the source, by cell."""
    return {
        name: cell["attributes"].get("src", "")
        for name, cell in module["cells"].items()
        if cell["type"] == "$check" and cell["parameters"]["FLAVOR"] == flavor
    }


def _require_one_clock(module: dict[str, Any]) -> None:
    """The solvers step all registers at once, which would hide what other clocks do."""
    edges = set()
    for cell in module["cells"].values():
        values, pins = cell["parameters"], cell["connections"]
        if "CLK" in pins and int(values.get("CLK_ENABLE", "1"), 2):
            edges.add((pins["CLK"][0], int(values["CLK_POLARITY"], 2)))
    inputs = [port["bits"] for port in module["ports"].values() if port["direction"] == "input"]
    if len(edges) > 1 or any([clock] not in inputs for clock, _ in edges):
        raise ProofError("all registers must take the same edge of one input of the harness")
