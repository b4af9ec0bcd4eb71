"""Which faults of a core are tried, and with which jobs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from h264dv.flow.catalog import Core
from h264dv.flow.job import WALL_SECONDS, Job, Selection, plan_jobs
from h264dv.flow.mutation.faults import Fault, all_faults
from h264model.errors import InputError

FAULTS, SEED = 200, 1


@dataclass(frozen=True)
class Plan:
    core: Core
    seed: int
    jobs: list[Job]
    faults: list[Fault]  # the sample
    sites: int
    known: frozenset[str]  # the names of the faults that any seed could give


def plan_campaign(core: Core, seed: int, count: int, names: Sequence[str] = ()) -> Plan:
    runs = [run for run in core.spec.runs if run.mutation]
    runs = runs or [run for run in core.spec.runs if run.level == "regress"]
    if not any(target.startswith("verilator") for run in runs for target in run.on):
        raise InputError(f"{core.path}: faults need Verilator, and no entry of [[runs]] has it")
    runs = [run.model_copy(update={"code_coverage": False}) for run in runs]
    core = replace(core, spec=core.spec.model_copy(update={"runs": runs}))
    selection = Selection(simulators=["verilator"], level="nightly")
    jobs = plan_jobs([core], selection, [seed], WALL_SECONDS)
    places = all_faults(list({job.design.config: job.design for job in jobs}.values()), seed)
    if not places:
        raise InputError(f"{core.path}: its sources have no expression that could hold a fault")
    known = {fault.name: fault for faults in places for fault in faults}
    if unknown := set(names) - set(known):
        raise InputError(f"{core.name} has no fault named {min(unknown)!r}")
    sample = [known[name] for name in dict.fromkeys(names)] or [each[0] for each in places[:count]]
    return Plan(core, seed, jobs, sample, len(places), frozenset(known))
