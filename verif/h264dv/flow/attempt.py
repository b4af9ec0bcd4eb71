"""One try at a job of a regression, here or on a worker."""

import json
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

from h264dv.exchange import ORDER_FILE, Failure, Outcome
from h264dv.flow.inputs import READS_FILE, digest_of_file, last_change
from h264dv.flow.job import Job
from h264dv.flow.run import run_job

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


def job_folder(run_folder: Path, name: str) -> Path:
    return run_folder / "jobs" / name


def attempt(run_folder: Path, job: Job) -> Attempt:
    """Each has a new folder: an earlier one may have left a pass, or may even still be running."""
    folder = job_folder(run_folder, f"{job.name}{_MARK}{secrets.token_hex(4)}")
    result = run_job(job, folder, list_reads=True)
    reads = _reads(job, folder)
    return Attempt(
        job.name, folder, result.failure, result.outcome, result.seconds, result.hdl, reads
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


def _reads(job: Job, folder: Path) -> dict[str, str] | None:
    try:
        names = list(map(json.loads, (folder / READS_FILE).read_text().splitlines()))
    except (OSError, ValueError):
        return None
    if stream := job.options.get("stream"):  # FFmpeg reads past Python
        names.append(stream)
    digests = {name: digest_of_file(Path(name)) for name in sorted(set(names))}
    started = last_change(folder / ORDER_FILE)
    return None if any(last_change(Path(name)) >= started for name in digests) else digests
