"""Keeps what each job made of each fault, for as long as nothing changes that it rests on."""

import json
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from h264dv.flow.host.inputs import digest_of_file
from h264dv.flow.host.paths import build_dir


class Ledger:
    """`key` stands for what is known beforehand. A line has the files that its bench read."""

    def __init__(self, core: str, key: str) -> None:
        self._path = build_dir() / "cache" / f"{core}-trials-{key}.jsonl"
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._lock = threading.Lock()
        self.checks: dict[tuple[str, str], str | None] = {}  # by fault and job; None for a pass
        self.reads: dict[str, str] = {}
        content = cache(digest_of_file)
        for line in self._path.read_bytes().splitlines() if self._path.exists() else []:
            with suppress(ValueError, TypeError):  # the last line of a run that was killed
                fault, job, check, reads = json.loads(line)
                if all(content(Path(name)) == was for name, was in dict(reads).items()):
                    self.checks[fault, job] = check
                    self.reads.update(reads)

    def add(self, fault: str, job: str, check: str | None, reads: Mapping[str, str]) -> None:
        with self._lock, self._path.open("a") as file:
            file.write(f"\n{json.dumps([fault, job, check, reads])}")
