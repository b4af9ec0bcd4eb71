"""ethmac against frames with zlib's CRC, in both directions at once."""

import zlib
from collections.abc import Mapping

from h264dv.kit import BaseTest, Beats, Stalls, Transaction

PREAMBLE = b"\x55" * 7 + b"\xd5"
SHORTEST, CRC_BYTES = 60, 4


def with_crc(frame: bytes) -> bytes:
    return frame + zlib.crc32(frame).to_bytes(CRC_BYTES, "little")


def packet(data: bytes, *marked: int) -> Beats:
    """`user` is high on these bytes, counted from the end."""
    return Beats.from_bytes(data).having(user=[n in marked for n in range(-len(data), 0)])


class Frame(Transaction):
    def __init__(self, given: dict[str, Beats], wanted: dict[str, Beats]) -> None:
        super().__init__()
        self.given, self.wanted = given, wanted

    def inputs(self) -> Mapping[str, Beats]:
        return self.given

    def expected(self) -> Mapping[str, Beats]:
        return self.wanted


class Frames(BaseTest):
    def sent(self, length: int, is_bad: bool) -> Frame:
        """A frame that its sender marks as bad leaves with an error on its CRC."""
        frame = self.rng.bytes(length)
        line = PREAMBLE + with_crc(frame.ljust(SHORTEST, b"\0"))
        marked = range(-CRC_BYTES, 0) if is_bad else ()
        return Frame({"tx": packet(frame, *[-1] * is_bad)}, {"tx_line": packet(line, *marked)})

    def received(self, length: int, fault: str) -> Frame:
        frame = self.rng.bytes(length)
        line, errors = bytearray(with_crc(frame)), []
        if fault == "a wrong bit":
            line[self.rng.integers(len(line))] ^= 1 << int(self.rng.integers(8))
        elif fault == "an error in the CRC":
            errors = [-1 - length % CRC_BYTES]
        elif fault == "an error":  # the frame ends there
            errors = [int(self.rng.integers(length)) - len(line)]
        kept = line[: errors[0] + 1] if fault == "an error" else line[:-CRC_BYTES]
        given = packet(PREAMBLE[self.rng.integers(7) :] + line, *errors)
        return Frame({"rx_line": given}, {"rx": packet(kept, *[-1] * (fault != "none"))})

    async def stimulus(self) -> None:
        # The core misses the end of a frame of one byte, so the shortest has two.
        lengths = [2, 59, 60, 61, *self.rng.integers(3, 100, 4 * self.effort).tolist()]
        faults = ["none", "a wrong bit", "an error in the CRC", "an error"]
        for number, fault in enumerate(faults):
            self.set_stalls(Stalls.HEAVY if number % 2 else Stalls.NONE)
            for length in lengths:
                await self.play([self.sent(length, fault == "an error")])
                await self.play([self.received(length, fault), self.received(length, "none")])
        await self.play([self.sent(1518, False), self.received(1518, "none")])

        sender, receiver, count = self.peer("tx_status"), self.peer("rx_status"), len(lengths)
        await self.drain()
        await sender.event("tx_start_packet", 4 * count + 1)
        await receiver.event("rx_start_packet", 8 * count + 1)
        await receiver.event("rx_error_bad_frame", 3 * count)
        await receiver.event("rx_error_bad_fcs", count)
