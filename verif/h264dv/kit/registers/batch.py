"""The batch transport's master of registers. hdl/h264dv_access.v takes its orders apart."""

from cocotb.triggers import Lock

from h264dv.exchange import Interface
from h264dv.kit.job import Job
from h264dv.kit.registers.access import Answer, Registers
from h264dv.kit.transports.orders import Orders

_MOST_OPEN = 8  # accesses
_WORD_BITS = 64
_STROBES_LOW, _PROT_LOW, _NUMBER_LOW = 128, 136, 139  # above the data and the address


class BatchRegisters(Registers):
    """Its peer in the harness has an h264dv_access `u_access`, and a `status` that counts answers.

    The latest are in `write_answer` and `read_answer`: {the order's number, an error, the data}.
    """

    def __init__(self, job: Job, interface: Interface) -> None:
        super().__init__(job, interface)
        self._hdl = job.find(f"h264dv_{self.name}")
        self._orders = Orders(job, self.name, f"h264dv_{self.name}.u_access", self.clock)
        self._open, self._ordered_in = 0, -1
        self._turn = Lock()

    async def access(self, address: int, data: bytes, prot: int) -> Answer:
        async with self._turn:
            await self.clock.wait(0)
            while self._open == _MOST_OPEN or self._ordered_in == self.clock.cycle():
                await self.clock.wait(1)
            number = self._order(address, data, prot)
        self._open += 1
        try:
            return await self._answer(number, "write_answer" if data else "read_answer")
        finally:
            self._open -= 1

    def _order(self, address: int, data: bytes, prot: int) -> int:
        """The harness takes one a clock."""
        lane, number = address % self.word_bytes, (self._orders.latest >> _NUMBER_LOW) + 1
        strobes = (1 << len(data)) - 1 << lane
        word = int.from_bytes(data, "little") << 8 * lane
        self._ordered_in = self.clock.cycle()
        head = number << _NUMBER_LOW | prot << _PROT_LOW | strobes << _STROBES_LOW
        self._orders.give(head | address << _WORD_BITS | word)
        return number

    async def _answer(self, number: int, register: str) -> Answer:
        while True:
            await self._hdl.status.value_change
            await self.clock.wait(0)  # the link has its say first
            head, value = divmod(int(getattr(self._hdl, register).value), 1 << _WORD_BITS)
            answered, is_error = divmod(head, 2)
            if answered == number:
                return Answer(not is_error, value)
