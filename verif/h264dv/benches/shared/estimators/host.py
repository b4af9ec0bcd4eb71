"""What software does for a core with frame_registers: it lays out pictures and queues frames."""

from collections import deque
from collections.abc import Mapping
from itertools import cycle

import numpy as np

from h264dv.benches.shared.estimators.registers import Register, Status
from h264dv.kit import BaseTest
from h264dv.kit.memory import PAGE_BYTES
from h264model.blocks import Samples

WORD_BYTES = 8
LARGEST_STRIDE = 0xFFF8
_ROOM = 16 * PAGE_BYTES
_POLL_CLOCKS = 100
_IDLE_POLLS = 3


def bytes_spanned(rows: Samples, stride: int) -> int:
    return (len(rows) - 1) * stride + int(rows.shape[1])


class Host:
    def __init__(self, test: BaseTest) -> None:
        self._test = test
        self._frames: deque[list[range]] = deque()  # the addresses of each one's pictures
        # Far enough apart for the largest picture on either side. The low bits vary too.
        anchors = test.rng.permutation(range(_ROOM, 2**32, _ROOM))
        low = test.rng.integers(2 * PAGE_BYTES // 4096, size=len(anchors)) * 4096
        self._anchors = cycle((anchors + low * (test.rng.random(len(anchors)) < 0.5)).tolist())

    async def wait_while(self, flags: Status) -> Status:
        """The watchdog covers the time in which results are due, and this the rest."""
        test, idle_polls = self._test, 0
        while (status := Status(await test.registers("control").read(Register.STATUS))) & flags:
            idle_polls += not test.env.scoreboard.is_waiting()
            if idle_polls > _IDLE_POLLS:
                test.fail("hang", f"all results are out, but the status stays {status!r}")
            await test.wait(_POLL_CLOCKS)
        return status

    async def write(self, settings: Mapping[int, int]) -> None:
        for register, value in settings.items():
            await self._test.registers("control").write(register, int(value))

    def stride_for(self, picture: Samples, tidy: bool) -> int:
        least, most = -(-picture.shape[1] // WORD_BYTES), LARGEST_STRIDE // WORD_BYTES
        choices = [least, least + 1, int(self._test.rng.integers(least, most + 1))]
        return WORD_BYTES * (least if tidy else choices[self._test.rng.integers(3)])

    def lay_out(self, pictures: list[Samples], stride: int, tidy: bool) -> list[int]:
        """Each in pages of its own. Only one earlier frame can still be in use."""
        rng = self._test.rng
        self.free(keep=1)
        self._frames.append(spans := [])
        for picture in pictures:
            rows = self.padded(picture)
            height, size = len(rows), bytes_spanned(rows, stride)
            # The picture lies across a round address, so that the carries run far.
            before = 0 if tidy else int(rng.integers(size // WORD_BYTES)) * WORD_BYTES
            if not tidy and rng.random() < 0.3:  # a burst would cross it
                before = int(rng.integers(height)) * stride + WORD_BYTES
            start = next(self._anchors) - before
            spans.append(range(start, start + size))
            self.store(rows, start, stride)
        return [span.start for span in spans]

    def padded(self, picture: Samples) -> Samples:
        """To whole words, with junk past the width."""
        height, width = picture.shape
        rows = self._test.rng.integers(0, 256, (height, width + -width % WORD_BYTES), np.uint8)
        rows[:, :width] = picture
        return rows

    def store(self, rows: Samples, start: int, stride: int) -> None:
        memory = self._test.memory("frames")
        if stride == rows.shape[1]:
            memory.store(start, rows.tobytes())
        else:
            for number, row in enumerate(rows):
                memory.store(start + number * stride, row.tobytes())

    def free(self, keep: int = 0) -> None:
        while len(self._frames) > keep:
            for span in self._frames.popleft():
                for address in (*span[::PAGE_BYTES], span[-1]):
                    self._test.memory("frames").discard(address)
