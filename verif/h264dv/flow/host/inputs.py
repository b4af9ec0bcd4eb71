"""Digests of what a job's result depends on, to compare across time and across machines."""

import hashlib
import os
import re
import stat
import sys
from collections.abc import Iterator
from pathlib import Path

import h264model

OWN_PACKAGES = (Path(__file__).resolve().parents[2], Path(h264model.__file__).resolve().parent)
# In a job's folder; read_hook.py writes them.
READS_FILE, WRITES_FILE = "h264dv_reads.txt", "h264dv_writes.txt"
QUESTIONS_FILE = "h264dv_questions.txt"
# How a question starts: one of our own files, a variable of the environment, a path's existence.
OWN_FILE, VARIABLE, EXISTENCE = "own:", "variable:", "exists:"
_OF_EVERY_JOB = "kit", "flow"

_ABSOLUTE_NAME = re.compile(rb'"(/[^"\n\0]+)"')


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def digest_of_file(path: Path) -> str:
    """Of a file's content, or of the names in a folder."""
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            return digest(sorted(e.name for e in path.iterdir() if not _is_litter(e.name)))
        if not stat.S_ISREG(mode):  # reading a pipe could take for ever
            return "special"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except OSError:
        return "unreadable"


def digest_of_hdl(preprocessed: bytes) -> str:
    """With the files that it names by an absolute path, as $readmemh may."""
    names = sorted(set(_ABSOLUTE_NAME.findall(preprocessed)))
    files = filter(os.path.isfile, map(os.fsdecode, names))
    return digest(
        hashlib.sha256(preprocessed).digest(), [digest_of_file(Path(file)) for file in files]
    )


def own_files() -> Iterator[Path]:
    """The flow, the kit, our benches and the models."""
    for package in OWN_PACKAGES:
        for folder, folders, names in os.walk(package):
            folders[:] = sorted(name for name in folders if not _is_litter(name))
            if folder == str(package) and "hdl" in folders:  # a wheel's; a checkout's is elsewhere
                folders.remove("hdl")
            yield from (Path(folder, name) for name in sorted(names) if not _is_litter(name))


def digest_of_h264dv() -> str:
    return digest([(path.parts[-2:], digest_of_file(path)) for path in own_files()])


def own_name(path: Path) -> str | None:
    """The same wherever h264dv is installed."""
    holders = (package.parent for package in OWN_PACKAGES if path.is_relative_to(package))
    return next((str(path.relative_to(holder)) for holder in holders), None)


def serves_every_job(path: Path) -> bool:
    """Of the other own files, such as benches and models, a job depends on those that it reads."""
    if not path.is_relative_to(OWN_PACKAGES[0]):
        return False
    first, *rest = path.relative_to(OWN_PACKAGES[0]).parts or [""]
    return first in _OF_EVERY_JOB or not rest


def answer(question: str) -> str:
    """A digest: a variable may hold a secret."""
    if question.startswith(VARIABLE):
        return digest(os.environ.get(question.removeprefix(VARIABLE)))
    if question.startswith(EXISTENCE):
        path = Path(question.removeprefix(EXISTENCE))
        return "folder" if os.path.isdir(path) else digest_of_file(path)  # noqa: PTH112
    name = Path(question.removeprefix(OWN_FILE))
    homes = (package.parent for package in OWN_PACKAGES if package.name == name.parts[0])
    return digest_of_file(next(homes, Path("/")) / name)


def installed_packages() -> list[str]:
    """Each with its version."""
    return sorted({found.name for entry in sys.path for found in Path(entry).glob("*.dist-info")})


def last_change(path: Path) -> int:
    """Unlike the time of modification, this one moves when an old copy is put back."""
    try:
        return max(path.stat().st_ctime_ns, path.lstat().st_ctime_ns)
    except OSError:
        return 0


def _is_litter(name: str) -> bool:
    return name == "__pycache__" or name.startswith((".", "#")) or name.endswith("~")
