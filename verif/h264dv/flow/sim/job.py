"""A job, and which jobs a regression is made of."""

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, cast

from h264dv.exchange import Transport
from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.cores.choice import ParameterChoice
from h264dv.flow.cores.core_file import LEVELS, Level, Run, Simulator
from h264dv.flow.cores.design import Design
from h264dv.flow.host.system_tools import LIBPYTHON
from h264dv.flow.host.toolchain import ensure_tool
from h264dv.flow.sim.simulators import Engine, Flavour
from h264model.errors import InputError

WALL_SECONDS = 600
LONG_EFFORT = 250  # of all jobs of one build: from here on, to optimise it pays off
_EFFORT_OF_A_WHOLE_STREAM = 50


@dataclass(frozen=True)
class Job:
    """One simulation. It can be pickled, and decides its result alone."""

    design: Design
    engine: Engine
    test: str
    seed: int
    effort: int = 1
    options: dict[str, Any] = field(default_factory=dict)
    wall_seconds: float = WALL_SECONDS
    label: str = ""  # tells the jobs of one test apart
    level: Level = "regress"  # the lowest that has this job
    kept: tuple[int, ...] = ()  # if any, only these of its transactions are played; from 1
    shown_cycles: tuple[int, int] | None = None  # for which to note what the model expects

    @property
    def stem(self) -> str:
        """Its name without the seed."""
        design, engine = self.design, self.engine
        test = "-".join(filter(None, [self.test, self.label]))
        return ".".join((design.core.name, design.config, engine.simulator, engine.transport, test))

    @property
    def name(self) -> str:
        return f"{self.stem}.{self.seed}"

    @property
    def build(self) -> object:
        """The same for the jobs of a run that share a program."""
        return id(self.design), self.engine


@dataclass(frozen=True)
class Selection:
    """Narrows a regression. An empty list leaves that side open."""

    cores: Sequence[str] = ()
    tests: Sequence[str] = ()  # names or patterns
    configs: Sequence[str] = ()
    simulators: Sequence[str] = ()
    transports: Sequence[str] = ()
    level: Level = "regress"
    streams: Sequence[Path] = ()  # each adds a job for the cores that take streams
    pictures: int | None = None
    parameters: Sequence[str] = ()  # NAME=VALUE, on top of each config
    smoke: bool = False  # one short job of each core
    jobs: Sequence[str] = ()  # by their whole names
    kept: tuple[int, ...] = ()  # as in Job

    @property
    def names(self) -> list[str]:
        return [*self.cores, *self.tests, *self.configs, *self.simulators, *self.transports]

    def takes(self, slot: "_Slot") -> bool:
        filters = (self.configs, self.simulators, self.transports, self.tests)
        return all(
            not names or any(fnmatchcase(it, name) for name in names)
            for it, names in zip(slot, filters, strict=True)
        )


class _Slot(NamedTuple):
    config: str
    simulator: Simulator
    transport: Transport
    test: str


def plan_jobs(
    cores: Sequence[Core], selection: Selection, seeds: Iterable[int], wall_seconds: float
) -> list[Job]:
    wanted = _wanted(cores, selection)
    designs: dict[tuple[str, str, bool], Design] = {}
    for core, slot, _ in wanted:
        if (core.name, slot.config, False) not in designs:
            design = ParameterChoice(slot.config, selection.parameters).design(core)
            designs[core.name, slot.config, False] = design
            designs[core.name, slot.config, True] = replace(design, is_plain=True)
    LIBPYTHON.require()
    tools = {name: ensure_tool(name) for name in {slot.simulator for _, slot, _ in wanted}}

    jobs: list[Job] = []
    for seed, (core, slot, run) in product(seeds, wanted):
        covered = run.code_coverage and slot.simulator == "verilator"
        flavour: Flavour = "coverage" if covered else "fast"
        engine = Engine(slot.simulator, tools[slot.simulator], slot.transport, flavour)
        design = designs[core.name, slot.config, slot.test in core.plain_tests]
        job = Job(design, engine, slot.test, seed, run.effort, {}, wall_seconds)
        job = replace(job, level=run.level, kept=selection.kept)
        takes_streams = slot.test == core.spec.commands.for_streams
        jobs += _for_streams(job, selection) if takes_streams else [job]
    if selection.streams and not any("stream" in job.options for job in jobs):
        raise InputError(
            f"{selection.streams[0]}: no chosen job would decode it; "
            "streams run in a core's first config, on verilator/batch, in its test for `decode`"
        )
    return _with_builds_to_match(_named(jobs, selection.jobs) if selection.jobs else jobs)


