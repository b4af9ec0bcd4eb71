"""The order of a regression's jobs: first those that failed lately, then the quick ones."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from h264dv.flow.host.paths import build_dir, write_atomically
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result

_PASSES_TO_FORGET = 3  # a failure
# In seconds, for a job that has never run. Verilator has a build to wait for.
_GUESSES = {"icarus": 2, "verilator": 5}


class _Past(BaseModel):
    seconds: float
    suspicion: int  # falls with each pass


class _History(BaseModel):
    format: Literal[1] = 1
    jobs: dict[str, _Past] = {}  # by stem


def in_order(jobs: Sequence[Job]) -> list[Job]:
    """Among equals the builds take turns, so that no worker waits for another's compiler."""
    past, turns = _load().jobs, Counter[object]()

    def rank(job: Job) -> tuple[int, float, int]:
        turns[job.build] += 1
        known = past.get(job.stem) or _Past(seconds=_GUESSES[job.engine.simulator], suspicion=0)
        return -known.suspicion, round(known.seconds), turns[job.build]

    return sorted(jobs, key=rank)


def remember(results: Iterable[Result]) -> None:
    history, suspicions = _load(), Counter[str]()
    now = dict(history.jobs)
    for result in results:
        stem = result.job.stem
        before = history.jobs[stem].suspicion if stem in history.jobs else 0
        suspicions[stem] = max(suspicions[stem], before - 1 if result.passed else _PASSES_TO_FORGET)
        now[stem] = _Past(seconds=result.seconds, suspicion=suspicions[stem])
    write_atomically(_path(), _History(jobs=now).model_dump_json().encode())


def _load() -> _History:
    """It only orders the jobs, so one that cannot be read is no fault."""
    try:
        return _History.model_validate_json(_path().read_bytes())
    except (OSError, ValidationError):
        return _History()


def _path() -> Path:
    return build_dir() / "history.json"
