"""Turns a plan's jobs into ones whose single build holds every fault of the sample."""

import hashlib
import tempfile
from dataclasses import replace
from pathlib import Path

from h264dv.flow.host.paths import build_dir
from h264dv.flow.signoff.mutation.faults import with_faults
from h264dv.flow.signoff.mutation.plan import Plan
from h264dv.flow.sim.job import LONG_EFFORT, Job


def planted(plan: Plan) -> list[Job]:
    core, faulty = plan.core, {fault.site.file for fault in plan.planted}
    sources = [
        _stored(file.name, with_faults(file, plan.texts[file], plan.planted))
        if file in faulty
        else file
        for file in core.sources
    ]
    spec = core.spec.model_copy(update={"defines": core.spec.defines | {"H264DV_FAULTS": True}})
    core = replace(core, sources=sources, spec=spec)
    runs_long = len(plan.planted) * len(plan.jobs) >= LONG_EFFORT
    return [
        replace(
            job,
            design=replace(job.design, core=core),
            engine=replace(job.engine, runs_long=runs_long),
        )
        for job in plan.jobs
    ]


def _stored(name: str, text: bytes) -> Path:
    """Under a path that the content decides, since the key of a build includes the paths."""
    folder = build_dir() / "cache" / "faults" / hashlib.sha256(text).hexdigest()[:20]
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as partial:
        partial.write(text)
    return Path(partial.name).replace(folder / name)
