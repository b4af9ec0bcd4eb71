"""Yosys: from a harness and the RTL to one flat model, if it has something to prove."""

import hashlib
import json
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h264dv.flow.cores.data_files import data_in
from h264dv.flow.cores.design import as_verilog
from h264dv.flow.cores.sources import with_clean_text
from h264dv.flow.host.paths import for_display
from h264dv.flow.host.process import first_error, run_logged
from h264dv.flow.host.toolchain import Tool
from h264dv.flow.signoff.proofs.cases import Case
from h264dv.flow.synth.reading import DEFINES, SLANG_OPTIONS, write_settings

MODEL = "h264dv_model.il"
_SCRIPT, _DESCRIPTION, _LOG = "h264dv_model.ys", "h264dv_model.json", "h264dv_yosys.log"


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
        f"write_json {_DESCRIPTION}",
    ]
    (folder / _SCRIPT).write_text("\n".join(script) + "\n")
    log = folder / _LOG
    with data_in(case.design.data, folder):
        status = run_logged([yosys.path, "-s", _SCRIPT], log, yosys.env(), seconds=seconds)
    text = log.read_text(errors="replace")
    fault = re.search(r"^.*error: .*|multiple conflicting drivers.*(?=:$)", text, re.M)
    if status or fault:
        cause = fault[0] if fault else first_error(text, "Yosys was killed")
        raise ProofError(_readable(cause, originals))

    module = json.loads((folder / _DESCRIPTION).read_text())["modules"][case.proof.top]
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
    design, clean = case.design, with_clean_text(case.design, folder)
    originals = {_plain_name(path): path for path in [*design.includes, *design.sources]}
    for path in clean.includes:
        (folder / _plain_name(path)).symlink_to(path)
    for path, text in zip(design.sources, clean.sources, strict=True):
        shutil.copyfile(folder / text, folder / _plain_name(path))
    write_settings(design, as_verilog(design, case.parameters), folder)
    words = [f"read_slang {SLANG_OPTIONS} --top", case.proof.top]
    words += [f"-I{_plain_name(path)}" for path in clean.includes]
    return " ".join([*words, DEFINES, *map(_plain_name, design.sources)]), originals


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
