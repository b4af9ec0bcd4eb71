"""Keeps the files that `decode`, `estimate` and `encode` write apart from those that they read."""

from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.host.paths import check_output
from h264model.errors import InputError


def check(path: Path, source: Path, core: Core | None) -> None:
    """Refuses a place that cannot be written, the clip or the stream, and the core's own files."""
    check_output(path, source)
    if core and path.is_file() and any(path.samefile(each) for each in core.files):
        raise InputError(f"{path}: is a file of {core.name}, and would be overwritten")


def pinned(source: Path) -> str:
    """For the bench. The way to the file may lead through `build/COMMAND`, which a run moves."""
    return str(source.parent.resolve() / source.name)
