"""Holds a tester's fail log, or an analyser's capture, against its pattern."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from h264dv.flow.cores.choice import CoreChoice
from h264dv.tester.explain import judge
from h264dv.tester.log import Log
from h264dv.tester.log_sites import Site
from h264dv.tester.pattern import Pattern
from h264model.errors import InputError


@dataclass(frozen=True)
class Request:
    pattern: Path
    log: Path
    first_cycle: int | None  # the log's number for the pattern's first vector
    vector_is: Literal["cycle", "row"] | None  # what a column Vector counts
    ignored: frozenset[str]  # columns that are no pins
    edited: bool  # the pattern may differ from its export
    most: int  # failures for each site
    cores: CoreChoice  # where the pattern's core is


@dataclass(frozen=True)
class Diagnosis:
    request: Request
    pattern: Pattern
    sites: list[Site]
    notes: list[str]  # on the pattern, and on the whole log


def diagnose(request: Request) -> Diagnosis:
    pattern = Pattern(request.pattern)
    if pattern.cycles != pattern.manifest.cycles:
        raise InputError(f"{pattern.edit}, so the manifest's transactions do not fit its cycles")
    if not request.edited:
        pattern.require_unedited()
    if request.cores.folders or request.cores.hdl:
        # They go into the command for the waveform, which must work.
        request.cores.load_one(pattern.manifest.core)
    log = Log(request.log, pattern, request.first_cycle, request.vector_is, request.ignored)
    sites, notes = judge(log, request.most)
    return Diagnosis(request, pattern, sites, [*pattern.warnings(), *notes])