def _wanted(cores: Sequence[Core], selection: Selection) -> list[tuple[Core, _Slot, Run]]:
    decoding = [core.spec.commands.for_streams for core in cores] if selection.streams else []
    if selection.streams and not any(decoding):
        raise InputError(f"{selection.streams[0]}: no chosen core decodes streams")
    tests = [*(test for core in cores for test in core.tests), *filter(None, decoding)]
    require_known("test", _without_match(selection.tests, tests), tests)
    require_known("config", selection.configs, (c for core in cores for c in core.spec.configs))
    wanted = [(core, slot, run) for core in cores for slot, run in _slots(core, selection).items()]
    served = {name for core, slot, _ in wanted for name in (core.name, *slot)}
    idle = _without_match(selection.names, served)
    if idle or not wanted:
        paths = ", ".join(str(core.path) for core in cores)
        which = f" for {idle[0]}" if wanted else ""
        raise InputError(f"{paths}: nothing would run{which}: no entry of [[runs]] matches")
    return wanted


def _without_match(patterns: Sequence[str], names: Iterable[str]) -> list[str]:
    known = set(names)
    unknown = (pattern for pattern in patterns if pattern not in known)
    return [each for each in unknown if not any(fnmatchcase(name, each) for name in known)]


def _named(jobs: list[Job], names: Sequence[str]) -> list[Job]:
    wanted = set(names)
    if not (found := [job for job in jobs if job.name in wanted]):
        raise InputError(f"no job named {names[0]!r} among those chosen; --list names them")
    return found


def _with_builds_to_match(jobs: list[Job]) -> list[Job]:
    efforts: Counter[object] = Counter()
    for job in jobs:
        is_whole_stream = "stream" in job.options and not job.options["pictures"]
        efforts[job.build] += _EFFORT_OF_A_WHOLE_STREAM if is_whole_stream else job.effort
    return [
        replace(job, engine=replace(job.engine, runs_long=efforts[job.build] >= LONG_EFFORT))
        for job in jobs
    ]


def _for_streams(job: Job, selection: Selection) -> Iterator[Job]:
    for path in selection.streams:
        # Files of one name may lie in several folders.
        label = re.sub(r"\W", "_", path.stem[:40]) + f"-{zlib.crc32(bytes(path)):08x}"
        options = {"stream": str(path), "pictures": selection.pictures}
        yield replace(job, label=label, options=options)


def _slots(core: Core, selection: Selection) -> dict[_Slot, Run]:
    """Where two runs name the same job, the one with more effort counts."""
    slots: dict[_Slot, Run] = {}
    runs = list(core.spec.runs)
    if selection.streams and (test := core.spec.commands.for_streams):
        runs.append(Run(configs=list(core.spec.configs)[:1], tests=[test], code_coverage=False))
    for run in runs:
        if LEVELS.index(run.level) > LEVELS.index(selection.level):
            continue
        for slot in _slots_of_run(core, run):
            if selection.takes(slot) and (slot not in slots or run.effort > slots[slot].effort):
                slots[slot] = run
    return _shortest(core, slots) if selection.smoke and slots else slots


def _shortest(core: Core, slots: dict[_Slot, Run]) -> dict[_Slot, Run]:
    """The first test of the testplan, and on Icarus, which needs no C++ compiler."""
    places = {test: place for place, test in enumerate(core.tests)}
    slot = min(slots, key=lambda s: (s.simulator != "icarus", places.get(s.test, len(places))))
    return {slot: slots[slot]}


def _slots_of_run(core: Core, run: Run) -> Iterator[_Slot]:
    tests = run.tests_among(core.tests)
    for config, target, test in product(run.configs or core.spec.configs, run.on, tests):
        simulator, transport = target.split("/")
        transport = "pins" if test in core.plain_tests else transport
        yield _Slot(config, cast(Simulator, simulator), cast(Transport, transport), test)
