"""From a passing job to patterns on disk."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from h264dv.exchange import CAPTURE_FILE, MEANINGS_FILE
from h264dv.flow.job import Job
from h264dv.flow.paths import for_display
from h264dv.flow.run import Result, run_job
from h264dv.flow.simulators import Engine
from h264dv.flow.toolchain import ensure_tool
from h264dv.tester.capture import Capture, Part
from h264dv.tester.formats import FORMATS
from h264dv.tester.manifest import FormatName, Manifest, file_hash, manifest_path, write_manifest
from h264dv.tester.pattern import Pattern, rtl_hash
from h264dv.tester.pins import Pinout, pinout_of
from h264dv.tester.profile import Profile
from h264dv.tester.replay import Player, ReplayError
from h264model.errors import InputError

_ICARUS_CYCLES = 5000  # a whole clip would take it hours


class ExportError(Exception):
    """The hardware failed, so there is nothing to sign off."""


@dataclass(frozen=True)
class Exporter:
    format_name: FormatName
    profile: Profile
    profile_name: str
    target: Path

    def pinout(self, job: Job) -> Pinout:
        """Refuses a core that the tester has too few channels for."""
        name = job.design.core.name
        pinout = pinout_of(job.design, self.profile.pins, name)
        needed = pinout.inputs - 1 if self.profile.drives_only else len(pinout.pins)
        if needed > self.profile.channels:
            raise InputError(
                f"{self.profile_name}: {name} needs {needed} channels, and the tester has "
                f"{self.profile.channels}"
            )
        return pinout

    def export(
        self,
        job: Job,
        name: str,
        source: Path | None,
        folder: Path,
        on_progress: Callable[[int], None] | None = None,
    ) -> list[Pattern]:
        """`source` is the user's clip or stream. Nothing is written unless all of it holds."""
        try:
            result, capture, parts = self._capture(job, folder, on_progress)
            self.target.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".partial-", dir=self.target) as staging:
                paths = []
                for number, part in enumerate(parts, 1):
                    stem = name if len(parts) == 1 else f"{name}_part{number:03}"
                    manifest = self._manifest(result, stem, source, (number, len(parts)), part)
                    paths.append(self._write(manifest, capture, part, Path(staging)))
                    _check(job, Pattern(paths[-1]), folder / f"part{number}")
                # Each manifest goes last, so it never vouches for an older pattern.
                for file in sorted(Path(staging).iterdir(), key=lambda f: f.suffix == ".json"):
                    file.replace(self.target / file.name)
        finally:
            for bulky in [*folder.glob(f"*/{CAPTURE_FILE}"), *folder.glob(f"*/{MEANINGS_FILE}")]:
                bulky.unlink()
        return [Pattern(self.target / path.name) for path in paths]

    def _capture(
        self, job: Job, folder: Path, on_progress: Callable[[int], None] | None
    ) -> tuple[Result, Capture, list[Part]]:
        """A test that is too long runs again, with a reset wherever its bench allows one."""
        pinout, depth = self.pinout(job), self.profile.depth
        for split in (False, True):
            options = job.options | {"capture": True, "split": split}
            place = folder / ("split" if split else "whole")
            result = run_job(replace(job, options=options), place, on_progress)
            if result.failure:
                raise ExportError(f"{result.failure} (log: {for_display(result.log)})")
            capture = Capture(result.folder, pinout, result.outcome.cycles)
            parts = capture.parts(depth)
            if (longest := max(part.cycles for part in parts)) <= depth:
                return result, capture, parts
        raise InputError(
            f"{self.profile_name}: {job.design.core.name} needs {longest:,} vectors that cannot be "
            f"split, and the tester's depth is {depth:,}"
        )

    def _manifest(
        self, result: Result, name: str, source: Path | None, number: tuple[int, int], part: Part
    ) -> Manifest:
        job = result.job
        return Manifest(
            name=name,
            pattern_format=self.format_name,
            core=job.design.core.name,
            parameters=job.design.parameters,
            overrides=job.design.overrides,
            rtl_hash=rtl_hash(job.design),
            test=job.test,
            seed=job.seed,
            effort=job.effort,
            input={"name": source.name, "sha256": file_hash(source)} if source else None,
            part=number,
            cycles=part.cycles,
            outputs_compared=0,
            profile=Path(self.profile_name).name,
            timing=self.profile.timing,
            pins=self.pinout(job).ports,
            layouts=result.outcome.layouts,
        )

    def _write(self, manifest: Manifest, capture: Capture, part: Part, folder: Path) -> Path:
        form = FORMATS[self.format_name]
        path = folder / f"{manifest.name}{form.suffix}"
        form.write(path, manifest, capture.runs(part))
        masked = sum(count * states.count("X") for count, states in capture.runs(part))
        manifest.outputs_compared = round(1 - masked / part.cycles / manifest.pinout.outputs, 4)
        manifest.sha256 = list(map(file_hash, form.files(path)))
        write_manifest(manifest, capture.beats(part), manifest_path(path))
        return path


def _check(job: Job, pattern: Pattern, folder: Path) -> None:
    """The file as written must hold from other power-up states than the job's, and from X."""
    verilator = replace(job.engine, flavour="pattern")
    icarus = Engine("icarus", ensure_tool("icarus"), "batch", "pattern")
    for seed, engine in enumerate((verilator, verilator, icarus), job.seed + 1):
        until = _ICARUS_CYCLES if engine is icarus else None
        try:
            verdict = Player(job.design, engine).play(pattern, folder / str(seed), seed, until)
        except ReplayError as error:
            raise ExportError(str(error)) from None
        if verdict.failing_cycles:
            raise ExportError(f"an output depends on the state at power-up: {verdict.misses[0]}")
