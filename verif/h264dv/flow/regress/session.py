"""A regression as a user starts or resumes it: its jobs, its folder and its pool."""

import shlex
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.choice import CoreChoice
from h264dv.flow.farm.needs import Needs
from h264dv.flow.farm.pool import Farm, Pool
from h264dv.flow.host.paths import for_display, mark_newest, new_run_dir, program
from h264dv.flow.regress.earlier import earlier_runs
from h264dv.flow.regress.regression import Regression, Shortcuts, run_regression
from h264dv.flow.regress.revision import Revision
from h264dv.flow.regress.run_folder import occupied, save_options
from h264dv.flow.regress.verdicts import remove_reports
from h264dv.flow.sim.job import Job, Selection, plan_jobs
from h264dv.flow.sim.run import Result
from h264dv.flow.sim.seeds import seeds_from
from h264dv.plural import counted
from h264dv.printable import printable_line
from h264dv.progress import Progress
from h264dv.ranges import as_ranges
from h264model.errors import InputError


@dataclass(frozen=True)
class Request:
    cores: CoreChoice
    selection: Selection
    seed: int  # the first
    seeds: int
    timeout: int
    words: list[str]  # all this as options, which the folder keeps for a resumed run
    changed: bool = False  # skip the jobs that passed before with the same inputs
    stop_first: bool = False

    @property
    def limits(self) -> list[str]:
        """How it differs from the whole regression of the cores as they are."""
        selection = self.selection
        only = [*selection.names, *["one short job of each core"] * selection.smoke]
        only += [counted(len(selection.jobs), "named job")] * bool(selection.jobs)
        only += [f"transactions {as_ranges(selection.kept)}"] * bool(selection.kept)
        changes = [*selection.parameters, *self.cores.additions.words]
        lists = {"only": only, "with": changes}
        return [f"{word} {', '.join(items)}" for word, items in lists.items() if items]

    def plan(self, cores: list[Core]) -> list[Job]:
        return plan_jobs(cores, self.selection, seeds_from(self.seed, self.seeds), self.timeout)


@contextmanager
def regress(
    request: Request, farm: Farm, resumed: Path | None, progress: Progress
) -> Iterator[Regression]:
    """Runs the jobs. The folder stays locked until the block, which writes the reports, ends."""
    with ExitStack() as stack:
        if resumed:
            stack.enter_context(occupied(resumed))
        cores = request.cores.load()
        revision = Revision(cores, request.selection.streams)
        jobs = request.plan(cores)
        earlier = earlier_runs() if request.changed else []
        shortcuts = Shortcuts(bool(resumed), earlier, request.stop_first)

        with farm.open(Needs.of(jobs, [resumed] if resumed else []), progress.say) as pool:
            if folder := resumed:
                mark_newest("regress", folder)
                remove_reports(folder)
            else:
                folder = new_run_dir("regress")
                stack.enter_context(occupied(folder))
                save_options(folder, request.words)
            stack.enter_context(_telling_how_to_resume(folder, farm, progress))
            progress.say(f"{counted(len(jobs), 'job')}, seed {request.seed}")
            regression = run_jobs(jobs, revision, folder, pool, shortcuts, progress)
        yield regression


def run_jobs(
    jobs: list[Job],
    revision: Revision,
    folder: Path,
    pool: Pool,
    shortcuts: Shortcuts,
    progress: Progress,
) -> Regression:
    done = count(1)
    with progress.bar("jobs", len(jobs)) as advance:

        def tell(result: Result) -> None:
            if result.failure:
                progress.say(printable_line(f"{result.job.name} fails: {result.failure}"))
            advance(next(done))

        return run_regression(jobs, folder, pool, tell, shortcuts, progress.say, revision)


@contextmanager
def _telling_how_to_resume(folder: Path, farm: Farm, progress: Progress) -> Iterator[None]:
    words = [*program(), "regress", "--resume", for_display(folder)]
    command = shlex.join(words + (["--scheduler", farm.scheduler] if farm.scheduler else []))
    try:
        yield
    except KeyboardInterrupt:
        with suppress(OSError):  # the terminal may be what went away
            progress.say(f"To resume: {command}")
        raise
    except InputError as error:
        raise InputError(f"{error}. To resume: {command}") from None
