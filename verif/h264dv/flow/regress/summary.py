"""What `coverage merge` must know of a finished run, whose cores may have changed since."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from h264dv.flow.cores.core_file import Waiver
from h264dv.flow.host.paths import for_display, write_atomically
from h264dv.flow.regress.entries import STATE_DIR
from h264dv.flow.regress.regression import CoreResults, Regression
from h264dv.flow.regress.revision import Identity
from h264dv.flow.regress.run_folder import read_state
from h264dv.flow.regress.verdicts import RESULTS_FILE
from h264dv.flow.sim.job import Job
from h264dv.toml_table import Table
from h264model.errors import InputError

_FILE = Path(STATE_DIR, "summary.json")


class JobSummary(Table):
    name: str
    passed: bool
    seconds: float
    variant: str
    has_code_coverage: bool
    replay: str


class CoreSummary(Table):
    top: str
    defines: list[str]
    rtl: dict[str, str]  # the digest of each source, header and data file
    coverpoints: list[str]
    waivers: list[Waiver]
    jobs: list[JobSummary]


class Summary(Table):
    format: Literal[1] = 1
    passed: bool
    cores: dict[str, CoreSummary]


def save_summary(regression: Regression, identity: Identity, replay: Callable[[Job], str]) -> None:
    cores = {each.core.name: _of_core(each, identity, replay) for each in regression.cores}
    table = Summary(passed=regression.passed, cores=cores).model_dump()
    text = json.dumps(table, default=lambda pattern: pattern.pattern)
    write_atomically(regression.folder / _FILE, text.encode())


def _of_core(results: CoreResults, identity: Identity, replay: Callable[[Job], str]) -> CoreSummary:
    core = results.core
    files = [*core.sources, *core.headers, *core.data.values()]
    return CoreSummary(
        top=core.spec.top,
        defines=sorted(core.defines),
        rtl={str(file): identity.files[file] for file in files if file in identity.files},
        coverpoints=core.coverpoints,
        waivers=core.spec.waivers,
        jobs=[
            JobSummary(
                name=each.job.name,
                passed=each.passed,
                seconds=each.seconds,
                variant=each.job.design.variant,
                has_code_coverage=each.has_code_coverage,
                replay=replay(each.job),
            )
            for each in results.results
        ],
    )


def load_summary(run: Path) -> Summary:
    if not (run / RESULTS_FILE).is_file():
        raise InputError(f"{for_display(run)}: no finished regression: it has no {RESULTS_FILE}")
    if not (path := run / _FILE).is_file():
        raise InputError(
            f"{for_display(run)}: it has no {_FILE}, which names its RTL; "
            "`regress --resume` with this folder makes one"
        )
    return read_state(path, Summary)
