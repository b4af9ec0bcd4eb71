"""Keeps each fault's outcome for as long as nothing changes that it rests on."""

import hashlib
import json
from contextlib import suppress

from h264dv.flow.mutation.plan import Plan
from h264dv.flow.paths import PACKAGE_DIR, build_dir


class Ledger:
    def __init__(self, plan: Plan) -> None:
        files = [
            *plan.core.sources,
            *sorted((PACKAGE_DIR / "benches").rglob("*.py")),
            *sorted((PACKAGE_DIR / "kit").rglob("*.py")),
        ]
        key = hashlib.sha256(
            repr([(j.name, j.effort) for j in plan.jobs]).encode()
            + b"".join(f.read_bytes() for f in files)
        ).hexdigest()[:20]
        self._path = build_dir() / "cache" / f"{plan.core.name}-faults-{key}.jsonl"
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self.killers: dict[str, str | None] = {}
        for line in self._path.read_bytes().splitlines() if self._path.exists() else []:
            with suppress(ValueError):  # the last line of a run that was killed
                self.killers.update([json.loads(line)])

    def add(self, fault: str, killer: str | None, keep: bool) -> None:
        self.killers[fault] = killer
        if keep:
            with self._path.open("a") as file:
                file.write(f"\n{json.dumps([fault, killer])}")
