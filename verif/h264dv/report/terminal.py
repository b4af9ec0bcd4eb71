"""What the terminal shows. Users' text is never read as markup or as an escape sequence."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from h264dv.flow.coverage import KINDS, Tally
from h264dv.flow.paths import for_display
from h264dv.flow.regression import CoreResults, Regression
from h264dv.plural import counted
from h264dv.printable import printable, printable_line
from h264dv.report.replay import Replay

_HOLES_SHOWN = 3
_SECONDS_BETWEEN_LINES = 15


class _Console(Console):
    def render_str(self, text: str, **options: Any) -> Text:
        """Each string that is printed comes through here."""
        return super().render_str(printable(text), **options)


def console(stderr: bool) -> Console:
    return _Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], numbers_from: int = 1) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, header in enumerate(headers):
        grid.add_column(
            header, justify="right" if index >= numbers_from else "left", overflow="fold"
        )
    for row in rows:
        cells = (f"{cell:,}" if isinstance(cell, int) else printable(str(cell)) for cell in row)
        grid.add_row(*map(Text, cells))
    return grid


def matching(macroblocks: int) -> str:
    return f"{counted(macroblocks, 'macroblock')} match{'es' * (macroblocks == 1)} the model"


def verdict(passed: bool, detail: str) -> Text:
    word = ("PASSED", "bold green") if passed else ("FAILED", "bold red")
    return Text.assemble(word, f": {indented(detail)}")


def indented(text: str) -> str:
    """No later line of it can pass for a verdict."""
    return printable(text).replace("\n", "\n    ")


def percent(tally: Tally) -> str:
    return "-" if tally.percent is None else f"{tally.percent:g}%"


@contextmanager
def progress_bar(unit: str, total: int) -> Iterator[Callable[[int], None]]:
    """Gives a function that takes the amount done. A log gets a line now and then instead."""
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn(unit),
        progress.TimeElapsedColumn(),
        console=console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )
    task, last_line = bar.add_task(unit, total=total), time.monotonic()

    def update(done: int) -> None:
        nonlocal last_line
        bar.update(task, completed=done)
        if bar.disable and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            print(f"{done}/{total} {unit}", file=sys.stderr, flush=True)
            last_line = time.monotonic()

    with bar:
        yield update


def show_regression(out: Console, regression: Regression, replay: Replay) -> None:
    out.print(table(["core", "jobs", "failed", "features", *KINDS], map(_row, regression.cores)))
    for core in regression.cores:
        for kind, tally in core.coverage.totals.items():
            if tally.holes:
                more = "; ..." if len(tally.holes) > _HOLES_SHOWN else ""
                shown = printable_line("; ".join(tally.holes[:_HOLES_SHOWN]))
                holes = counted(len(tally.holes), f"{kind} hole")
                out.print(f"{core.core.name}: {holes}: {shown}{more}")
        if unplanned := core.unplanned_tests:
            out.print(
                f"{core.core.name}: not in the testplan, so never run: {', '.join(unplanned)}"
            )
        for waiver in core.core.spec.protocol_waivers:
            out.print(f"{core.core.name}: waived {waiver.subject}: {printable_line(waiver.reason)}")
    for bucket in regression.buckets:
        first = bucket.results[0]
        jobs = counted(len(bucket.results), "job")
        out.print(f"\n{bucket.core}: {printable_line(bucket.name)}, in {jobs}", style="bold red")
        out.print(f"  {indented(str(first.failure))}")
        out.print(f"  replay: {replay.command(first.job)}")
        out.print(f"  log:    {printable_line(for_display(first.log))}")


def _row(core: CoreResults) -> list[object]:
    plan = core.core.spec.testplan
    closed = sum(core.status(feature) == "passed" for feature in plan)
    failed = sum(not result.passed for result in core.results)
    coverage = map(percent, core.coverage.totals.values())
    return [core.core.name, len(core.results), failed, f"{closed}/{len(plan)}", *coverage]
