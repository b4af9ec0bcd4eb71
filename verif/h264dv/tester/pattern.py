"""An exported pattern, read back from its files."""

import hashlib
import re
import subprocess
import tempfile
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.choice import CoreChoice
from h264dv.flow.cores.design import Design, elaborate
from h264dv.flow.cores.sources import with_plain_paths, with_real_paths
from h264dv.flow.host.process import first_error
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.tester.formats import FORMATS
from h264dv.tester.formats.agilent import COMPANION_SUFFIX, is_agilent
from h264dv.tester.formats.common import MOST_CYCLES
from h264dv.tester.manifest import file_hash, manifest_path, read_beats, read_manifest
from h264dv.tester.pins import Run
from h264dv.tester.text import lines
from h264model.errors import InputError

# `__FILE__ puts a source's whole path into the text.
_FOLDER_OF_SOURCE = re.compile(rb'"[^"\n]*/(?=[^"/\n]*\.(?:s?vh?|h|inc)")')
_SAME_IN_ALL_PARTS = {
    *("pattern_format", "core", "overrides", "rtl_hash", "test", "seed", "effort", "input"),
    *("profile", "timing"),
}


def rtl_hash(design: Design) -> str:
    """Of the preprocessed text without its white space, so a comment does not change it."""
    verilator, core = ensure_tool("verilator"), design.core
    with tempfile.TemporaryDirectory(prefix="h264dv-") as work:
        plain = with_plain_paths(core, Path(work))
        command = [str(verilator.path), "-E", "-P", "--timing", "-Wno-fatal", *plain.compile_flags]
        command += map(str, plain.sources)
        done = subprocess.run(command, cwd=work, env=verilator.env(), capture_output=True)
    if done.returncode:
        messages = with_real_paths(done.stderr.decode(errors="replace"), core)
        raise InputError(first_error(messages, str(core.path)))
    words = _FOLDER_OF_SOURCE.sub(b'"', done.stdout).split()
    return hashlib.sha256(b" ".join([*words, *_tables(core)])).hexdigest()


def _tables(core: Core) -> Iterator[bytes]:
    """A file outside the core's folder counts by its name alone, wherever the two lie."""
    for name, file in sorted(core.data.items()):
        if ".." not in name.parts or Path(name.name) not in core.data:
            yield file.read_bytes()


class Pattern:
    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise InputError(f"{path}: no such file")
        self.path, self.manifest_path = path, manifest_path(path)
        if not self.manifest_path.is_file():
            raise InputError(f"{path}: its manifest, {self.manifest_path.name}, is not beside it")
        self.manifest = read_manifest(self.manifest_path)
        self.pinout, self.format = self.manifest.pinout, FORMATS[self.manifest.pattern_format]

    def runs(self) -> Iterator[Run]:
        cycles, compares = 0, False
        for run in self.format.read(self.path, self.manifest):
            if (cycles := cycles + max(run.count, 1)) > MOST_CYCLES:
                raise InputError(f"{self.path}: past the limit of {MOST_CYCLES:,} vectors")
            if run.count:
                compares = compares or "L" in run.states or "H" in run.states
                yield run
        if not compares:
            raise InputError(f"{self.path}: it compares no output, so any chip would pass")

    @cached_property
    def cycles(self) -> int:
        """As the file has them. Counting them checks its syntax."""
        return sum(run.count for run in self.runs())

    @cached_property
    def edit(self) -> str | None:
        """How the files differ from those that the manifest vouches for."""
        deque(read_beats(self.manifest_path), maxlen=0)  # it may be cut short itself
        if self.cycles != self.manifest.cycles:
            lengths = f"it has {self.cycles:,} vectors, not {self.manifest.cycles:,}"
            return f"{self.path} was edited after its export: {lengths}"
        for file, exported in zip(self.format.files(self.path), self._hashes(), strict=False):
            if file_hash(file) != exported and _text_hash(file, self.format.newline) != exported:
                return f"{file} was edited after its export"
        return None

    def _hashes(self) -> list[str]:
        if len(self.manifest.sha256) != len(self.format.files(self.path)):
            raise InputError(f"{self.manifest_path}: sha256 must have a hash for each file")
        return self.manifest.sha256

    def require_unedited(self) -> None:
        if self.edit:
            raise InputError(f"{self.edit}; export it again, or give --edited if that is meant")

    def warnings(self, design: Design | None = None) -> list[str]:
        found = [self.edit] if self.edit else []
        if design and rtl_hash(design) != self.manifest.rtl_hash:
            found.append(f"{self.path} was exported from other RTL")
        return found

    def design(self, cores: CoreChoice) -> Design:
        try:
            core = cores.load_one(self.manifest.core)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        design = elaborate(core, "default", self.manifest.overrides)
        ours = [(port.port, (port.direction == "in", port.width)) for port in self.pinout.ports]
        if odd := set(ours) ^ set(design.ports.items()):
            raise InputError(f"{self.path}: its port {min(odd)[0]} is not as {core.name} has it")
        return design


def _text_hash(path: Path, newline: str) -> str:
    """Of the file as export wrote it, before git or an editor changed its encoding and spacing."""
    digest = hashlib.sha256()
    for _, line in lines(path):
        if text := line.rstrip():
            digest.update(f"{text}{newline}".encode())
    return digest.hexdigest()


def find_patterns(places: Sequence[Path], cores: Sequence[str] = ()) -> list[Pattern]:
    """A folder stands for the patterns in it, which must be whole."""
    patterns: list[Pattern] = []
    for place in places:
        paths = _patterns_in(place) if place.is_dir() else [place]
        found = [each for each in map(Pattern, paths) if not cores or each.manifest.core in cores]
        if not found:
            raise InputError(f"{place}: no pattern{' of ' * bool(cores)}{' or '.join(cores)} there")
        if place.is_dir():
            _require_all_parts(found)
        patterns += found
    for core in cores:
        if all(pattern.manifest.core != core for pattern in patterns):
            raise InputError(f"{', '.join(map(str, places))}: no pattern of {core} there")
    return patterns


def _patterns_in(folder: Path) -> list[Path]:
    """Any one of a pattern's files stands for it, so that the loss of another is noticed."""
    suffixes, agilent = {each.suffix for each in FORMATS.values()}, FORMATS["agilent"].suffix
    paths = set()
    for file in (file for file in folder.iterdir() if not file.name.startswith(".")):
        if file.name.endswith(COMPANION_SUFFIX):
            paths.add(file.with_name(file.name.removesuffix(COMPANION_SUFFIX) + agilent))
        elif file.suffix == ".json" and file.with_suffix("").suffix.lower() in suffixes:
            paths.add(file.with_suffix(""))
        elif file.suffix.lower() in suffixes and (file.suffix != agilent or is_agilent(file)):
            paths.add(file)
    return sorted(paths)


def _require_all_parts(patterns: list[Pattern]) -> None:
    exports: dict[str, list[Pattern]] = defaultdict(list)
    for pattern in patterns:
        origin = pattern.manifest.model_dump(include=_SAME_IN_ALL_PARTS)
        exports[repr([origin, pattern.manifest.part[1]])].append(pattern)
    for parts in exports.values():
        present, total = {part.manifest.part[0] for part in parts}, parts[0].manifest.part[1]
        if missing := next((n for n in range(1, total + 1) if n not in present), None):
            raise InputError(
                f"{parts[0].path}: its folder lacks part {missing} of {total} from the same export"
            )
