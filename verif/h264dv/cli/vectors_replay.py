"""Play pattern files on the RTL or on the gate-level netlist."""

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path

from rich.console import Console

from h264dv.cli import options, waves
from h264dv.exchange import CLOCK_NS, Failure
from h264dv.flow.core_file import Simulator
from h264dv.flow.design import Design
from h264dv.flow.paths import check_output, copy_atomically, for_display, new_run_dir
from h264dv.flow.simulators import Engine
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.flow.system_tools import OPENSTA
from h264dv.flow.toolchain import ensure_tool
from h264dv.flow.waves import write_view
from h264dv.report import terminal
from h264dv.tester.explain import explain
from h264dv.tester.failures import Verdict, is_own_log, write_log
from h264dv.tester.gates.circuit import Fault, compile_circuit, fault_sites
from h264dv.tester.gates.netlist import Netlist, netlist_of
from h264dv.tester.pattern import Pattern, find_patterns
from h264dv.tester.replay import Player, ReplayError
from h264model.errors import InputError

_CLOCKS_AFTER_MARKER = 64


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_patterns(parser)
    parser.add_argument("--edited", action="store_true", help="a file may differ from its export")
    parser.add_argument("--sim", choices=("verilator", "icarus"), help="Icarus sees X")
    parser.add_argument("--netlist", action="store_true", help="the gates that `synth` makes")
    parser.add_argument("--sdf", action="store_true", help="those, with delays and edge times")
    options.add_period(parser, "with --sdf, instead of the pattern's")
    options.add_liberty(parser)
    parser.add_argument("--stuck", metavar="CELL/PIN=0|1", help="plant this fault in the netlist")
    seed = options.whole_number(0, options.LARGEST_SEED)
    parser.add_argument("--seed", type=seed, metavar="N", help="of the state at power-up")
    parser.add_argument(
        "--log", type=options.output_file, metavar="F", help="write the failures as a fail log"
    )
    cycle = options.whole_number(0, 10**9)
    parser.add_argument("--waves", type=cycle, metavar="CYCLE", help="open the RTL's trace there")


def run(args: argparse.Namespace, out: Console) -> options.Report:
    args.netlist |= args.sdf or args.stuck is not None
    args.seed = options.fresh_seed() if args.seed is None else args.seed
    patterns = find_patterns(args.patterns, args.core)
    _check_usage(args, patterns)
    designs = [pattern.design(args.hdl, args.cores) for pattern in patterns]
    if args.log:
        _check_log(args, patterns[0], designs[0])
    for pattern in patterns:  # a bad file is refused before any build
        if pattern.edit and pattern.cycles != pattern.manifest.cycles and not args.edited:
            pattern.require_unedited()
    folder, reports = new_run_dir("replay"), []
    for number, (pattern, design) in enumerate(zip(patterns, designs, strict=True)):
        place = folder / f"{number}-{pattern.path.stem}"
        reports.append(_Replay(pattern, design, args, place, out).run())
    report = {"passed": all(each["passed"] for each in reports), "seed": args.seed}
    return (reports[0] if len(reports) == 1 else {}) | report | {"patterns": reports}


def _check_usage(args: argparse.Namespace, patterns: list[Pattern]) -> None:
    on_rtl = not args.netlist and args.sim != "icarus"
    for is_wrong, cause in (
        (args.period and not args.sdf, "--period goes with --sdf"),
        (args.netlist and args.sim == "verilator", "a netlist runs in Icarus, or with no --sim"),
        (args.liberty and not args.netlist, "--liberty goes with --netlist, --sdf or --stuck"),
        (args.stuck == "", "--stuck is empty; write CELL/PIN=0 or =1"),
        (args.stuck and (args.sim or args.sdf), "--stuck goes without --sim and --sdf"),
        (args.waves is not None and not on_rtl, "--waves traces the RTL in Verilator"),
        (
            (args.log or args.waves is not None) and patterns[1:],
            "--log and --waves take one pattern",
        ),
    ):
        if is_wrong:
            raise InputError(cause)


def _check_log(args: argparse.Namespace, pattern: Pattern, design: Design) -> None:
    for source in (pattern.manifest_path, *pattern.format.files(pattern.path)):
        check_output(args.log, source)
    # What a bench imports or a source includes is not listed, so no other kind of file is replaced.
    if args.log.is_file() and args.log.stat().st_size and not is_own_log(args.log):
        raise InputError(f"{args.log}: is no fail log of a replay, and would be overwritten")
    for source in (*design.core.sources, *design.core.data.values()):
        check_output(args.log, source)


