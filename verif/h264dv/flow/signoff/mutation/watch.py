"""All that a campaign's outcomes rest on, and the guard against an edit of any of it."""

import secrets
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from h264dv.flow.cores.catalog import CORE_FILE
from h264dv.flow.host.inputs import digest, digest_of_file, installed_packages, own_files
from h264dv.flow.regress.attempt import Attempt
from h264dv.flow.regress.revision import Revision
from h264dv.flow.signoff.mutation.plan import Plan
from h264dv.flow.signoff.mutation.tree import BYTES_AS_TEXT
from h264dv.flow.sim.build import hdl_digest
from h264dv.flow.sim.job import Job
from h264model.errors import InputError

_ONLY_REMARKS = {"description", "survivors", "waivers", "signoff", "proofs", "waves"}


class Watch:
    def __init__(self, plan: Plan, planted: list[Job]) -> None:
        core, self._revision = plan.core, Revision([plan.core])
        # A core.toml counts as it was loaded, so that writing a reason costs no campaign.
        files = [file for file in (*core.files, *own_files()) if file.name != CORE_FILE]
        self._reads: dict[str, str] = {}
        for file, text in plan.texts.items():
            if file.read_bytes().decode(BYTES_AS_TEXT) != text:
                raise _edited(file)
        self._planted = _hdl_digests(planted)
        self.key = digest(
            core.spec.model_dump(exclude=_ONLY_REMARKS),
            [(job.name, job.effort, job.engine.tool.version) for job in plan.jobs],
            # A digest is missing if the preprocessor was killed. No later run may match that.
            [each or secrets.token_hex() for each in _hdl_digests(plan.jobs).values()],
            [(file, digest_of_file(file)) for file in files],
            core.data,
            installed_packages(),
            sys.version_info,
        )

    def require_no_edit(self, job: Job, run: Attempt) -> None:
        """An edit that breaks the core or the bench would seem to kill every fault."""
        self._revision.check()
        if run.hdl and self._planted[_build(job)] not in (None, run.hdl):
            raise _edited("a file of the core")
        self.require_same(run.reads or {})

    def require_same(self, reads: Mapping[str, str]) -> None:
        """Of the files that a bench read, by their digests."""
        for name, content in reads.items():
            if self._reads.setdefault(name, content) != content:
                raise _edited(name)


def _build(job: Job) -> tuple[str, str]:
    return job.design.config, job.engine.transport


def _hdl_digests(jobs: Iterable[Job]) -> dict[tuple[str, str], str | None]:
    builds = {_build(job): job for job in jobs}
    return {build: hdl_digest(job.design, job.engine) for build, job in builds.items()}


def _edited(file: Path | str) -> InputError:
    return InputError(f"{file}: changed while faults were tried")
