"""`h264dv synth`"""

import argparse

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.synth.session import Measured, measure_cores
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.report import Report, by_core
from h264dv.report.terminal import table, verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_parameters(parser)
    options.add_liberty(parser)


def run(args: argparse.Namespace, out: Console) -> Report:
    choice, parameters = options.chosen_cores(args), options.chosen_parameters(args)
    measured = measure_cores(choice, parameters, args.liberty, out.print)
    return by_core({each.design.core.name: _show(each, out) for each in measured})


def _show(measured: Measured, out: Console) -> Report:
    design, figures = measured.design, measured.figures
    if isinstance(figures, SynthesisError):
        out.print(verdict(False, f"{design.core.name}: {figures}"))
        return {"passed": False, "failure": str(figures)}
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
        "gate_cell": measured.library.gate_cell,
    }
