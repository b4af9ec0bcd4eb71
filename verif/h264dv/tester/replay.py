"""Plays a pattern's file in Verilator or Icarus, on the RTL or on the netlist."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from h264dv.exchange import CLOCK_NS, PROGRESS_FILE
from h264dv.flow.cores.data_files import data_in
from h264dv.flow.cores.design import Design
from h264dv.flow.host.process import OutOfTimeError, first_error, run_logged
from h264dv.flow.sim.build import BuildError, build
from h264dv.flow.sim.harness import TOP, template
from h264dv.flow.sim.job import WALL_SECONDS
from h264dv.flow.sim.judge import HDL_ERROR
from h264dv.flow.sim.simulators import SIMULATION_LOG, Engine
from h264dv.flow.synth.timing import RAM_ACCESS_NS, RAM_SETUP_NS
from h264dv.tester.failures import MOST_LOGGED, Verdict, verdict_of
from h264dv.tester.gates.cells import verilog_of
from h264dv.tester.gates.netlist import RAM_PINS, Netlist
from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import bits_and_mask
from h264dv.tester.profile import Timing

_HDL_DIR = Path(__file__).parent / "hdl"
_SDF = "h264dv_delays.sdf"
_PROGRESS_CYCLES = 64
# Without delays the times do not matter, so they are those of a job's trace.
_UNTIMED = Timing(period=CLOCK_NS, drive=0, clock_fall=0, strobe=4, clock_rise=CLOCK_NS / 2)


class ReplayError(Exception):
    """The simulation did not get to the pattern's end."""


@dataclass(frozen=True)
class Player:
    design: Design
    engine: Engine
    netlist: Netlist | None = None
    timing: Timing | None = None  # with it, the netlist's cells get their delays

    def play(
        self,
        pattern: Pattern,
        folder: Path,
        seed: int,
        until: int | None = None,
        on_progress: Callable[[int], None] = lambda _: None,
    ) -> Verdict:
        folder.mkdir(parents=True)
        cycles = _write_vectors(pattern, vectors := folder / "h264dv_vectors.txt")
        cycles = min(cycles, until or cycles)
        if self.netlist and self.netlist.sdf:
            (folder / _SDF).symlink_to(self.netlist.sdf)
        command = self.engine.run_command(self._build(pattern), seed)
        command += [f"+cycles={cycles}", *(f"+{n}={ns}" for n, ns in self.timing or _UNTIMED)]
        log, progress, done = folder / SIMULATION_LOG, folder / PROGRESS_FILE, [0]

        def made_progress() -> bool:
            before, done[0] = done[0], progress.stat().st_size if progress.exists() else 0
            on_progress(done[0] * _PROGRESS_CYCLES)
            return done[0] > before

        try:
            env = self.engine.tool.env()
            with data_in(self.design.core.data, folder):
                status = run_logged(
                    command, log, env, seconds=WALL_SECONDS, made_progress=made_progress
                )
        except OutOfTimeError:
            raise ReplayError(f"no progress for {WALL_SECONDS} seconds (log: {log})") from None
        finally:
            vectors.unlink()
        text = log.read_text(errors="replace")
        found = folder / "h264dv_failures.txt"
        *rows, last = (found.read_text() if found.exists() else "").splitlines() or [""]
        error = HDL_ERROR.search(text)
        if status or error or "SDF" in text or last.split()[::2] != [str(cycles), "done"]:
            cause = error[0] if error else first_error(text, "it ended early")
            raise ReplayError(f"the simulation failed: {cause} (log: {log})")
        sensed = {int(cycle): got for cycle, got in map(str.split, rows)}
        return verdict_of(pattern, cycles, int(last.split()[1]), sensed)

    def _build(self, pattern: Pattern) -> Path:
        design = self.design
        if self.netlist:
            core = replace(design.core, sources=[self.netlist.verilog], includes=[], headers=[])
            design = replace(design, core=core, overrides={}, verilog_2005=False)
        try:
            return build(design, self.engine, lambda work: self._write_top(design, pattern, work))
        except BuildError as error:
            raise ReplayError(f"the build failed: {error}") from None

    def _write_top(self, design: Design, pattern: Pattern, work: Path) -> list[str]:
        pinout, rams = pattern.pinout, self.netlist.rams if self.netlist else []
        connections = {}
        for port in pinout.ports:
            span, is_input = pinout.span(port), port.direction == "in"
            name, end = ("driven", pinout.inputs) if is_input else ("sensed", len(pinout.pins))
            connections[port.port] = f"{name}[{end - 1 - span.start}:{end - span.stop}]"
        connections[design.core.spec.ports.clock] = "clk"
        connections |= {(wire := f"{ram.name}_{pin}"): wire for ram in rams for pin in RAM_PINS}
        files = {
            f"{TOP}.sv": template(_HDL_DIR / "tester.v.j2").render(
                top=design.core.spec.top,
                parameters=design.overrides,
                connections=connections,
                inputs=pinout.inputs,
                outputs=pinout.outputs,
                rams=rams,
                ram_pins=RAM_PINS,
                ram_setup=RAM_SETUP_NS if self.timing else 0,
                ram_access=RAM_ACCESS_NS if self.timing else 0,
                sdf=_SDF if self.timing else "",
                most_logged=MOST_LOGGED,
                progress_cycles=_PROGRESS_CYCLES,
            )
        }
        if self.netlist:
            files["ram.sv"] = (_HDL_DIR / "ram.v").read_text()
            files["cells.sv"] = verilog_of(self.netlist.library)
        for name, text in files.items():
            (work / name).write_text(text, "utf-8")
        return [*["-gspecify"] * bool(self.timing), *files]


def _write_vectors(pattern: Pattern, path: Path) -> int:
    """Returns the number of cycles."""
    cycles, inputs = 0, pattern.pinout.inputs
    with path.open("w") as file:
        for count, states in pattern.runs():
            expected, mask = bits_and_mask(states[inputs:])
            file.write(f"{count:x} {int(states[:inputs], 2):x} {expected:x} {mask:x}\n")
            cycles += count
    return cycles
