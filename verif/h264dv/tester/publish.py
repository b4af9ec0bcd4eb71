"""Puts finished patterns into the user's folder. Each name there stands for one design."""

import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os.path import lexists
from pathlib import Path

from h264dv.flow.host.inputs import digest
from h264dv.flow.host.paths import build_dir
from h264dv.flow.sim.build import locked
from h264dv.tester.formats import FORMATS, Format
from h264dv.tester.manifest import FormatName, Manifest, manifest_path, read_manifest
from h264dv.tester.pattern import Pattern
from h264model.errors import InputError


@dataclass(frozen=True)
class Destination:
    folder: Path
    format_name: FormatName
    inputs: Sequence[Path]  # of the export

    def check(self, name: str) -> None:
        """Only an earlier export may be replaced. Its manifest says that it is one."""
        nearest = next(filter(lexists, [self.folder, *self.folder.parents]))
        if not nearest.is_dir():
            raise InputError(f"{nearest}: not a folder")
        form = FORMATS[self.format_name]
        for files, manifest in self._earlier(name, form):
            for file in files:
                if self._is_input(file):
                    raise InputError(f"{file}: is an input, and would be overwritten")
                if not manifest or not file.is_file():
                    raise InputError(f"{file}: is in the way, and is no earlier export")

    def publish(self, name: str, parts: Sequence[Pattern]) -> tuple[list[Pattern], list[Path]]:
        """The patterns in their place, and the files that were removed and not replaced.

        All that had this name and format goes, and so does another design in another format.
        """
        self.folder.mkdir(parents=True, exist_ok=True)
        with (
            tempfile.TemporaryDirectory(prefix=".partial-", dir=self.folder) as staging,
            locked(build_dir() / "cache" / f"folder-{digest(self.folder.resolve())}"),
        ):
            # Manifests come first and go last, so that no stop leaves a file that `check` refuses.
            new = [file for p in parts for file in (p.manifest_path, *p.format.files(p.path))]
            for file in new:
                shutil.move(file, staging)
            self.check(name)
            old = list(self._outdated(name, parts[0].manifest))
            for file in old:
                file.unlink()
            for file in new:
                Path(staging, file.name).replace(self.folder / file.name)
            placed = [Pattern(self.folder / part.path.name) for part in parts]
        return placed, [file for file in old if not file.exists()]

    def _outdated(self, name: str, new: Manifest) -> Iterator[Path]:
        for format_name, form in FORMATS.items():
            for files, old in self._earlier(name, form):
                is_stale = old and (format_name == self.format_name or _design(old) != _design(new))
                if is_stale and not any(map(self._is_input, files)):
                    yield from files

    def _earlier(self, name: str, form: Format) -> Iterator[tuple[list[Path], Manifest | None]]:
        """The files under this name, whole or in parts: those of each pattern, manifest last."""
        present = self.folder.iterdir() if self.folder.is_dir() else ()
        matches = (re.match(rf"({re.escape(name)}(_part\d{{3,}})?)\.", f.name) for f in present)
        for stem in sorted({match[1] for match in matches if match}):
            pattern = self.folder / f"{stem}{form.suffix}"
            files = [*form.files(pattern), manifest_path(pattern)]
            manifest = _manifest_if_any(files[-1])
            if not (manifest and stem != name and manifest.part[1] == 1):  # a name of its own
                yield list(filter(lexists, files)), manifest

    def _is_input(self, file: Path) -> bool:
        return file.exists() and any(each.exists() and file.samefile(each) for each in self.inputs)


def _manifest_if_any(path: Path) -> Manifest | None:
    try:
        return read_manifest(path) if path.is_file() else None
    except InputError:
        return None


def _design(manifest: Manifest) -> object:
    ports = [(port.port, port.width) for port in manifest.pins]
    return manifest.core, manifest.rtl_hash, {**manifest.overrides, **manifest.parameters}, ports
