"""Cuts a failing job down to few transactions that still fail in its bucket."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path

from h264dv.exchange import Failure
from h264dv.flow.regress.regression import Regression
from h264dv.flow.sim.run import Result, run_job

_MOST_TRIALS = 60  # of each of the two searches
_FEW = 4  # transactions
_SPARE_SECONDS = 20

Kept = tuple[int, ...]


def shrink_buckets(regression: Regression, say: Callable[[str], None]) -> Regression:
    shrunk = {}
    for bucket in regression.buckets:
        first = bucket.results[0]
        say(f"Shrinking {first.job.name}")
        shrunk[first.job.name] = shrink(first, regression.folder / "shrunk" / first.job.name)
    return replace(regression, shrunk=shrunk)


def shrink(failed: Result, folder: Path) -> Result | None:
    """None if no transaction can go.

    Where a model keeps state between transactions, to leave one out may itself fail in the same
    bucket. So the message must stay the same too, unless that leaves many.
    """
    failure, job = failed.failure, failed.job
    assert failure
    shutil.rmtree(folder, ignore_errors=True)  # of a run that is resumed
    numbers = count(1)
    best = failed

    def fails(kept: Kept, is_alike: Callable[[Failure], bool]) -> bool:
        nonlocal best
        seconds = min(job.wall_seconds, 2 * failed.seconds + _SPARE_SECONDS)
        trial = run_job(replace(job, kept=kept, wall_seconds=seconds), folder / str(next(numbers)))
        is_better = bool(
            trial.failure and trial.failure.bucket == failure.bucket and is_alike(trial.failure)
        )
        loser, best = (best, trial) if is_better else (trial, best)
        if loser is not failed:
            shutil.rmtree(loser.folder)
        return is_better

    every = job.kept or tuple(range(1, failed.outcome.played + 1))
    kept = fewest(every, lambda kept: fails(kept, lambda other: other.message == failure.message))
    if len(kept) > _FEW:
        fewest(kept, lambda kept: fails(kept, lambda _: True))
    return None if best is failed else best


def fewest(kept: Kept, fails: Callable[[Kept], bool]) -> Kept:
    """Leaves out ever smaller pieces, from the front: a failure's cause is seldom far behind it."""
    size, trials = len(kept) // 2, 0
    while size:
        start = 0
        while start < len(kept) and trials < _MOST_TRIALS:
            rest = kept[:start] + kept[start + size :]
            trials += bool(rest)
            if rest and fails(rest):
                kept = rest
            else:
                start += size
        size = min(size, len(kept)) // 2 if size > 1 else 0
    return kept
