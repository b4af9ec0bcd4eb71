"""The base of the estimators' tests: it queues frames, and checks the registers after them."""

from collections import Counter
from collections.abc import Iterable
from typing import ClassVar, TextIO

import cocotb
import numpy as np

from h264dv.benches.shared.dump import Dump, Writer
from h264dv.benches.shared.estimators.coverage import EstimatorCoverage
from h264dv.benches.shared.estimators.dump import FRACTIONAL_LINE, INTEGER_LINE
from h264dv.benches.shared.estimators.frame import Frame
from h264dv.benches.shared.estimators.frames import Estimator, positions_in
from h264dv.benches.shared.estimators.host import Host
from h264dv.benches.shared.estimators.registers import Control, Register, Status
from h264dv.benches.shared.estimators.sequences import Cases
from h264dv.benches.shared.layouts import SEARCHED
from h264dv.kit import BaseTest, Coverage, Observed, Stalls
from h264dv.kit.clocks import this_cycle
from h264dv.kit.job import job_of
from h264model.motion import SearchRange
from h264model.picture import Picture
from h264model.video import open_clip, sample_clip

_TRAFFIC_CLOCKS = 20_000


class EstimatorTest(BaseTest):
    coverage: ClassVar[type[Coverage]] = EstimatorCoverage
    tidy = False  # pictures lie aligned and packed in memory

    # Beside bad sizes and strides.
    illegal: ClassVar[list[dict[int, int]]] = [{Register.MAX_VECTORS: n} for n in (0, 17)]

    def build_phase(self) -> None:
        super().build_phase()
        self.bounds = SearchRange.centred(self.parameters["Columns"], self.parameters["Rows"])
        self.cases, self.host = self.make_cases(), Host(self)
        self.core = self.cases.core
        self.flags = Status(0)  # that are due once all is done
        self._counters: Counter[int] = Counter()
        self._bytes_before = 0

    def make_cases(self) -> Cases:
        widths = {each.name: each.widths.get("data", 0) for each in job_of(self).order.interfaces}
        refines = widths["result"] > SEARCHED.width
        positions = positions_in(self.parameters["Positions"]) if refines else ()
        steered = bool(self.parameters.get("Steered"))
        return Cases(self.rng, Estimator(self.bounds, "vectors" not in widths, positions, steered))

    def sample_pictures(self, count: int) -> list[Picture]:
        """Every third of Carphone, from anywhere in it."""
        pictures = list(open_clip(sample_clip("carphone_pristine")).pictures())
        return pictures[self.rng.integers(len(pictures) - 3 * (count - 1)) :: 3][:count]

    def dump_to(self, file: TextIO, columns: int, rows: int) -> Writer:
        form = FRACTIONAL_LINE if self.core.positions else INTEGER_LINE
        return Dump(file, columns, rows, form)

    def macroblock_clocks(self) -> int:
        """Roughly, on noise."""
        return 850 if self.core.positions else 450

    def column_clocks(self) -> int:
        """Of the search, for one column of candidates."""
        lanes = self.parameters.get("Lanes", 1)
        return max((self.parameters["Rows"] - 1) // lanes, (14 + 2 * lanes) // lanes) + 1

    def latency(self) -> int:
        search = (
            self.parameters["Columns"] * self.column_clocks() if "Lanes" in self.parameters else 0
        )
        return self.parameters.get("Latency", search + 500)

    async def run(self, frames: Iterable[Frame]) -> None:
        """Queues each as soon as the core has taken up the one before it."""
        for frame in frames:
            await self.allow_split()
            if self.skips_next():
                await self.drain()
                await self.set_up(frame)  # for its draws, so that the later frames stay the same
            else:
                await self.set_up(frame)
                await self.launch(frame)

    async def set_up(self, frame: Frame, stride: int | None = None) -> list[int]:
        """Returns the addresses of its planes."""
        await self.host.wait_while(Status.QUEUED)
        stride = stride or self.host.stride_for(frame.current, self.tidy)
        planes = frame.planes()
        addresses = self.host.lay_out(list(planes.values()), stride, self.tidy)
        places = dict(zip(planes, addresses, strict=True)) | {Register.STRIDE: stride}
        await self.host.write(places | frame.settings())
        return addresses

    async def launch(self, frame: Frame) -> None:
        await self.play([frame])
        await self.start_frame(frame)

    async def start_frame(self, frame: Frame) -> None:
        self._counters.update(frame.counts())
        await self.host.write({Register.CONTROL: Control.START})
        status = await self.registers("control").read(Register.STATUS)
        frame.queued_behind_another = bool(status & Status.QUEUED)
        self.flags |= Status.DONE

    async def drain(self) -> None:
        await super().drain()
        self.expect("status", self.flags, await self.host.wait_while(Status.BUSY | Status.QUEUED))
        for register, count in (dict(self._counters) | {Register.BYTES: self._traffic()}).items():
            counted = await self.registers("control").read(register)
            self.expect(getattr(register, "name", ""), int(count) % 2**32, counted)
        self.host.free()

    def _traffic(self) -> int:
        on_the_bus = self.memory("frames").bytes_read - self._bytes_before
        if on_the_bus > (needed := self._counters[Register.BYTES]):
            self.fail("too much traffic", f"{on_the_bus} bytes were read, and {needed} needed")
        return on_the_bus

    async def run_phase(self) -> None:
        cocotb.start_soon(self._watch_traffic())
        await super().run_phase()

    async def _watch_traffic(self) -> None:
        """To the watchdog, a core that reads for ever looks alive."""
        while True:
            await self.wait(_TRAFFIC_CLOCKS)
            self._traffic()

    async def reset(self) -> None:
        await super().reset()
        self.flags = Status(0)
        self.forget_counts()

    def forget_counts(self) -> None:
        self._counters.clear()
        self._bytes_before = self.memory("frames").bytes_read

    def expect(self, what: str, expected: object, got: object) -> None:
        if got != expected:
            self.fail("wrong register", f"{what}: expected {expected!r}, got {got!r}")

    async def periods(self, frame: Frame) -> list[int]:
        """Without stalls, the clocks from each macroblock's last result to that of the next."""
        await self.drain()
        self.set_stalls(Stalls.NONE)
        start, ends = this_cycle(), list[int]()

        def note_ends(observed: Observed) -> None:
            if observed.stream.name == "result":
                ends.extend(observed.cycles[observed.beats.last].tolist())

        self.watch(note_ends)
        await self.run([frame])
        await self.drain()
        return list(np.diff([start, *ends]).tolist())
