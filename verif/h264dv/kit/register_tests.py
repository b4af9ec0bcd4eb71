"""The stock tests of a register map, through pyuvm's model of it.

A bench imports the three classes and plans them, or calls the three checks from a test of its own.
"""

from collections.abc import Iterator

from pyuvm import uvm_reg, uvm_reg_data_t, uvm_status_e

from h264dv.kit.base_test import BaseTest
from h264dv.kit.registers.access import Registers
from h264dv.kit.registers.map import Register, RegisterField

_TRIES = 24


class _Subject:
    """One register, with pyuvm's mirror of it."""

    def __init__(self, bus: Registers, described: Register, model: uvm_reg) -> None:
        self.bus, self.described, self.model = bus, described, model
        self.readable = [f for f in described.fields if f.is_readable and f.compared]
        self.is_tested = all(field.tested for field in described.fields)
        self._is_known = all(field.reset is not None for field in self.readable)

    def fail(self, message: str, bucket: str = "wrong register") -> None:
        place = f"{self.bus}: {self.described.name} at {self.described.address:#x}"
        self.bus.job.fail(bucket, f"{place}: {message}")

    async def read(self) -> int:
        status, value = await self.model.read()
        if status != uvm_status_e.UVM_IS_OK:
            self.fail("a read got an error response", "access refused")
        return int(value)

    async def write(self, value: int) -> None:
        """One that cannot take effect may be refused."""
        is_void = not any(field.is_writable for field in self.described.fields)
        if await self.model.write(uvm_reg_data_t(value)) != uvm_status_e.UVM_IS_OK and not is_void:
            self.fail(f"the write of {value:#x} got an error response", "access refused")
        self._is_known = True

    async def check(self, when: str) -> None:
        """What the hardware does not change is as the mirror has it."""
        fields = [field for field in self.readable if not field.volatile]
        if fields and self._is_known:
            mirrors = (self.model.get_field_by_name(field.name) for field in fields)
            await self.expect(fields, [each.get_mirrored_value() for each in mirrors], when)

    async def expect(self, fields: list[RegisterField], values: list[int], when: str) -> None:
        word = await self.read()
        for field, value in zip(fields, values, strict=True):
            if (got := (word & field.mask) >> field.low) != value:
                self.fail(f"{when}, {field.name} is {got:#x}, not {value:#x}")
            self.bus.job.outcome.compared += 1

    async def learn(self) -> None:
        """What a register without a reset value holds is X, so it is written before it is read."""
        if not self._is_known and self.is_tested:
            await self.write(self.described.reset)


def _subjects(test: BaseTest) -> Iterator[_Subject]:
    if not test.env.register_agents:
        test.fail("bench error", "no bus has `registers` in core.toml")
    for bus in test.env.register_agents:
        registers, model = test.registers(bus), test.register_model(bus)
        for each in registers.map:
            register = model.get_reg_by_name(each.name)
            assert register
            yield _Subject(registers, each, register)


async def _writable_subjects(test: BaseTest) -> list[_Subject]:
    subjects = [subject for subject in _subjects(test) if subject.is_tested]
    for subject in subjects:
        await subject.learn()
    return subjects


async def check_resets(test: BaseTest) -> None:
    """Each field has its reset value: now, and after a reset that follows its opposite."""
    await _expect_resets(test, "after power-up")
    for subject in await _writable_subjects(test):
        await subject.write(subject.described.reset ^ subject.described.mask)
    await test.reset()
    await _expect_resets(test, "after a reset")


async def _expect_resets(test: BaseTest, when: str) -> None:
    for subject in _subjects(test):
        fields = [field for field in subject.readable if field.reset is not None]
        if fields and len(fields) == len(subject.readable):  # else the word could have an X
            await subject.expect(fields, [field.reset or 0 for field in fields], when)


async def check_bits(test: BaseTest) -> None:
    """Each bit is written both ways, does what its field's access says, and changes no other."""
    for subject in await _writable_subjects(test):
        steady = sum(field.mask for field in subject.readable if not field.volatile)
        for bit in (1 << n for n in range(subject.described.bits) if steady >> n & 1):
            for value in (subject.described.reset ^ bit, subject.described.reset):
                await subject.write(value)
                await subject.check(f"after a write of {value:#x}")


async def check_access(test: BaseTest) -> None:
    """A read-only field keeps its value, and a write changes no other register."""
    subjects = await _writable_subjects(test)
    for subject in subjects:
        await _try_to_overwrite(subject)
    # All are written before any is read, so two at one address show. Then in the other order.
    for ordered in [subjects, subjects[::-1]] * test.effort:
        for subject in ordered:
            word = int.from_bytes(test.rng.bytes(subject.described.bits // 8))
            await subject.write(word & subject.described.mask)
        for subject in subjects:
            await subject.check("after a write of every register")


async def _try_to_overwrite(subject: _Subject) -> None:
    """The hardware may change such a field, but hardly to its opposite each time."""
    fields = [field for field in subject.readable if field.volatile and not field.is_writable]
    for _ in range(_TRIES):
        if not fields:
            return
        await subject.write(opposite := ~await subject.read() & subject.described.mask)
        after = await subject.read()
        fields = [field for field in fields if not (after ^ opposite) & field.mask]
        subject.bus.job.outcome.compared += 1
    if fields:
        subject.fail(f"{fields[0].name} is read-only, but takes what is written")


class RegisterResets(BaseTest):
    async def stimulus(self) -> None:
        await check_resets(self)


class RegisterBits(BaseTest):
    async def stimulus(self) -> None:
        await check_bits(self)


class RegisterAccess(BaseTest):
    async def stimulus(self) -> None:
        await check_access(self)
