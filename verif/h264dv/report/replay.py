"""The command lines that run one job of a regression again."""

import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.job import Job
from h264dv.flow.paths import for_display

_OF_A_STREAM = (("stream", "streams"), ("pictures", "pictures"))


@dataclass(frozen=True)
class Replay:
    context: list[str]  # the options of the regression that a single job still needs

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
        words = [word for option in options.items() for word in option]
        return shlex.join([*program(), subcommand, *words, *self.context])


def program() -> list[str]:
    script = Path(sys.executable).with_name("h264dv")
    if not script.exists():
        return [sys.executable, "-m", "h264dv"]
    return ["h264dv" if shutil.which("h264dv") == str(script) else for_display(script)]
