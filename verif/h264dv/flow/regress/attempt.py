"""One try at a job of a regression, here or on a worker."""

import json
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

from h264dv.exchange import ORDER_FILE, Failure, Outcome
from h264dv.flow.host.inputs import (
    QUESTIONS_FILE,
    READS_FILE,
    WRITES_FILE,
    answer,
    digest_of_file,
    last_change,
)
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import run_job

_MARK = "~"  # no job has it in its name


@dataclass(frozen=True)
class Attempt:
    """A result without its job, of which a worker would send back a whole copy."""

    job: str
    folder: Path
    failure: Failure | None
    outcome: Outcome
    seconds: float
    hdl: str
    reads: dict[str, str] | None  # file -> digest; None if it is not known what the bench read
    opened: dict[str, str]  # the same as they were after the job, even if they changed during it
    written: list[str]  # by the bench, or perhaps by a program that it ran
    answers: dict[str, str]  # to its questions about our own files and its surroundings


def job_folder(run_folder: Path, name: str) -> Path:
    return run_folder / "jobs" / name


def attempt(run_folder: Path, job: Job) -> Attempt:
    """Each has a new folder: an earlier one may have left a pass, or may even still be running."""
    folder = job_folder(run_folder, f"{job.name}{_MARK}{secrets.token_hex(4)}")
    result = run_job(job, folder, list_reads=True)
    names = _listed(folder / READS_FILE)
    streams = [job.options["stream"]] if "stream" in job.options else []  # FFmpeg reads past Python
    opened = {name: digest_of_file(Path(name)) for name in sorted({*(names or []), *streams})}
    started = last_change(folder / ORDER_FILE)
    is_known = names is not None and all(last_change(Path(name)) < started for name in opened)
    return Attempt(
        job.name,
        folder,
        result.failure,
        result.outcome,
        result.seconds,
        result.hdl,
        reads=opened if is_known else None,
        opened=opened,
        written=_listed(folder / WRITES_FILE) or [],
        answers={each: answer(each) for each in _listed(folder / QUESTIONS_FILE) or []},
    )


def accept(done: Attempt) -> Path:
    """Gives the attempt's folder the job's own name."""
    folder = done.folder.with_name(done.job)
    if folder.exists():
        shutil.rmtree(folder)
    return done.folder.rename(folder)


def remove_attempts(run_folder: Path) -> None:
    for folder in (run_folder / "jobs").glob(f"*{_MARK}*"):
        shutil.rmtree(folder, ignore_errors=True)


def _listed(listing: Path) -> list[str] | None:
    try:
        return list(map(json.loads, listing.read_text().splitlines()))
    except (OSError, ValueError):
        return None
