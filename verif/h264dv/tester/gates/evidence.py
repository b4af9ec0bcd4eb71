"""Each core's result on the gates. A pass is kept, so that a sign-off can resume."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from h264dv.flow.host.inputs import digest
from h264dv.flow.host.paths import write_atomically
from h264dv.flow.regress.entries import STATE_DIR
from h264dv.flow.regress.regression import CoreResults, Regression
from h264dv.flow.sim.job_inputs import JobInputs
from h264dv.flow.synth.reading import digest_of_design
from h264dv.flow.synth.result import GateResult
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.tester.gates.signoff import check_gates


class _Kept(BaseModel):
    inputs: str  # a digest
    result: GateResult


def gates_by_core(
    regression: Regression, workers: int, announce: Callable[[str], object]
) -> dict[str, GateResult]:
    revision, results = regression.revision, {}
    text = revision.confirm().hash  # now, and not after an hour of gates and faults
    for each in regression.cores:
        name = each.core.name
        file = regression.folder / STATE_DIR / f"{name}.gates.json"
        if not all(result.passed for result in each.results):
            results[name] = GateResult([], "not run, as a job fails")
            continue
        inputs = _digest_of_inputs(each, text)
        if kept := _kept_result(file, inputs):
            announce(f"The replay of {name} on its gates is kept")
            results[name] = kept
            continue
        shutil.rmtree(folder := regression.folder / "gates" / name, ignore_errors=True)
        jobs = [result.job for result in each.results]
        results[name] = check_gates(jobs, folder, workers, announce)
        revision.confirm()
        if inputs and results[name].passed:
            record = _Kept(inputs=inputs, result=results[name])
            write_atomically(file, record.model_dump_json().encode())
    return results


def _digest_of_inputs(core: CoreResults, text: str) -> str | None:
    """Of what the benches, the simulators and Yosys read. None if Yosys refuses it."""
    jobs = [result.job for result in core.results]
    try:
        designs = [digest_of_design(d) for d in {j.design.config: j.design for j in jobs}.values()]
    except SynthesisError:
        return None
    settings = list(map(JobInputs(jobs).digest, jobs))
    return digest(text, settings, [result.hdl for result in core.results], designs)


def _kept_result(file: Path, inputs: str | None) -> GateResult | None:
    with suppress(FileNotFoundError, ValidationError):
        kept = _Kept.model_validate_json(file.read_bytes())
        return kept.result if kept.inputs == inputs else None
    return None
