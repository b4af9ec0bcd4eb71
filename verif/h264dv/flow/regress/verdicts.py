"""The files that tell of a pass, and how they are kept from outliving it."""

from pathlib import Path

from h264dv.flow.host.paths import build_dir

RESULTS_FILE = "results.json"
SIGNOFF_FILE = "signoff.json"
REPORT_FILE = "report.html"
JUNIT_FILE = "junit.xml"
LCOV_FILE = "coverage.info"
HOLES_FILE = "holes.txt"
UCIS_FILE = "coverage.ucis.xml"
_ALL = RESULTS_FILE, SIGNOFF_FILE, REPORT_FILE, JUNIT_FILE, LCOV_FILE, HOLES_FILE, UCIS_FILE


def remove_reports(folder: Path) -> None:
    for name in _ALL:
        (folder / name).unlink(missing_ok=True)


def withdraw(command: str) -> None:
    """`build/COMMAND` must not show an earlier pass if this call is refused or killed."""
    newest = build_dir() / command
    if not newest.is_symlink():
        if newest.is_dir():  # a copy of build/ may have turned the link into a folder
            remove_reports(newest)
    elif any((newest / name).exists() for name in _ALL):
        newest.unlink(missing_ok=True)
