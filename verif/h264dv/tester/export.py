"""From a passing job to patterns on disk."""

import shutil
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from h264dv.flow.cores.design import Design
from h264dv.flow.host.paths import for_display
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.job import Job
from h264dv.flow.sim.run import Result, run_job
from h264dv.flow.sim.simulators import Engine
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.tester.capture import Capture, Part, remove_captures
from h264dv.tester.failures import Miss
from h264dv.tester.formats import FORMATS
from h264dv.tester.gates.generic import generic_circuit
from h264dv.tester.gates.schedule import Circuit
from h264dv.tester.manifest import FormatName, Manifest, file_hash, manifest_path, write_manifest
from h264dv.tester.pattern import Pattern, rtl_hash
from h264dv.tester.pins import Pinout, pinout_of
from h264dv.tester.profile import Profile
from h264dv.tester.replay import Player, ReplayError
from h264model.errors import InputError

_ICARUS_CYCLES = 5000  # a whole clip would take it hours
_PATTERNS = "patterns"
_POWER_UP = "an output depends on the state at power-up"


class ExportError(Exception):
    """The hardware failed, so there is nothing to sign off."""


@dataclass(frozen=True)
class Exporter:
    format_name: FormatName
    profile: Profile
    profile_name: str
    announce: Callable[[str], object]
    _circuits: dict[str, Circuit] = field(default_factory=dict, init=False)  # by core
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False)

    def pinout(self, job: Job) -> Pinout:
        """Refuses a job that can give no pattern, or a core with more pins than the tester."""
        core = job.design.core
        name = core.name
        if core.spec.clocks:
            raise InputError(
                f"{core.path}: {name} has several clocks, and a tester pattern has one; "
                "no vector could say what the outputs are when the edges drift"
            )
        if job.test in core.plain_tests:
            raise InputError(
                f"{core.path}: {job.test} is a plain cocotb test, and only a kit's test says "
                "which outputs a tester may compare"
            )
        pinout = pinout_of(job.design, self.profile.pins, name, FORMATS[self.format_name].keywords)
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
        """Patterns that hold, in `folder`. `source` is the user's clip or stream."""
        patterns = []
        try:
            result, capture, parts = self._capture(job, folder, on_progress)
            circuit = self._circuit(job.design)
            (folder / _PATTERNS).mkdir()
            for number, part in enumerate(parts, 1):
                stem = name if len(parts) == 1 else f"{name}_part{number:03}"
                manifest = self._manifest(result, stem, source, (number, len(parts)), part)
                patterns.append(Pattern(self._write(manifest, capture, part, folder / _PATTERNS)))
                _check_on_gates(circuit, patterns[-1])
                _check_on_rtl(job, patterns[-1], folder / f"part{number}")
        finally:
            remove_captures(folder)
        return patterns

    def _circuit(self, design: Design) -> Circuit:
        with self._lock:
            if (name := design.core.name) not in self._circuits:
                try:
                    self._circuits[name] = generic_circuit(design, self.announce)
                except SynthesisError as error:
                    raise ExportError(f"{name} does not synthesize: {error}") from None
            return self._circuits[name]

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


def remove_patterns(folder: Path) -> None:
    """Those that `export` left there, which may not hold."""
    shutil.rmtree(folder / _PATTERNS, ignore_errors=True)


def _check_on_gates(circuit: Circuit, pattern: Pattern) -> None:
    """The whole file as written must hold from every state at power-up."""
    from h264dv.tester.gates.unknowns import first_doubt  # numba is slow to load

    if doubt := first_doubt(circuit, pattern.runs()):
        pin = pattern.pinout.names[pattern.pinout.inputs + doubt.output]
        cause = _POWER_UP if doubt.got == "X" else "the gates differ from the simulation"
        raise ExportError(f"{cause}: {Miss(doubt.cycle, pin, doubt.expected, doubt.got)}")


def _check_on_rtl(job: Job, pattern: Pattern, folder: Path) -> None:
    """It must also replay on the RTL, which may have an X that synthesis removes."""
    verilator = replace(job.engine, flavour="pattern", runs_long=False)
    icarus = Engine("icarus", ensure_tool("icarus"), "batch", "pattern")
    for seed, engine in enumerate((verilator, icarus), job.seed + 1):
        until = _ICARUS_CYCLES if engine is icarus else None
        try:
            verdict = Player(job.design, engine).play(pattern, folder / str(seed), seed, until)
        except ReplayError as error:
            raise ExportError(str(error)) from None
        if verdict.failing_cycles:
            raise ExportError(f"{_POWER_UP}: {verdict.misses[0]}")
