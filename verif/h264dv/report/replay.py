"""The command lines that run one job of a regression again."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from h264dv.flow.cores.choice import CoreChoice
from h264dv.flow.host.paths import program
from h264dv.flow.sim.job import WALL_SECONDS, Job
from h264dv.ranges import as_ranges

_OF_A_STREAM = (("stream", "streams"), ("pictures", "pictures"))


@dataclass(frozen=True)
class Replay:
    context: list[str]  # the options of the regression that a single job still needs

    @classmethod
    def of(cls, cores: CoreChoice, timeout: int, parameters: Sequence[str] = ()) -> Self:
        words = ["--hdl", str(cores.hdl.resolve())] if cores.hdl else []
        for folder in cores.folders:
            words += ["--cores", str(folder.resolve())]
        words += [*cores.additions.words, *(f"--param={each}" for each in parameters)]
        if timeout != WALL_SECONDS:
            words += ["--timeout", str(timeout)]
        return cls(words)

    def command(self, job: Job, subcommand: str = "regress") -> str:
        options = {
            "--core": job.design.core.name,
            "--test": job.test,
            "--config": job.design.config,
            "--sim": job.engine.simulator,
            "--transport": job.engine.transport,
            "--seed": str(job.seed),
        }
        options |= {
            f"--{name}": str(job.options[key]) for key, name in _OF_A_STREAM if job.options.get(key)
        }
        options |= {"--level": job.level} if job.level != "regress" else {}
        options |= {"--keep": as_ranges(job.kept)} if job.kept else {}
        words = [word for option in options.items() for word in option]
        return shlex.join([*program(), subcommand, *words, *self.context])