class _Replay:
    def __init__(
        self, pattern: Pattern, design: Design, args: argparse.Namespace, folder: Path, out: Console
    ) -> None:
        self.pattern, self.args, self.folder, self.out = pattern, args, folder, out
        self.design = design
        self.report: options.Report = {"file": str(pattern.path)}

    def run(self) -> options.Report:
        pattern, args, out = self.pattern, self.args, self.out
        cycles = pattern.cycles
        if args.waves is not None and args.waves >= cycles:
            raise InputError(f"{pattern.path}: it has no cycle {args.waves}, only {cycles:,}")
        self.report["warnings"] = pattern.warnings(self.design)
        gtkwave = None if args.waves is None else waves.viewer()
        try:
            with terminal.progress_bar("vectors", cycles) as advance:
                verdict = self._play(advance)
        except (ReplayError, SynthesisError) as error:
            self._conclude(False, f"{pattern.path}: {error}")
            return self.report | {"passed": False, "failure": str(error)}
        if not (verdict.failing_cycles or args.edited):  # an edited file may fail, but not pass
            pattern.require_unedited()
        self._judge(verdict)
        if args.waves is not None:
            marker = Failure(
                "", f"cycle {args.waves} of {pattern.path.name}", args.waves * CLOCK_NS
            )
            self.report |= waves.show(write_view(self.design, self.folder, marker), gtkwave, out)
        return self.report

    def _play(self, advance: Callable[[int], None]) -> Verdict:
        args, pattern = self.args, self.pattern
        simulator: Simulator = args.sim or ("icarus" if args.netlist else "verilator")
        netlist, timing, until = None, None, None
        if args.netlist:
            library, sta = options.chosen_library(args), OPENSTA.require() if args.sdf else None
            netlist = netlist_of(self.design, library, self.out.print)
            if sta:
                timing = pattern.manifest.timing
                timing = timing.at_period(args.period) if args.period else timing
                shortest = netlist.shortest_period_ns(library, sta)
                self.report |= {"period_ns": timing.period, "shortest_period_ns": shortest}
                self.out.print(f"A period of {timing.period:g} ns; OpenSTA allows {shortest:g} ns")
            elif not args.sim:
                return self._play_gates(netlist, advance)
        engine = Engine(simulator, ensure_tool(simulator), "batch", "pattern")
        if args.waves is not None:
            engine, until = (
                replace(engine, flavour="pattern_trace"),
                args.waves + _CLOCKS_AFTER_MARKER,
            )
        player = Player(self.design, engine, netlist, timing)
        return player.play(pattern, self.folder, args.seed, until, advance)

    def _play_gates(self, netlist: Netlist, advance: Callable[[int], None]) -> Verdict:
        from h264dv.tester.gates.simulator import simulate  # numba is slow to load

        self.folder.mkdir(parents=True)
        faults = [_fault(self.args.stuck, netlist)] if self.args.stuck else []
        circuit = compile_circuit(netlist, self.pattern.pinout, faults)
        return simulate(circuit, self.pattern, [0 if faults else None], self.args.seed, advance)[0]

    def _judge(self, verdict: Verdict) -> None:
        self.report |= {"passed": not verdict.failing_cycles, "cycles": verdict.cycles}
        self.report["failing_cycles"] = verdict.failing_cycles
        passed_whole = not verdict.failing_cycles and verdict.cycles == self.pattern.cycles
        write_log(log := self.folder / "failures.csv", verdict.misses, passed_whole)
        if self.args.log:
            copy_atomically(log, log := self.args.log)
        detail = f"{self.pattern.path}: {verdict.cycles:,} vectors"
        if verdict.failing_cycles:
            first = verdict.misses[0]
            (where,) = islice(explain(self.pattern, verdict.misses), 1)
            self.report |= first._asdict() | {"failure": str(first), "log": str(log)}
            self.report["transaction"] = where.transaction
            detail += f", of which {verdict.failing_cycles:,} fail; first {first}"
            detail += f" ({where.transaction}); seed {self.args.seed}, log: {for_display(log)}"
        self._conclude(not verdict.failing_cycles, detail)

    def _conclude(self, passed: bool, detail: str) -> None:
        for warning in self.report["warnings"]:
            self.out.print(f"Warning: {warning}")
        self.out.print(terminal.verdict(passed, detail))


def _fault(text: str, netlist: Netlist) -> Fault:
    parts = re.fullmatch(r"(.+)/(\w+)=([01])", text)
    sites = ((instance.name, pin) for instance, pin in fault_sites(netlist))
    if not parts or (parts[1], parts[2]) not in sites:
        raise InputError(f"--stuck {text}: write CELL/PIN=0 or =1, as in {netlist.verilog}")
    return Fault(parts[1], parts[2], int(parts[3]))
