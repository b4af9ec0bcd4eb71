"""The verdict on each pattern that was played."""

from collections.abc import Iterable

from rich.console import Console

from h264dv.flow.host.paths import for_display
from h264dv.report import Report, terminal
from h264dv.report.waves import show_view
from h264dv.tester.explain import explain
from h264dv.tester.pattern import Pattern
from h264dv.tester.sessions.replay import Played, Replayed


def show_replays(out: Console, replays: Iterable[Replayed], seed: int) -> Report:
    """A single pattern's keys stand at the top too."""
    reports = [_show(out, each, seed) for each in replays]
    report = {"passed": all(each["passed"] for each in reports), "seed": seed}
    return (reports[0] if len(reports) == 1 else {}) | report | {"patterns": reports}


def _show(out: Console, replayed: Replayed, seed: int) -> Report:
    pattern, outcome = replayed.pattern, replayed.outcome
    report: Report = {"file": str(pattern.path), "warnings": replayed.warnings}
    if replayed.periods:
        report |= replayed.periods._asdict()
    for warning in replayed.warnings:
        out.print(f"Warning: {warning}")
    if isinstance(outcome, Exception):
        out.print(terminal.verdict(False, f"{pattern.path}: {outcome}"))
        return report | {"passed": False, "failure": str(outcome)}
    report |= _show_verdict(out, pattern, outcome, seed)
    return report | (show_view(out, outcome.view) if outcome.view else {})


def _show_verdict(out: Console, pattern: Pattern, played: Played, seed: int) -> Report:
    verdict = played.verdict
    report: Report = {
        "passed": not verdict.failing_cycles,
        "cycles": verdict.cycles,
        "failing_cycles": verdict.failing_cycles,
    }
    detail = f"{pattern.path}: {verdict.cycles:,} vectors"
    if verdict.failing_cycles:
        first = verdict.misses[0]
        transaction = next(explain(pattern, verdict.misses)).transaction
        report |= first._asdict()
        report |= {"failure": str(first), "log": str(played.log), "transaction": transaction}
        detail += f", of which {verdict.failing_cycles:,} fail; first {first}"
        detail += f" ({transaction}); seed {seed}, log: {for_display(played.log)}"
    out.print(terminal.verdict(report["passed"], detail))
    return report
