"""The patterns of an export."""

from rich.console import Console

from h264dv.flow.host.paths import for_display
from h264dv.report import Report
from h264dv.report.terminal import table, verdict
from h264dv.tester.pattern import Pattern
from h264dv.tester.sessions.export import Export


def show_export(out: Console, export: Export, profile: str) -> Report:
    failures = [f"{name}: {cause}" for name, cause in sorted(export.failed.items())]
    patterns = sorted(export.patterns, key=lambda pattern: str(pattern.path))
    if patterns:
        out.print(table(["pattern", "vectors", "outputs compared"], map(_row, patterns)))
    out.print(verdict(not failures, "; ".join(failures) or f"all of it holds, and fits {profile}"))
    return {"passed": not failures, "patterns": list(map(_record, patterns)), "failures": failures}


def _row(pattern: Pattern) -> tuple[str, int, str]:
    manifest = pattern.manifest
    return for_display(pattern.path), manifest.cycles, f"{manifest.outputs_compared:.0%}"


def _record(pattern: Pattern) -> Report:
    keys = {"core", "cycles", "outputs_compared"}
    return {"file": str(pattern.path), **pattern.manifest.model_dump(include=keys)}
