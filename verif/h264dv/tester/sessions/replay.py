"""Plays a user's pattern files on the RTL or on the gate-level netlist."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from h264dv.exchange import CLOCK_NS, Failure
from h264dv.flow.cores.choice import CoreChoice
from h264dv.flow.cores.core_file import Simulator
from h264dv.flow.cores.design import Design
from h264dv.flow.host.paths import check_output, copy_atomically, new_run_dir
from h264dv.flow.host.system_tools import OPENSTA
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.simulators import Engine
from h264dv.flow.sim.viewer import View, find_viewer
from h264dv.flow.sim.waves import write_view
from h264dv.flow.synth.liberty import chosen_library
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.progress import Advance, Progress
from h264dv.tester.failures import Verdict, is_own_log, write_log
from h264dv.tester.gates.circuit import Fault, compile_circuit, fault_sites
from h264dv.tester.gates.netlist import Netlist, netlist_of
from h264dv.tester.pattern import Pattern, find_patterns
from h264dv.tester.replay import Player, ReplayError
from h264model.errors import InputError

_CLOCKS_AFTER_MARKER = 64


@dataclass(frozen=True)
class Request:
    patterns: list[Path]  # or folders
    cores: CoreChoice
    edited: bool  # a file may differ from its export
    simulator: Simulator | None
    netlist: bool  # `sdf` and `stuck` need it
    sdf: bool
    period: float | None
    liberty: Path | None
    stuck: str | None  # CELL/PIN=0 or =1
    seed: int
    log: Path | None
    waves: int | None  # the cycle at which to open a trace


class Periods(NamedTuple):
    period_ns: float
    shortest_period_ns: float  # that OpenSTA allows


class Played(NamedTuple):
    verdict: Verdict
    log: Path
    view: View | None


@dataclass(frozen=True)
class Replayed:
    pattern: Pattern
    warnings: list[str]
    periods: Periods | None  # with SDF
    outcome: Played | Exception


def replay_patterns(request: Request, progress: Progress) -> Iterator[Replayed]:
    patterns = find_patterns(request.patterns, request.cores.names)
    _check_usage(request, patterns)
    designs = [pattern.design(request.cores) for pattern in patterns]
    if request.log:
        _check_log(request.log, patterns[0], designs[0])
    for pattern in patterns:  # a bad file is refused before any build
        if pattern.edit and pattern.cycles != pattern.manifest.cycles and not request.edited:
            pattern.require_unedited()
    folder = new_run_dir("replay")
    for number, (pattern, design) in enumerate(zip(patterns, designs, strict=True)):
        place = folder / f"{number}-{pattern.path.stem}"
        yield _Replay(request, pattern, design, place, progress).run()


def _check_usage(request: Request, patterns: list[Pattern]) -> None:
    simulator, is_traced = request.simulator, request.waves is not None
    on_rtl = not request.netlist and simulator != "icarus"
    for is_wrong, cause in (
        (request.period and not request.sdf, "--period goes with --sdf"),
        (
            request.netlist and simulator == "verilator",
            "a netlist runs in Icarus, or with no --sim",
        ),
        (
            request.liberty and not request.netlist,
            "--liberty goes with --netlist, --sdf or --stuck",
        ),
        (request.stuck == "", "--stuck is empty; write CELL/PIN=0 or =1"),
        (request.stuck and (simulator or request.sdf), "--stuck goes without --sim and --sdf"),
        (is_traced and not on_rtl, "--waves traces the RTL in Verilator"),
        ((request.log or is_traced) and patterns[1:], "--log and --waves take one pattern"),
    ):
        if is_wrong:
            raise InputError(cause)


def _check_log(log: Path, pattern: Pattern, design: Design) -> None:
    for source in (pattern.manifest_path, *pattern.format.files(pattern.path)):
        check_output(log, source)
    # What a bench imports or a source includes is not listed, so no other kind of file is replaced.
    if log.is_file() and log.stat().st_size and not is_own_log(log):
        raise InputError(f"{log}: is no fail log of a replay, and would be overwritten")
    for source in (*design.core.sources, *design.core.data.values()):
        check_output(log, source)


@dataclass
class _Replay:
    request: Request
    pattern: Pattern
    design: Design
    folder: Path
    progress: Progress
    periods: Periods | None = None  # known once the netlist is timed

    def run(self) -> Replayed:
        request, pattern, cycles = self.request, self.pattern, self.pattern.cycles
        if request.waves is not None and request.waves >= cycles:
            raise InputError(f"{pattern.path}: it has no cycle {request.waves}, only {cycles:,}")
        warnings = pattern.warnings(self.design)
        viewer = None if request.waves is None else find_viewer()
        try:
            with self.progress.bar("vectors", cycles) as advance:
                verdict = self._play(advance)
        except (ReplayError, SynthesisError) as error:
            return Replayed(pattern, warnings, self.periods, error)
        if not (verdict.failing_cycles or request.edited):  # an edited file may fail, but not pass
            pattern.require_unedited()
        played = Played(verdict, self._write_log(verdict), self._view(viewer))
        return Replayed(pattern, warnings, self.periods, played)

    def _play(self, advance: Advance) -> Verdict:
        request, pattern, say = self.request, self.pattern, self.progress.say
        netlist, timing = None, None
        if request.netlist:
            library = chosen_library(request.liberty)
            sta = OPENSTA.require() if request.sdf else None
            netlist = netlist_of(self.design, library, say)
            if sta:
                timing = pattern.manifest.timing
                timing = timing.at_period(request.period) if request.period else timing
                shortest = netlist.shortest_period_ns(library, sta)
                self.periods = Periods(timing.period, shortest)
                say(f"A period of {timing.period:g} ns; OpenSTA allows {shortest:g} ns")
            elif not request.simulator:
                return self._play_gates(netlist, advance)
        simulator: Simulator = request.simulator or ("icarus" if request.netlist else "verilator")
        until = None if request.waves is None else request.waves + _CLOCKS_AFTER_MARKER
        engine = Engine(simulator, ensure_tool(simulator), "batch", "pattern", traces=bool(until))
        player = Player(self.design, engine, netlist, timing)
        return player.play(pattern, self.folder, request.seed, until, advance)

    def _play_gates(self, netlist: Netlist, advance: Advance) -> Verdict:
        from h264dv.tester.gates.simulator import simulate  # numba is slow to load

        self.folder.mkdir(parents=True)
        faults = [_fault(self.request.stuck, netlist)] if self.request.stuck else []
        circuit = compile_circuit(netlist, self.pattern.pinout, faults)
        return simulate(circuit, self.pattern, [0 if faults else None], self.request.seed, advance)[
            0
        ]

    def _write_log(self, verdict: Verdict) -> Path:
        passed_whole = not verdict.failing_cycles and verdict.cycles == self.pattern.cycles
        log = self.folder / "failures.csv"
        write_log(log, verdict.misses, passed_whole)
        if self.request.log:
            copy_atomically(log, self.request.log)
        return self.request.log or log

    def _view(self, viewer: Path | None) -> View | None:
        if (cycle := self.request.waves) is None:
            return None
        marker = Failure("", f"cycle {cycle} of {self.pattern.path.name}", cycle * CLOCK_NS)
        return View(write_view(self.design, self.folder, marker), viewer)


def _fault(text: str, netlist: Netlist) -> Fault:
    parts = re.fullmatch(r"(.+)/(\w+)=([01])", text)
    sites = ((instance.name, pin) for instance, pin in fault_sites(netlist))
    if not parts or (parts[1], parts[2]) not in sites:
        raise InputError(f"--stuck {text}: write CELL/PIN=0 or =1, as in {netlist.verilog}")
    return Fault(parts[1], parts[2], int(parts[3]))
