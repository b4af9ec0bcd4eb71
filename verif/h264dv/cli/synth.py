"""Count gates and RAM bits, and find the clock rate."""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.design import Design
from h264dv.flow.paths import for_display, new_run_dir
from h264dv.flow.revision import Revision
from h264dv.flow.synth.figures import synthesize
from h264dv.flow.synth.liberty import Library
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.flow.system_tools import OPENSTA
from h264dv.report.terminal import table, verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_parameters(parser)
    options.add_liberty(parser)


def run(args: argparse.Namespace, out: Console) -> options.Report:
    designs = [options.chosen_design(core, args) for core in options.chosen_cores(args)]
    library, sta = options.chosen_library(args), OPENSTA.require()
    revision = Revision([design.core for design in designs], [library.path])
    folder = new_run_dir("synth")
    cores = {d.core.name: _one(d, library, sta, folder / d.core.name, out) for d in designs}
    revision.check()
    report = {"passed": all(each["passed"] for each in cores.values()), "cores": cores}
    return cores[designs[0].core.name] | report if len(designs) == 1 else report


def _one(design: Design, library: Library, sta: Path, folder: Path, out: Console) -> options.Report:
    settings = ", ".join(f"{name}={value}" for name, value in design.parameters.items())
    out.print(f"Synthesizing {design.core.name} ({settings}); logs go to {for_display(folder)}")
    try:
        figures = synthesize(design, library, sta, folder)
    except SynthesisError as error:
        out.print(verdict(False, f"{design.core.name}: {error}"))
        return {"passed": False, "failure": str(error)}
    whole, modules = figures.whole, figures.modules.items()
    out.print(
        table(["module", "gates", "RAM bits"], ((n, s.gates, s.ram_bits) for n, s in modules))
    )
    detail = f"{whole.gates:,} gates, {whole.ram_bits:,} RAM bits, {figures.fmax_mhz} MHz"
    out.print(verdict(True, f"{design.core.name}: {detail}"))
    return {
        "passed": True,
        "parameters": design.parameters,
        "gates": whole.gates,
        "ram_bits": whole.ram_bits,
        "fmax_mhz": figures.fmax_mhz,
        "modules": {name: size.gates for name, size in modules},
        "module_ram_bits": {name: size.ram_bits for name, size in modules},
        "gate_cell": library.gate_cell,
    }
