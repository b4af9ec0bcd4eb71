"""Finds the streams or the clips in a user's folder, by their content."""

import errno
import os
import sys
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

from h264model.errors import InputError
from h264model.video.clip import OtherContentError

# What lies beside conformance streams. Unless it holds what is sought, it needs no word.
_COMPANIONS = {".json", ".md5", ".txt", ".yuv", ".y4m", ".log", ".cfg", ".trc", ".md"}


def tell_user(message: str) -> None:
    print(f"h264dv: {message}", file=sys.stderr)


def find_files(
    place: Path,
    check: Callable[[Path], object],
    kind: str,
    suffixes: Collection[str],
    tell: Callable[[str], None],
) -> list[Path]:
    """The files that pass `check`. One with other content is named to the user through `tell`.

    A damaged file is refused, and so is other content under one of the `suffixes`.
    """
    if not place.is_dir():
        check(place)
        return [place.absolute()]
    found, passed_over = [], []
    for path in sorted(_below(place)):
        is_promised = path.suffix.lower() in suffixes and not path.name.startswith(".")
        is_companion = path.suffix.lower() in _COMPANIONS or path.name.startswith("._")
        try:
            if not is_promised:
                _require_content(path, is_companion)
            check(path)
            found.append(path.absolute())
        except OtherContentError as error:
            if is_promised:
                raise
            if not is_companion:
                passed_over.append(f"passing over {error}")
    if not found:
        raise InputError(f"{place}: holds no file of {kind}")
    for message in passed_over:
        tell(message)
    return found


def _require_content(path: Path, is_companion: bool) -> None:
    """A link to nothing is left for the check to refuse: it may stand for a folder of streams."""
    try:
        size = path.stat().st_size
    except OSError as error:
        if is_companion or error.errno == errno.ELOOP:
            raise OtherContentError(f"{path}: {error.strerror}") from None
        return
    if not size or not path.is_file():
        raise OtherContentError(f"{path}: empty, or not a regular file")


def _below(place: Path) -> Iterator[Path]:
    """Follows links, and enters each folder once."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}")

    entered = set()
    for folder, folders, names in os.walk(place, onerror=refuse, followlinks=True):
        real = os.path.realpath(folder)
        if real in entered:
            folders.clear()
            continue
        entered.add(real)
        folders[:] = sorted(set(folders) - {".git"})
        yield from (Path(folder, name) for name in names)
