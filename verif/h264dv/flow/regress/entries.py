"""The lines of a run's journal: each finished job, with what it depended on."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from h264dv.exchange import Failure

STATE_DIR = "state"
JOURNAL_FILE = Path(STATE_DIR, "jobs.jsonl")


class Entry(BaseModel):
    """The outcome stays in the job's folder; the rest are digests."""

    format: Literal[1]
    job: str
    failure: Failure | None
    seconds: float
    inputs: str
    hdl: str
    reads: dict[str, str]
    answers: dict[str, str] = {}
    outcome: str
    counts: str | None  # of its code coverage

    def line(self) -> str:
        return json.dumps(self.model_dump()) + "\n"


def read_entries(folder: Path) -> dict[str, Entry]:
    """By job. A line that is damaged or cut short is passed over."""
    return {entry.job: entry for entry in _entries(folder / JOURNAL_FILE)}


def _entries(path: Path) -> Iterator[Entry]:
    with suppress(FileNotFoundError), path.open("rb") as lines:
        for line in lines:
            with suppress(ValueError, RecursionError):
                yield Entry.model_validate(json.loads(line))
