"""Grades a user's patterns, those of each core as one set."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.choice import CoreChoice
from h264dv.flow.synth.liberty import chosen_library
from h264dv.flow.synth.yosys import SynthesisError
from h264dv.plural import counted
from h264dv.tester.gates.netlist import netlist_of
from h264dv.tester.grade import Grade, grade
from h264dv.tester.pattern import Pattern, find_patterns
from h264dv.tester.replay import ReplayError
from h264model.errors import InputError


@dataclass(frozen=True)
class Request:
    patterns: list[Path]  # or folders
    cores: CoreChoice
    edited: bool  # a file may differ from its export
    liberty: Path | None
    faults: int
    seed: int


def grade_patterns(
    request: Request, say: Callable[[str], None]
) -> Iterator[tuple[str, Grade | Exception]]:
    """Each core's name, with its grade or the reason why it gets none."""
    for core, patterns in _sets(request).items():
        try:
            yield core, _grade_set(request, patterns, say)
        except (ReplayError, SynthesisError) as error:
            yield core, error


def _sets(request: Request) -> dict[str, list[Pattern]]:
    by_core: dict[str, list[Pattern]] = defaultdict(list)
    for pattern in find_patterns(request.patterns, request.cores.names):
        if not request.edited:
            pattern.require_unedited()
        same_core = by_core[pattern.manifest.core]
        if same_core and _parameters(same_core[0]) != _parameters(pattern):
            raise InputError(f"{pattern.path}: its parameters are not those of {same_core[0].path}")
        same_core.append(pattern)
    return by_core


def _parameters(pattern: Pattern) -> dict[str, int | str]:
    """Those that are no whole numbers are among the overrides alone."""
    return {**pattern.manifest.overrides, **pattern.manifest.parameters}


def _grade_set(request: Request, patterns: list[Pattern], say: Callable[[str], None]) -> Grade:
    design, *_ = (pattern.design(request.cores) for pattern in patterns)
    for pattern in patterns:
        for warning in pattern.warnings(design):
            say(f"Warning: {warning}")

    def tell(pattern: Pattern, found: int) -> None:
        say(f"{pattern.path}: {counted(found, 'more fault')}")

    netlist = netlist_of(design, chosen_library(request.liberty), say)
    return grade(netlist, patterns, request.faults, request.seed, tell)
