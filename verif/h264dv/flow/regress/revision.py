"""The one text of its inputs that a run judges: it must hold still, and the verdict names it."""

import hashlib
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from h264dv.flow.cores.catalog import Core, reload
from h264dv.flow.host.commits import Commit, commits_of
from h264dv.flow.host.inputs import digest_of_file, last_change, own_files
from h264dv.flow.host.paths import build_dir, for_display
from h264dv.flow.sim.job import Job
from h264model.errors import InputError


@dataclass(frozen=True)
class Identity:
    hash: str  # of the names and contents of all inputs, wherever they lie
    commit: Commit | None  # of the first core's RTL
    commits: list[Commit]  # of each repository that holds an input
    date: str  # when the run began
    files: dict[Path, str]  # each input but h264dv's own, with its digest


class Revision:
    """Any save counts as a change: an edit that is undone may have been read in between."""

    def __init__(self, cores: Sequence[Core], others: Iterable[Path] = ()) -> None:
        self._cores, self._date = cores, datetime.now(UTC)
        self._listed = [*(file for core in cores for file in core.files), *others]
        self._times = {file: last_change(file) for file in [*self._listed, *own_files()]}
        self._began = _file_system_time()
        self._read: dict[Path, set[str]] = {}
        self._written: set[Path] = set()

    @classmethod
    def of(cls, jobs: Sequence[Job]) -> Self:
        cores = list({id(job.design.core): job.design.core for job in jobs}.values())
        return cls(cores, (Path(job.options["stream"]) for job in jobs if "stream" in job.options))

    def note_bench(self, read: dict[str, str], written: Iterable[str] = ()) -> None:
        """What a bench read, with digests, is known only after its job."""
        for name, digest in read.items():
            self._read.setdefault(Path(name), set()).add(digest)
        self._written.update(map(Path, written))

    def check(self) -> None:
        """Quick enough for every job."""
        for file, time in self._times.items():
            if last_change(file) != time:
                raise _changed(file)

    def confirm(self) -> Identity:
        """For the end of a run, before any verdict is written."""
        read = [file for file in self._read if file not in self._written and not file.is_dir()]
        digests = {file: digest_of_file(file) for file in dict.fromkeys([*self._times, *read])}
        self.check()
        for file in read:
            if last_change(file) > self._began or self._read[file] != {digests[file]}:
                raise _changed(file)
        for core in self._cores:  # a pattern may match a new file, or a link lead elsewhere
            if (now := reload(core)) != core:
                raise _changed(min(set(now.files) ^ set(core.files), default=core.path))

        present = [file for file in digests if file.is_file()]
        text = ascii(sorted((file.name, digests[file]) for file in present))
        commits = commits_of(present)
        rtl = self._cores[0].sources[-1]
        holders = (each for each in commits if rtl.is_relative_to(each.folder))
        users = {*self._listed, *read}
        return Identity(
            hash=hashlib.sha256(text.encode()).hexdigest(),
            commit=max(holders, key=lambda each: each.folder, default=None),
            commits=commits,
            date=self._date.isoformat(timespec="seconds"),
            files={file: digests[file] for file in present if file in users},
        )


def _changed(file: Path) -> InputError:
    return InputError(f"{for_display(file)}: changed during the run, which so has no verdict")


def _file_system_time() -> int:
    """A file server's clock need not be this machine's."""
    build_dir().mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=build_dir(), prefix=".") as file:
        return last_change(Path(file.name))
