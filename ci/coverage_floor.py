"""Fails if a whole regression leaves a feature open, or coverage below the project's floor."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

FLOOR_PERCENT = {"functional": 100, "line": 95, "branch": 95, "toggle": 90}


def shortfalls(core: dict[str, Any]) -> Iterator[str]:
    for kind, floor in FLOOR_PERCENT.items():
        if (percent := core["coverage"][kind]["percent"] or 0) < floor:
            yield f"{kind} coverage is {percent}%, below {floor}%"
    for feature, status in core["testplan"].items():
        if status != "passed":
            yield f"{feature}: {status}"
    yield from (f"the test {test} is not in the testplan" for test in core["unplanned_tests"])
    yield from (f"the waiver {waiver} matches nothing" for waiver in core["unused_waivers"])


if __name__ == "__main__":
    cores = json.loads(Path(sys.argv[1]).read_text())["cores"]
    found = [f"{name}: {text}" for name, core in cores.items() for text in shortfalls(core)]
    sys.exit("\n".join(found) or None)
