"""The tests of the registers, and of the errors that they report."""

from collections.abc import Collection
from itertools import product

from cocotb.triggers import gather

from h264dv.benches.shared.estimators.base import EstimatorTest
from h264dv.benches.shared.estimators.common_tests import MAX_HEIGHT, MAX_WIDTH
from h264dv.benches.shared.estimators.frame import Frame
from h264dv.benches.shared.estimators.host import LARGEST_STRIDE, bytes_spanned
from h264dv.benches.shared.estimators.registers import Control, Register, Status
from h264dv.kit import Stalls
from h264dv.kit.clocks import this_cycle
from h264dv.kit.register_tests import check_access, check_bits, check_resets

_PLANE_BYTES = 4096


class RegisterMap(EstimatorTest):
    """The stock tests. Then every address and bit that the map lacks, byte strobes, accesses
    that overlap, and writes that must be refused."""

    async def stimulus(self) -> None:
        for check in (check_resets, check_bits, check_access):
            await check(self)
        await self.reset()
        self.set_stalls(Stalls.HEAVY, "control")
        described = self.registers("control").map
        settings = (r for r in described if all(field.access == "RW" for field in r.fields))
        self.masks = {each.address: each.mask for each in settings}
        after_reset = {each.address: each.reset for each in described}
        state = [address for address in after_reset if address not in self.masks]
        self.values = dict(after_reset)
        await self.read_all(range(0, 256, 4))
        for address in set(range(8, 256, 4)) - set(self.masks):
            await self.refused(address, 0)
        await self.refused(Register.CONTROL, 4 << int(self.rng.integers(30)) | Control.START)
        for _ in range(6):
            await gather(*map(self.write_at_random, self.masks), self.read_all(state))
            await self.read_all(self.masks)
        await self.queue_is_guarded()
        await self.cycles_are_counted()
        await self.host.write({each: mask ^ after_reset[each] for each, mask in self.masks.items()})
        await self.reset()
        self.values = after_reset
        await self.read_all(after_reset)

    async def read_all(self, addresses: Collection[int]) -> None:
        answers = await gather(*map(self.registers("control").try_read, addresses))
        for address, answer in zip(addresses, answers, strict=True):
            value = self.values.get(address)
            self.expect(f"a read of {address:#x}", (value is not None, value or 0), tuple(answer))

    async def refused(self, address: int, value: int) -> None:
        answer = await self.registers("control").try_write(address, value.to_bytes(4, "little"))
        self.expect(f"whether {value:#x} is taken at {address:#x}", False, answer.okay)

    async def write_at_random(self, register: int) -> None:
        mask, word = self.masks[register], int(self.rng.integers(2**32))
        if word & ~mask:
            await self.refused(register, word)
        first, last = sorted(self.rng.integers(4, size=2).tolist())
        data = (word & mask).to_bytes(4, "little")[first : last + 1]
        await self.registers("control").try_write(register + first, data)
        merged = bytearray(self.values[register].to_bytes(4, "little"))
        merged[first : last + 1] = data
        self.values[register] = int.from_bytes(merged, "little")

    async def queue_is_guarded(self) -> None:
        self.set_stalls(Stalls.NONE)
        frames = [self.cases.noise(16, 16, name) for name in ("running", "queued")]
        await self.run(frames)
        self.values[Register.STATUS] = Status.BUSY | Status.QUEUED
        await self.read_all([Register.STATUS, Register.FRAMES, Register.MACROBLOCKS])
        await self.refused(Register.LAMBDA, 200)
        await self.refused(Register.CONTROL, Control.START)
        await self.wait_for_beats("result", len(frames[0].expected()["result"]) + 1)
        self.values[Register.STATUS] = Status.BUSY | Status.DONE
        self.values[Register.FRAMES] = self.values[Register.MACROBLOCKS] = 1
        await self.read_all([Register.STATUS, Register.FRAMES, Register.MACROBLOCKS])
        await self.refused(Register.STATUS, 32 << int(self.rng.integers(27)) | Status.DONE)
        await self.drain()

    async def cycles_are_counted(self) -> None:
        await self.host.write({Register.CONTROL: Control.CLEAR_COUNTERS})
        self.forget_counts()
        ends: list[int] = []
        self.watch(lambda observed: ends.append(int(observed.cycles[-1])))
        await self.set_up(frame := self.cases.noise(16, 16, "timed"))
        start = this_cycle()
        await self.launch(frame)
        await self.drain()
        counted = await self.registers("control").read(Register.CYCLES)
        if abs(counted - (max(ends) - start)) > 8:
            self.fail("wrong register", f"CYCLES is {counted} after {max(ends) - start} clocks")


