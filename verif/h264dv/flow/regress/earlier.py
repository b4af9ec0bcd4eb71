"""What a user's earlier regressions tell a new one."""

from pathlib import Path

from h264dv.flow.host.paths import build_dir
from h264dv.flow.regress.entries import JOURNAL_FILE, read_entries

_MOST_RUNS = 50


def earlier_runs() -> list[Path]:
    """The one that ran last comes first."""
    journals = (build_dir() / "runs").glob(f"regress-*/{JOURNAL_FILE}")
    newest = sorted(journals, key=lambda path: path.stat().st_mtime_ns, reverse=True)[:_MOST_RUNS]
    return [journal.parents[1] for journal in newest]


def last_run() -> Path | None:
    return next(iter(earlier_runs()), None)


def failed_jobs(run: Path | None) -> list[str]:
    return [name for name, entry in read_entries(run).items() if entry.failure] if run else []
