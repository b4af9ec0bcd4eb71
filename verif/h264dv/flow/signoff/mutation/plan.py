"""Which faults of a core are tried, and with which jobs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import get_args

from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.regress.revision import Revision
from h264dv.flow.signoff.mutation.faults import Fault, all_faults
from h264dv.flow.signoff.mutation.sites import FurtherKind
from h264dv.flow.signoff.mutation.tree import BYTES_AS_TEXT, Tree
from h264dv.flow.sim.job import WALL_SECONDS, Job, Selection, plan_jobs
from h264model.errors import InputError

FAULTS, SEED = 200, 1
_FAULTS_PER_FURTHER = 5


@dataclass(frozen=True)
class Plan:
    core: Core
    seed: int
    jobs: list[Job]
    faults: list[Fault]  # the sample of slips in expressions
    further: list[Fault]  # the sample of faults of state and limits
    demands_further: bool  # they were asked for, so a survivor among them fails
    sites: int  # of slips
    known: frozenset[str]  # the names of the faults that any seed could give
    texts: dict[Path, str]  # of the sources, in which the faults have their places

    @property
    def planted(self) -> list[Fault]:
        return [*self.faults, *self.further]


def plan_campaign(
    core: Core, seed: int, count: int, names: Sequence[str] = (), further: int | None = None
) -> Plan:
    runs = [run for run in core.spec.runs if run.mutation]
    runs = runs or [run for run in core.spec.runs if run.level == "regress"]
    if not any(target.startswith("verilator") for run in runs for target in run.on):
        raise InputError(f"{core.path}: faults need Verilator, and no entry of [[runs]] has it")
    runs = [run.model_copy(update={"code_coverage": False}) for run in runs]
    core = replace(core, spec=core.spec.model_copy(update={"runs": runs}))
    selection = Selection(simulators=["verilator"], level="nightly")
    jobs = plan_jobs([core], selection, [seed], WALL_SECONDS)
    texts, places = _faults_of(core, jobs, seed)
    slips = [faults for faults in places if not faults[0].is_further]
    if not slips:
        raise InputError(f"{core.path}: its sources have no expression that could hold a fault")
    known = {fault.name: fault for faults in places for fault in faults}
    if unknown := set(names) - set(known):
        raise InputError(f"{core.name} has no fault named {min(unknown)!r}")
    if names:
        named = [known[name] for name in dict.fromkeys(names)]
        first = [fault for fault in named if not fault.is_further]
        others = [fault for fault in named if fault.is_further]
    else:
        first = [faults[0] for faults in slips[:count]]
        others = _by_turns(places)[: count // _FAULTS_PER_FURTHER if further is None else further]
    if not first and not others:
        raise InputError(f"{core.name}: no fault would be tried")
    demanded = bool(names) or further is not None
    return Plan(core, seed, jobs, first, others, demanded, len(slips), frozenset(known), texts)


def _faults_of(core: Core, jobs: list[Job], seed: int) -> tuple[dict[Path, str], list[list[Fault]]]:
    revision = Revision([core])
    texts = {file: file.read_bytes().decode(BYTES_AS_TEXT) for file in core.sources}
    designs = {job.design.config: job.design for job in jobs}.values()
    places = all_faults((Tree(design, texts) for design in designs), texts, seed)
    revision.check()
    if names := core.spec.signoff.mutated:
        require_known("source", names, (file.name for file in core.sources), f"{core.path}: ")
        places = [faults for faults in places if faults[0].site.file.name in names]
    return texts, places


def _by_turns(places: list[list[Fault]]) -> list[Fault]:
    """One of each further kind in turn, so that the kind with most sites does not fill a sample."""
    firsts = [faults[0] for faults in places]
    kinds = ([each for each in firsts if each.site.kind == kind] for kind in get_args(FurtherKind))
    return [fault for turn in zip_longest(*kinds) for fault in turn if fault]
