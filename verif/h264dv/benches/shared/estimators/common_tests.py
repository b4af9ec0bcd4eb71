"""The tests that all estimators on AXI run on made-up frames."""

import numpy as np

from h264dv.benches.shared.estimators.base import EstimatorTest
from h264dv.benches.shared.estimators.host import LARGEST_STRIDE
from h264dv.kit import Stalls
from h264dv.kit.stalls import LONGEST_PAUSE
from h264model.blocks import MB_SIZE

MAX_WIDTH, MAX_HEIGHT = 1920, 1088
# The longest pause of an output, and the macroblocks that fill every buffer before it.
_SLOW = {"result": (50, 24), "prediction": (30, 12)}


class Smoke(EstimatorTest):
    async def stimulus(self) -> None:
        await self.run([self.cases.constrained_random("smoke", 27, 16)])


class Random(EstimatorTest):
    async def stimulus(self) -> None:
        for number in range(3 * self.effort):
            self.shuffle_stalls()
            self.memory("frames").set_latency(int(self.rng.choice([1, 2, 20, 60])))
            width, height = self.rng.integers(MB_SIZE, (7 * MB_SIZE, 3 * MB_SIZE)).tolist()
            await self.run([self.cases.constrained_random(f"random {number}", width, height)])
            if self.rng.random() < 0.25:
                await self.drain()
        if self.env.job.order.transport == "pins":
            from h264dv.benches.shared.estimators.stream_peer import check_packets  # slow to load

            await self.drain()
            await check_packets(self)


class Extremes(EstimatorTest):
    async def stimulus(self) -> None:
        await self.run(self.cases.extremes())


class Ties(EstimatorTest):
    async def stimulus(self) -> None:
        await self.run(self.cases.ties())


class Edges(EstimatorTest):
    """Vectors out of the picture, in pictures of every width and height modulo 16."""

    async def stimulus(self) -> None:
        await self.run(self.cases.outside())
        for n, height in enumerate(self.rng.permutation(MB_SIZE).tolist()):
            size = MB_SIZE * (n % 5) + n + 1, MB_SIZE * (n % 3) + height + 1
            await self.run([self.cases.constrained_random("{}x{}".format(*size), *size)])


class LargePictures(EstimatorTest):
    """The widest and the tallest; with much effort, both at once."""

    async def stimulus(self) -> None:
        sizes = [(MAX_WIDTH, MB_SIZE + 1), (MB_SIZE, MAX_HEIGHT)]
        for size in [(MAX_WIDTH, MAX_HEIGHT)] if self.effort >= 20 else sizes:
            frame = self.cases.constrained_random("{}x{}".format(*size), *size)
            await self.set_up(frame, LARGEST_STRIDE)
            await self.launch(frame)


class SlowPorts(EstimatorTest):
    """Each port in turn is what the core waits for, until all its buffers are full or empty."""

    async def stimulus(self) -> None:
        for port in ["frames", *self.env.peers.sources, *self.env.peers.collectors]:
            self.set_stalls(Stalls.NONE)
            self.set_stalls(Stalls.HEAVY, "control")
            longest, columns = _SLOW.get(port, (8, 6))
            self.set_stalls(Stalls(0.95, longest), port)
            await self.run([self.cases.noise(MB_SIZE * columns, MB_SIZE, f"slow {port}")])
            await self.drain()
        if (most := self.memory("frames").most_in_flight) < 4:
            self.fail("too slow", f"only {most} bursts were ever in flight")


class Resets(EstimatorTest):
    """After a reset at any moment, the next frame is right and nothing old comes out."""

    computing_clocks = 120  # after which a macroblock has come, and no result yet

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        await self.cut_short(1, clocks=10)
        await self.cut_short(1, clocks=self.computing_clocks)
        await self.cut_short(2, share=0.25)
        self.set_stalls(Stalls(1, 50), "result")  # so that every stage before it holds a result
        await self.cut_short(1, share=0.8)
        await self.cut_with_a_backlog()
        await self.reset_in_each_state(lambda: self.run([self.cases.noise(MB_SIZE, MB_SIZE)]))
        await self.reset()
        for _ in range(self.effort):
            self.shuffle_stalls()
            await self.cut_short(3, clocks=int(self.rng.integers(2 * self.latency())))

    async def cut_with_a_backlog(self) -> None:
        """No output moves, so one frame fills the buffers, and another waits in the registers."""
        self.set_stalls(Stalls.NONE)
        self.set_stalls(Stalls(1, LONGEST_PAUSE), *self.env.peers.collectors)
        await self.run(self.cases.noise(3 * MB_SIZE, MB_SIZE, name) for name in ("held", "queued"))
        await self.wait(3 * self.macroblock_clocks())
        await self.reset()
        self.set_stalls(Stalls.NONE)
        await self.run([self.cases.noise(2 * MB_SIZE, MB_SIZE, "after a reset")])
        await self.drain()

    async def cut_short(self, columns: int, clocks: int = 0, share: float = 0) -> None:
        """After that share of the results, and so many clocks more."""
        await self.run([frame := self.cases.noise(MB_SIZE * columns, MB_SIZE, "before a reset")])
        await self.wait_for_beats("result", int(share * len(frame.expected()["result"])))
        await self.wait(clocks)
        await self.reset()
        await self.run([self.cases.noise(MB_SIZE, MB_SIZE, "after a reset")])
        await self.drain()


class Speed(EstimatorTest):
    """The stimulus of `h264dv bench`: about as many clocks as it asks for, with no stalls."""

    tidy = True

    async def stimulus(self) -> None:
        self.set_stalls(Stalls.NONE)
        macroblocks = -(-self.options["cycles"] // self.macroblock_clocks())
        columns = 22  # as in a CIF picture
        rows = int(np.clip(macroblocks // columns, 1, MAX_HEIGHT // MB_SIZE))
        size = MB_SIZE * columns, MB_SIZE * rows
        await self.run(self.cases.noise(*size) for _ in range(macroblocks // (columns * rows) or 1))
