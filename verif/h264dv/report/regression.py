"""A regression, for the terminal."""

from rich.console import Console

from h264dv.flow.coverage.points import KINDS, MergedCoverage, Tally
from h264dv.flow.host.paths import for_display
from h264dv.flow.regress.regression import CoreResults, Regression
from h264dv.flow.regress.revision import Identity
from h264dv.flow.regress.verdicts import REPORT_FILE
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result
from h264dv.plural import counted
from h264dv.printable import printable_line
from h264dv.report import Report
from h264dv.report.identity import identity_text
from h264dv.report.replay import Replay
from h264dv.report.terminal import indented, table, verdict

_HOLES_SHOWN = 3


def percent(tally: Tally) -> str:
    return "-" if tally.percent is None else f"{tally.percent:g}%"


def show_jobs(out: Console, jobs: list[Job]) -> Report:
    names = [job.name for job in jobs]
    out.print("\n".join(map(printable_line, names)))
    return {"passed": True, "jobs": len(names), "names": names}


def show_holes(out: Console, core: str, coverage: MergedCoverage) -> None:
    for kind, tally in coverage.totals.items():
        if tally.holes:
            more = "; ..." if len(tally.holes) > _HOLES_SHOWN else ""
            shown = printable_line("; ".join(tally.holes[:_HOLES_SHOWN]))
            out.print(f"{core}: {counted(len(tally.holes), f'{kind} hole')}: {shown}{more}")


def show_regression(
    out: Console, regression: Regression, replay: Replay, with_holes: bool = True
) -> None:
    out.print(table(["core", "jobs", "failed", "features", *KINDS], map(_row, regression.cores)))
    for core in regression.cores:
        if with_holes:
            show_holes(out, core.core.name, core.coverage)
        if unplanned := core.unplanned_tests:
            out.print(
                f"{core.core.name}: not in the testplan, so never run: {', '.join(unplanned)}"
            )
        for waiver in core.core.spec.protocol_waivers:
            out.print(f"{core.core.name}: waived {waiver.subject}: {printable_line(waiver.reason)}")
    for each in regression.declined:
        line = f"{each.job.options['stream']}: {each.outcome.declined}"
        out.print(f"{each.job.design.core.name}: not run: {printable_line(line)}")
    for bucket in regression.buckets:
        first = bucket.results[0]
        jobs = counted(len(bucket.results), "job")
        out.print(f"\n{bucket.core}: {printable_line(bucket.name)}, in {jobs}", style="bold red")
        out.print(f"  {indented(str(first.failure))}")
        out.print(f"  replay: {replay.command(first.job)}")
        out.print(f"  log:    {printable_line(for_display(first.log))}")
        if first.job.name in regression.shrunk:
            _show_shrunk(out, first, regression.shrunk[first.job.name], replay)


def _show_shrunk(out: Console, whole: Result, short: Result | None, replay: Replay) -> None:
    if not short:
        out.print("  shrunk: no transaction can be left out")
        return
    assert whole.failure
    assert short.failure
    out.print(
        f"  shrunk to {len(short.job.kept)} of {counted(whole.outcome.played, 'transaction')}"
    )
    out.print(f"  {indented(str(short.failure))}")
    if short.failure.message != whole.failure.message:
        out.print("  That is another message: does the model need a transaction that was left out?")
    out.print(f"  replay: {replay.command(short.job)}")


def show_verdict(
    out: Console, regression: Regression, identity: Identity, seed: int, limits: list[str]
) -> None:
    out.print(f"\n{identity_text(identity)}")
    out.print(f"Report: {for_display(regression.folder / REPORT_FILE)}")
    failed = len(regression.failures)
    detail = f"{len(regression.results) - failed} passed, {failed} failed, seed {seed}"
    notes = [f"{regression.skipped} of the passes are earlier ones"] * bool(regression.skipped)
    notes += [f"{regression.not_run} not run"] * bool(regression.not_run)
    if regression.declined:
        notes.append(f"{counted(len(regression.declined), 'job')} of streams not run")
    # An exported SIM must not narrow it unseen.
    out.print(verdict(regression.passed, "; ".join([detail, *notes, *limits])))


def _row(core: CoreResults) -> list[object]:
    plan = core.core.spec.testplan
    closed = sum(core.status(feature) == "passed" for feature in plan)
    failed = sum(not result.passed for result in core.results)
    coverage = map(percent, core.coverage.totals.values())
    return [core.core.name, len(core.results), failed, f"{closed}/{len(plan)}", *coverage]
