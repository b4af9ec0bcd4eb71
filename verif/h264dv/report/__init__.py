"""What people and CI read: the terminal, HTML, JUnit, JSON and pictures."""

from typing import Any

Report = dict[str, Any]  # what --json prints; "passed" decides the exit status


def by_core(cores: dict[str, Report]) -> Report:
    """A single core's keys stand at the top too."""
    report = {"passed": all(each["passed"] for each in cores.values()), "cores": cores}
    return (next(iter(cores.values())) if len(cores) == 1 else {}) | report
