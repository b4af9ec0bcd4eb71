"""The figures of the cores that a user names, one after another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.choice import CoreChoice, ParameterChoice
from h264dv.flow.cores.design import Design
from h264dv.flow.host.paths import for_display, new_run_dir
from h264dv.flow.host.system_tools import OPENSTA
from h264dv.flow.regress.revision import Revision
from h264dv.flow.synth.figures import Figures, synthesize
from h264dv.flow.synth.liberty import Library, chosen_library
from h264dv.flow.synth.yosys import SynthesisError


@dataclass(frozen=True)
class Measured:
    design: Design
    library: Library
    figures: Figures | SynthesisError


def measure_cores(
    choice: CoreChoice,
    parameters: ParameterChoice,
    liberty: Path | None,
    say: Callable[[str], None],
) -> Iterator[Measured]:
    """After the last one, it raises InputError if a file has changed."""
    designs = [parameters.design(core) for core in choice.load()]
    library, sta = chosen_library(liberty), OPENSTA.require()
    revision = Revision([design.core for design in designs], [library.path])
    run_folder = new_run_dir("synth")
    for design in designs:
        folder = run_folder / design.core.name
        settings = ", ".join(f"{name}={value}" for name, value in design.parameters.items())
        say(f"Synthesizing {design.core.name} ({settings}); logs go to {for_display(folder)}")
        try:
            yield Measured(design, library, synthesize(design, library, sta, folder))
        except SynthesisError as error:
            yield Measured(design, library, error)
    revision.check()