class BadSettings(EstimatorTest):
    """Such a frame is dropped and reported, and the next one runs."""

    async def stimulus(self) -> None:
        frame = self.cases.noise(24, 16)
        illegal: list[dict[int, int]] = [
            {Register.SIZE: 16 << 16},
            {Register.SIZE: 16},
            {Register.SIZE: 16 << 16 | MAX_WIDTH + 1, Register.STRIDE: LARGEST_STRIDE},
            {Register.SIZE: 16 << 16 | 0xF810, Register.STRIDE: LARGEST_STRIDE},
            {Register.SIZE: MAX_HEIGHT + 1 << 16 | 16},
            {Register.SIZE: 0xF810 << 16 | 16},
            {Register.STRIDE: 16},
        ]
        for settings in illegal + self.illegal:
            await self.set_up(frame)
            await self.host.write(settings | {Register.CONTROL: Control.START})
            self.flags = Status.BAD_SETTINGS
            await self.drain()
            await self.host.write({Register.STATUS: Status.BAD_SETTINGS})
        await self.host.write({Register.CONTROL: Control.START})
        await self.wait(8)
        await self.reset()  # with the flag set
        await self.run([frame])


class KeptSettings(EstimatorTest):
    """Pictures change in place, and only the registers that change are written, one at a time.

    The pictures lie at both ends of the address space.
    """

    async def stimulus(self) -> None:
        self.written: dict[int, int] = {}
        shape = {"width": 48, "height": 32, "stride": 56, "weight": 0}
        await self.run_in_place(**shape)
        await self.run_in_place(**shape)
        for name, value in {"weight": 255, "width": 17, "height": 16, "stride": 48}.items():
            await self.run_in_place(**shape | {name: value})
            await self.run_in_place(**shape)

    async def run_in_place(self, width: int, height: int, stride: int, weight: int) -> None:
        frame = self.cases.noise(width, height, f"{width}x{height} in place", weight)
        wanted = frame.settings() | {Register.STRIDE: stride}
        for number, (register, plane) in enumerate(frame.planes().items()):
            rows = self.host.padded(plane)
            top = 2**32 - bytes_spanned(rows, stride)
            wanted[register] = top if register == Register.CURRENT else (number - 1) * _PLANE_BYTES
            self.host.store(rows, wanted[register], stride)
        await self.host.write({r: v for r, v in wanted.items() if self.written.get(r) != v})
        self.written |= wanted
        await self.launch(frame)
        await self.drain()


class BusError(EstimatorTest):
    """The frame runs to its end on what the bus gave, and the flag stays until it is cleared."""

    async def stimulus(self) -> None:
        memory = self.memory("frames")
        for picture, word in product(range(2), repeat=2):
            frame, row = self.cases.noise(16, 16, "one bad word"), int(self.rng.integers(15))
            (frame.current, frame.reference)[picture][row, 8 * word :][:8] = 0
            memory.fail_at((await self.set_up(frame, stride=16))[picture] + 16 * row + 8 * word)
            await self.report_error(frame)
        memory.fail_at(None)

        frame = self.cases.noise(16, 16, "a picture where there is no memory")
        frame.reference[:] = 0
        address = (await self.set_up(frame, stride=16))[1]
        memory.discard(address)
        memory.discard(address + 255)
        await self.report_error(frame)
        await self.run([self.cases.noise(16, 16, "after an error")])
        await self.drain()

        memory.fail_at((await self.set_up(frame, stride=16))[1])
        await self.launch(frame)
        await self.wait_for_beats("result", 1)
        await self.reset()  # with the flag set
        memory.fail_at(None)
        await self.run([self.cases.noise(16, 16, "after an error and a reset")])

    async def report_error(self, frame: Frame) -> None:
        self.set_stalls(Stalls.NONE, "control")
        await self.launch(frame)
        await self.wait_for_beats("result", 1)
        status = Status(await self.registers("control").read(Register.STATUS))
        self.expect("status at the first result", Status.BUSY | Status.BUS_ERROR, status)
        self.flags |= Status.BUS_ERROR
        for flag in (Status.DONE, Status.BUS_ERROR):
            await self.drain()
            await self.host.write({Register.STATUS: flag})
            self.flags &= ~flag
