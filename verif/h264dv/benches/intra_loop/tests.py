"""The tests of the `intra_loop` bench."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from h264dv.benches.intra_loop.work import Loops
from h264dv.benches.shared.stages import base
from h264dv.benches.shared.stages.cells import random_samples
from h264dv.benches.shared.stages.intra_order import is_predicted
from h264dv.benches.shared.stages.pictures import Tapped
from h264dv.benches.shared.stages.random_intra import random_modes
from h264dv.benches.shared.stages.streams import video_stream
from h264dv.kit import Coverage, Transitions
from h264dv.kit.clocks import this_cycle
from h264model.bitstream.macroblock import Kind
from h264model.records import Table, update
from h264model.stages.intra import DC
from h264model.stages.intra_macroblock import IntraModes
from h264model.stages.samples import MacroblockSamples

_KINDS = [Kind.intra_4x4, Kind.intra_8x8, Kind.intra_16x16]
_MOST_CLOCKS = 450
# Above it, noise may leave 16 bits on the way back, and the loop would go on from wrong samples.
_HIGHEST_QP = 45


class LoopCoverage(Coverage):
    def build_phase(self) -> None:
        pairs = [(first.name, second.name) for first in _KINDS for second in _KINDS]
        self._kinds = Transitions("loop.kinds", pairs)

    def write(self, work: Loops) -> None:
        self._kinds.sample([Kind(each).name for each in work.coding.syntax["kind"]])


class LoopTest(base.StageTest):
    coverage = LoopCoverage

    def latency(self) -> int:
        return 300

    def work_of(self, picture: Tapped) -> Iterator[Loops]:
        """Its samples are coded anew in its modes. Other macroblocks become Intra 16x16."""
        modes = picture.tables.modes.copy()
        others = ~is_predicted(modes["kind"])
        modes["kind"][others], modes["square_mode"][others] = Kind.intra_16x16, DC
        sources = cast(Any, picture.steps)["unfiltered"]
        qps = picture.syntax["qp"].clip(0, _HIGHEST_QP)
        yield Loops(picture.name, picture.columns, modes, sources, qps)

    def random_work(self, columns: int, rows: int, kinds: list[Kind] = _KINDS) -> Loops:
        return self.noise_in(random_modes(self.rng, columns, rows, kinds), columns)

    def noise_in(self, modes: Table[IntraModes], columns: int) -> Loops:
        sources = MacroblockSamples.table(len(modes))
        for each in sources:
            update(each, luma=random_samples(self.rng, 16, 16))
            update(each, chroma=random_samples(self.rng, 2, 8, 8))
        qps = self.rng.integers(_HIGHEST_QP + 1, size=len(sources))
        return Loops("a random picture", columns, modes, sources, np.asarray(qps))

    def least_work(self) -> Loops:
        """The first block alone."""
        work = self.random_work(1, 1, [Kind.intra_4x4])
        work.sent = {"requests": work.sent["requests"][:2], "source": work.sent["source"][:4]}
        work.due = {"levels": work.due["levels"][:4], "samples": work.due["samples"][:1]}
        return work


class Smoke(LoopTest, base.Smoke): ...


class RandomWork(LoopTest, base.RandomWork): ...


class SlowStreams(LoopTest, base.SlowStreams): ...


class RandomStreams(LoopTest, base.RandomStreams): ...


class Resets(LoopTest, base.Resets): ...


class File(LoopTest, base.File): ...


class EveryOrder(LoopTest):
    """Each kind of macroblock behind each other."""

    async def stimulus(self) -> None:
        turns = 0, 0, 1, 0, 2, 1, 1, 2, 2, 0
        of_kinds = [random_modes(self.rng, 5, 2, [kind]) for kind in _KINDS]
        modes = of_kinds[0].copy()
        for address, turn in enumerate(turns):
            modes[address] = of_kinds[turn][address]
        await self.give([self.noise_in(modes, 5)])


class Throughput(LoopTest):
    """Real video, then each kind of macroblock alone. The pace does not depend on the samples."""

    async def stimulus(self) -> None:
        await self.measure(video_stream(24, 1, (96, 64)))
        for kind in _KINDS:
            start = this_cycle()
            await self.give([self.random_work(5, 4, [kind])])
            await self.drain()
            self.figures[kind.name] = pace = (this_cycle() - start) / 20
            if pace > _MOST_CLOCKS:
                self.fail("too slow", f"{kind.name} takes {pace} clocks, not {_MOST_CLOCKS}")
