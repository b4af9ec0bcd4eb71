"""An exported pattern, read back from its files."""

import hashlib
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from h264dv.flow.catalog import load_cores
from h264dv.flow.design import Design, elaborate
from h264dv.flow.process import first_error
from h264dv.flow.toolchain import ensure_tool
from h264dv.tester.formats import FORMATS
from h264dv.tester.formats.common import MOST_CYCLES
from h264dv.tester.manifest import file_hash, manifest_path, read_manifest
from h264dv.tester.pins import Run
from h264model.errors import InputError


def rtl_hash(design: Design) -> str:
    """Of the preprocessed text without its white space, so a comment does not change it."""
    verilator, core = ensure_tool("verilator"), design.core
    command = [str(verilator.path), "-E", "-P", "--timing", "-Wno-fatal", *core.compile_flags]
    done = subprocess.run(
        [*command, *map(str, core.sources)], env=verilator.env(), capture_output=True
    )
    if done.returncode:
        raise InputError(first_error(done.stderr.decode(errors="replace"), str(core.path)))
    data = [file.read_bytes() for _, file in sorted(core.data.items())]
    return hashlib.sha256(b" ".join([*done.stdout.split(), *data])).hexdigest()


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

    def warnings(self, design: Design | None = None) -> list[str]:
        found = []
        if list(map(file_hash, self.format.files(self.path))) != self.manifest.sha256:
            found.append(f"{self.path} was edited after its export")
            if (cycles := sum(run.count for run in self.runs())) != self.manifest.cycles:
                found[-1] += f": it has {cycles:,} vectors, not {self.manifest.cycles:,}"
        if design and rtl_hash(design) != self.manifest.rtl_hash:
            found.append(f"{self.path} was exported from other RTL")
        return found

    def design(self, hdl: Path | None, user_dirs: Sequence[Path]) -> Design:
        try:
            (core,) = load_cores([self.manifest.core], hdl, user_dirs)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        design = elaborate(core, "default", self.manifest.overrides)
        ours = [(port.port, (port.direction == "in", port.width)) for port in self.pinout.ports]
        if odd := set(ours) ^ set(design.ports.items()):
            raise InputError(f"{self.path}: its port {min(odd)[0]} is not as {core.name} has it")
        return design


def find_patterns(places: Sequence[Path], cores: Sequence[str] = ()) -> list[Pattern]:
    """A folder stands for the patterns in it."""
    suffixes = {each.suffix for each in FORMATS.values()}

    def is_pattern(path: Path) -> bool:
        """Only a .txt can be something else; any other without its manifest is refused."""
        is_ours = path.suffix != ".txt" or manifest_path(path).exists()
        return path.suffix in suffixes and not path.name.startswith(".") and is_ours

    patterns: list[Pattern] = []
    for place in places:
        paths = sorted(filter(is_pattern, place.iterdir())) if place.is_dir() else [place]
        found = [each for each in map(Pattern, paths) if not cores or each.manifest.core in cores]
        if not found:
            raise InputError(f"{place}: no pattern{' of ' * bool(cores)}{' or '.join(cores)} there")
        patterns += found
    return patterns
