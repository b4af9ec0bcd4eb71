"""The files that RTL opens as it runs, and the copies of them that a tool gets."""

import filecmp
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from h264dv.flow.cores.layout import matches
from h264model.errors import InputError

# What a job writes or reads in its folder. A file of the user's must not pass for one of them.
_OWN_NAMES = re.compile(
    r"h264dv_.*|(order|outcome)\.json|results\.xml|(simulation|build)\.log|coverage\.dat|waves\.fst"
    r"|dump\.jsonl|(luma|prediction)\.npy|costs\.npz|\w+\.(\d+\.(in|out)|log\.in)"
)


def data_by_name(
    entries: Iterable[str], core_file: Path, hdl: Path, texts: Iterable[Path]
) -> dict[Path, Path]:
    """Each file by its name, and by its path from the core's folder. `texts` is the HDL."""
    by_name: dict[Path, list[Path]] = {}
    by_path: dict[Path, Path] = {}
    for entry in entries:
        for place in _files(matches(entry, core_file, hdl)):
            file = place.resolve()
            for known_as in (place, file):
                by_name.setdefault(Path(known_as.name), []).append(file)
            if not entry.startswith(("/", "~", "$HDL")) or place.is_relative_to(core_file.parent):
                by_path[Path(os.path.relpath(place, core_file.parent))] = file
    # Where two files share a name, the RTL must give the path.
    data = {
        name: first
        for name, (first, *others) in by_name.items()
        if all(filecmp.cmp(first, other, shallow=False) for other in others)
    }
    data |= by_path
    for name in [each for each in data if _OWN_NAMES.fullmatch(str(each))]:
        if any(os.fsencode(f'"{name}"') in text.read_bytes() for text in texts):
            raise InputError(f"{data[name]}: a job has a file of this name of its own; rename it")
        del data[name]
    return data


def _files(places: list[Path]) -> Iterator[Path]:
    for place in places:
        below = sorted(place.rglob("*")) if place.is_dir() else [place]
        yield from filter(Path.is_file, below)


@contextmanager
def data_in(data: Mapping[Path, Path], folder: Path) -> Iterator[None]:
    """Meanwhile a tool that runs in `folder` finds copies, so it cannot write to the originals."""
    levels_up = max((name.parts.count("..") for name in data), default=0)
    with _sunk(folder, levels_up):
        written = {}
        try:
            for name, file in data.items():
                (copy := folder / name).parent.mkdir(parents=True, exist_ok=True)
                with file.open("rb") as source, copy.open("xb") as target:
                    shutil.copyfileobj(source, target)
                written[copy] = copy.stat().st_mtime_ns
            yield
        finally:
            for copy, time in written.items():
                if copy.exists() and copy.stat().st_mtime_ns == time:  # else it is an output too
                    copy.unlink()


@contextmanager
def _sunk(folder: Path, levels: int) -> Iterator[None]:
    """Gives a folder parents of its own, for paths that begin with `..`. A link keeps its name."""
    if not levels:
        yield
        return
    top = folder.with_name(f"{folder.name}.data")
    deep = top.joinpath(*["h264dv_below"] * levels)
    deep.parent.mkdir(parents=True)
    folder.rename(deep)
    folder.symlink_to(deep.relative_to(folder.parent))
    try:
        yield
    finally:
        folder.unlink()
        deep.rename(folder)
        shutil.rmtree(top)
