"""Which jobs an export turns into patterns, and what those are called."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from h264dv.flow.cores import core_file
from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.cores.choice import CoreChoice, command_test
from h264dv.flow.cores.design import Design
from h264dv.flow.sim.job import Job
from h264dv.media.clips import Video, clip_settings
from h264dv.media.decode import decoder_among
from h264dv.media.simulation import batch_engine
from h264model.bitstream.files import stream_bytes
from h264model.errors import InputError


class Wanted(NamedTuple):
    job: Job
    name: str
    source: Path | None = None


@dataclass(frozen=True)
class Stimulus:
    """At most one of a test, a video and a stream. With none, it is the core's signed-off set."""

    test: str | None
    video: Video | None
    stream: Path | None
    pictures: int | None  # of the stream
    seed: int | None
    effort: int | None  # of a test
    timeout: int

    @property
    def source(self) -> Path | None:
        """The user's file."""
        return self.video.path if self.video else self.stream

    def cores(self, choice: CoreChoice) -> list[Core]:
        cores = choice.load()
        if len(cores) > 1 and (self.video or (self.stream and choice.names)):
            raise InputError(f"{self.source}: name one core for it with --core")
        return [decoder_among(cores)] if self.stream else cores

    def wanted(self, design: Design) -> list[Wanted]:
        return [self._of_file(design, self.source)] if self.source else list(self._of_tests(design))

    def _of_file(self, design: Design, source: Path) -> Wanted:
        core = design.core
        test = command_test(core, "estimate" if self.video else "decode")
        if self.video:
            _, settings = clip_settings(core, self.video)
        else:
            stream_bytes(source)
            settings = {
                "stream": str(source.absolute()),
                "pictures": self.pictures,
                "measure": True,
            }
        seed = 1 if self.seed is None else self.seed
        job = Job(design, batch_engine(), test, seed, 1, settings, self.timeout)
        return Wanted(job, re.sub(r"\W+", "_", f"{core.name}_{source.stem[:40]}"), source)

    def _of_tests(self, design: Design) -> Iterator[Wanted]:
        core, engine = design.core, batch_engine()
        if self.test is not None:
            require_known("test", [self.test], core.tests, f"{core.name} has ")
        default = [core_file.Pattern(test=self.test or core.tests[0])]
        patterns = default if self.test else core.spec.vectors or default
        for number, pattern in enumerate(patterns):
            earlier = sum(each.test == pattern.test for each in patterns[:number])
            seed = pattern.seed if self.seed is None else self.seed
            effort = self.effort or pattern.effort
            job = Job(design, engine, pattern.test, seed, effort, {}, self.timeout)
            yield Wanted(job, f"{core.name}_{pattern.test}" + f"_{earlier + 1}" * bool(earlier))
