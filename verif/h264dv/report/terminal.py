"""What the terminal shows. Users' text is never read as markup or as an escape sequence."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich import box
from rich import progress as rich_progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from h264dv.flow.host.paths import for_display
from h264dv.plural import counted
from h264dv.printable import printable
from h264dv.progress import Advance, Progress
from h264dv.report import Report

_SECONDS_BETWEEN_LINES = 15
_bars: list[rich_progress.Progress] = []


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


@contextmanager
def progress_bar(unit: str, total: int) -> Iterator[Advance]:
    """Gives a function that takes the amount done. A log gets a line now and then instead."""
    bar = rich_progress.Progress(
        rich_progress.BarColumn(),
        rich_progress.MofNCompleteColumn(),
        rich_progress.TextColumn(unit),
        rich_progress.TimeElapsedColumn(),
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
        _bars.append(bar)
        try:
            yield update
        finally:
            _bars.remove(bar)


def progress(out: Console) -> Progress:
    def say(text: str) -> None:
        """A bar steps aside, or the line would start at its end."""
        shown = [bar for bar in _bars if not bar.disable]
        for bar in shown:
            bar.stop()
        out.print(text)
        for bar in shown:
            bar.start()

    return Progress(say, progress_bar)


def failed(out: Console, failure: object, log: Path | None = None) -> Report:
    """The verdict on a run that gave nothing but its failure."""
    out.print(verdict(False, f"{failure} (log: {for_display(log)})" if log else str(failure)))
    return {"passed": False, "failure": str(failure)}
