"""The base of the stages' tests, and the tests that every stage has."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from random import Random

from h264dv.benches.shared.stages.pictures import Tapped, UnsuitableError, from_pictures
from h264dv.benches.shared.stages.streams import random_stream, video_stream
from h264dv.exchange import CLOCK_NS
from h264dv.kit import BaseTest, Beats, Coverage, Stalls, Transaction
from h264dv.kit.clocks import this_cycle
from h264model.bitstream import nal_units
from h264model.bitstream.files import read_pieces
from h264model.stimulus.recipe import Tools

_PICTURES_WITH_STALLS = 2
_STUCK = Stalls(1, 100)
_X264_SETTINGS = (
    "cabac=0:slices=3:deblock=2,-1:chroma-qp-offset=4",
    "cqm=jvt:constrained-intra=1:direct=temporal",
    "slice-max-mbs=5:deblock=-2,3:chroma-qp-offset=-6",
)


class Work(Transaction):
    """Its beats are made ahead, and it needs nothing of the work before it."""

    macroblocks: int
    sent: Mapping[str, Beats]
    due: Mapping[str, Beats]

    def inputs(self) -> Mapping[str, Beats]:
        return {name: beats for name, beats in self.sent.items() if len(beats)}

    def expected(self) -> Mapping[str, Beats]:
        return {name: beats for name, beats in self.due.items() if len(beats)}


class StageTest(BaseTest):
    """A bench says how a picture becomes work for its core."""

    output = "samples"  # the stream that a reset finds stalled

    def build_phase(self) -> None:
        super().build_phase()
        self.random = Random(int(self.rng.integers(2**32)))  # the model's generators take this kind
        self.macroblocks, self.is_measuring = 0, False

    def work_of(self, picture: Tapped) -> Iterable[Work]:
        raise NotImplementedError

    def random_work(self, columns: int, rows: int) -> Work:
        """Drawn with no stream in between, so it reaches further."""
        raise NotImplementedError

    def least_work(self) -> Work:
        """The core takes all of it before it answers."""
        raise NotImplementedError

    async def give(self, works: Iterable[Work]) -> None:
        await self.play(self.counted(works))

    def counted(self, works: Iterable[Work]) -> Iterator[Work]:
        for work in works:
            self.macroblocks += work.macroblocks
            yield work

    async def give_stream(self, units: Iterable[bytes], pictures: int | None = None) -> None:
        await self.give(self.work_in(units, pictures))

    def work_in(self, units: Iterable[bytes], pictures: int | None) -> Iterator[Work]:
        for works in from_pictures(units, lambda each: list(self.work_of(each)), pictures):
            yield from works

    async def measure(self, units: Iterable[bytes], pictures: int | None = None) -> None:
        self.set_stalls(Stalls.NONE)
        self.is_measuring = True
        await self.give_stream(units, pictures)
        await self.drain()
        self.is_measuring = False
        if self.macroblocks:
            self.note_figures()

    def clocks(self) -> int:
        """From the first beat to the last, which may be an input that has no answer."""
        peers = self.env.peers
        starts = (link.first_cycle() for link in peers.links.values())
        first = min(each for each in starts if each is not None)
        return (peers.last_beat_ns() or 0) // CLOCK_NS - first + 1

    def note_figures(self) -> None:
        self.figures.update(macroblocks=self.macroblocks, cycles=self.clocks(), without_stalls=True)

    def require_pace(self, clocks_a_macroblock: int) -> None:
        if (pace := self.clocks() / self.macroblocks) > clocks_a_macroblock:
            message = f"{pace:.1f} clocks a macroblock, where {clocks_a_macroblock} are allowed"
            self.fail("too slow", message)


class Smoke(StageTest):
    async def stimulus(self) -> None:
        await self.give([self.random_work(2, 2)])


class RandomWork(StageTest):
    async def stimulus(self) -> None:
        for _ in range(4 * self.effort):
            self.shuffle_stalls()
            await self.give([self.random_work(*self.rng.integers(1, 6, 2).tolist())])
            await self.allow_split()


class SlowStreams(StageTest):
    """Each interface in turn is far slower than the rest, so that what lies before it fills."""

    async def stimulus(self) -> None:
        for name in self.env.peers.links:
            self.set_stalls(Stalls.NONE)
            self.set_stalls(Stalls(0.7, 30), name)
            await self.give(self.random_work(2, 2) for _ in range(self.effort))
            await self.drain()


class RandomStreams(StageTest):
    async def stimulus(self) -> None:
        every_tool = Tools(True, True, True, True, True, True)
        for tools in [every_tool, Tools(monochrome=True), *[None] * self.effort]:
            self.shuffle_stalls()
            await self.give_stream(random_stream(self.random, 4, (3, 2), tools))


class Video(StageTest):
    async def stimulus(self) -> None:
        for settings in _X264_SETTINGS:
            self.shuffle_stalls()
            qp = self.random.randint(12, 44)
            await self.give_stream(video_stream(qp, 3 + self.effort, (64, 48), settings))


class Widest(StageTest):
    """1920 samples across, and 1088 down."""

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.LIGHT)
        await self.give([self.random_work(120, 2), self.random_work(1, 68)])


class Resets(StageTest):
    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.reset()
        least, other = self.least_work(), self.random_work(1, 1)
        for clock in range(0, await self._clocks_of(least), 1 if self.effort > 1 else 8):
            await self._cut(least, clock, least, stalled=False)
        work = self.random_work(2, 2)
        for clock in self.rng.integers(await self._clocks_of(work), size=4 * self.effort):
            await self._cut(work, int(clock), other, stalled=self.random.random() < 0.5)

    async def _clocks_of(self, work: Work) -> int:
        start = this_cycle()
        await self.give([work])
        await self.drain()
        return this_cycle() - start

    async def _cut(self, work: Work, clock: int, after: Work, stalled: bool) -> None:
        await self.give([work])
        await self.wait(clock)
        if stalled:
            self.set_stalls(_STUCK, self.output)
            await self.wait(self.random.randint(2, 200))
        await self.reset()
        self.set_stalls(Stalls.NONE)
        await self.give([after])
        await self.drain()


class File(StageTest):
    """A file of `--streams`. Its first pictures then run again, with stalls."""

    def build_phase(self) -> None:
        type(self).coverage = Coverage  # the other tests close every bin
        super().build_phase()
        self._unsuitable = ""

    async def stimulus(self) -> None:
        pictures = self.options["pictures"]
        await self.measure(self._units(), pictures)
        if self._unsuitable or not self.env.job.outcome.compared:
            self.decline(self._unsuitable or "none of its macroblocks is for this core")
        else:
            self.set_stalls(Stalls.LIGHT)
            await self.give_stream(self._units(), min(pictures or 2**31, _PICTURES_WITH_STALLS))

    def _units(self) -> Iterator[bytes]:
        for piece in read_pieces(Path(self.options["stream"])):
            yield from nal_units(piece)

    def work_in(self, units: Iterable[bytes], pictures: int | None) -> Iterator[Work]:
        try:
            yield from super().work_in(units, pictures)
        except UnsuitableError as error:
            self._unsuitable = str(error)
