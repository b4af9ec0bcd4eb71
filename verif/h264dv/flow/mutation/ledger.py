"""Keeps each fault's outcome for as long as nothing changes that it rests on."""

import json
import sys
from contextlib import suppress

from h264dv.flow.build import hdl_digest
from h264dv.flow.inputs import digest, digest_of_file, installed_packages, own_files
from h264dv.flow.mutation.plan import Plan
from h264dv.flow.paths import build_dir

_ONLY_REMARKS = {"description", "survivors", "waivers", "signoff", "proofs", "waves"}


class Ledger:
    def __init__(self, plan: Plan, bench_reads: dict[str, str]) -> None:
        key = digest(_inputs(plan), sorted(bench_reads.items()))
        self._path = build_dir() / "cache" / f"{plan.core.name}-faults-{key}.jsonl"
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self.killers: dict[str, str | None] = {}
        for line in self._path.read_bytes().splitlines() if self._path.exists() else []:
            with suppress(ValueError, TypeError):  # the last line of a run that was killed
                self.killers.update([json.loads(line)])

    def add(self, fault: str, killer: str | None, keep: bool) -> None:
        self.killers[fault] = killer
        if keep:
            with self._path.open("a") as file:
                file.write(f"\n{json.dumps([fault, killer])}")


def _inputs(plan: Plan) -> list[object]:
    """A reason that is written down for a survivor must not cost the campaign."""
    core = plan.core
    files = [core.bench, *core.data.values(), *(f for f in own_files() if f.name != "core.toml")]
    builds = {(job.design.config, job.engine): job for job in plan.jobs}.values()
    return [
        core.spec.model_dump(exclude=_ONLY_REMARKS),
        [(job.name, job.effort, job.engine.tool.version) for job in plan.jobs],
        [hdl_digest(job.design, job.engine) for job in builds],
        list(map(digest_of_file, files)),
        installed_packages(),
        sys.version_info,
    ]
