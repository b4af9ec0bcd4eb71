"""Scores each byte that the core writes against what the transactions expect at its address."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h264dv.kit.beats import Observed, UnfitError
from h264dv.kit.lane import Lane, MismatchError, Open
from h264dv.kit.memory import MARK, Memory, Writes

_BLOCK_BYTES = 4096


@dataclass(eq=False)
class _Piece:
    """Expected bytes that lie in one block."""

    owner: Open
    address: int
    index: int  # of its first byte among the transaction's
    data: NDArray[np.uint8]
    awaited: NDArray[np.bool_]


class WriteLane(Lane):
    has_free_order = True

    def __init__(self, memory: Memory, word_bytes: int) -> None:
        self._memory, self._word_bytes = memory, word_bytes
        self._by_block: dict[int, list[_Piece]] = {}  # each from the oldest
        self._pieces: dict[_Piece, None] = {}  # all, from the oldest
        self._bytes = 0
        self._begun = set[int]()  # the open transactions of which a byte has come

    def expect(self, owner: Open, expected: Any) -> None:
        if not isinstance(expected, Writes):
            raise UnfitError(f"it takes Writes, not {type(expected).__name__}")
        index = 0
        for start, data in expected.regions:
            self._memory.allow(start, len(data))  # the core may read back what it has written
            end = start + len(data)
            cuts = range(start - start % _BLOCK_BYTES + _BLOCK_BYTES, end, _BLOCK_BYTES)
            for low, high in pairwise([start, *cuts, end]) if data else ():
                values = np.frombuffer(data, np.uint8, high - low, low - start)
                piece = _Piece(owner, low, index, values, np.ones(high - low, np.bool_))
                self._by_block.setdefault(low // _BLOCK_BYTES, []).append(piece)
                self._pieces[piece] = None
                owner.parts_left += 1
                index += high - low
        self._bytes += index

    def compare(self, observed: Observed) -> list[Open]:
        done: list[Open] = []
        for address, values, cycles in self._runs(observed):
            unclaimed = np.ones(len(values), np.bool_)
            for piece in list(self._by_block.get(address // _BLOCK_BYTES, ())):
                self._claim(piece, address, values, cycles, unclaimed)
                if not piece.awaited.any():
                    self._close(piece, done)
            if unclaimed.any():
                marks = np.frombuffer(self._memory.writable.read(address, len(values)), np.uint8)
                for at in np.flatnonzero(unclaimed & (marks != MARK))[:1].tolist():
                    message = f"{values[at]:#04x} is written to {address + at:#x}, where nothing"
                    raise MismatchError("unexpected write", f"{message} is expected", cycles[at])
        return done

    def _runs(self, observed: Observed) -> Iterator[tuple[int, NDArray[Any], NDArray[Any]]]:
        """The bytes with a strobe, cut wherever their address leaps or a block ends."""
        beats, lanes = observed.beats, self._word_bytes
        strobes = np.unpackbits(beats.rows("strb"), axis=1, count=lanes, bitorder="little")
        beat, lane = strobes.nonzero()
        addresses = beats.rows("address").view("<u8")[beat, 0] + lane.astype(np.uint64)
        values, cycles = beats.data[beat, lane], observed.cycles[beat]
        cuts = 1 + np.flatnonzero((np.diff(addresses) != 1) | (addresses[1:] % _BLOCK_BYTES == 0))
        for low, high in pairwise([0, *cuts.tolist(), len(beat)]) if len(beat) else ():
            yield int(addresses[low]), values[low:high], cycles[low:high]

    def _claim(
        self,
        piece: _Piece,
        address: int,
        values: NDArray[Any],
        cycles: NDArray[Any],
        unclaimed: NDArray[np.bool_],
    ) -> None:
        low = max(address, piece.address)
        high = min(address + len(values), piece.address + len(piece.data))
        if low >= high:
            return
        got, own = (slice(low - start, high - start) for start in (address, piece.address))
        claimed = unclaimed[got] & piece.awaited[own]
        for at in np.flatnonzero(claimed & (values[got] != piece.data[own]))[:1].tolist():
            expected, written = piece.data[own][at], values[got][at]
            message = f"{self._place(piece, own.start + at)}: expected {expected:#04x}"
            raise MismatchError("wrong write", f"{message}, got {written:#04x}", cycles[got][at])
        unclaimed[got] &= ~claimed
        piece.awaited[own] &= ~claimed
        if count := int(claimed.sum()):
            self._bytes -= count
            self._memory.job.outcome.compared += -(-count // self._word_bytes)
            self._begun.add(piece.owner.number)

    def _close(self, piece: _Piece, done: list[Open]) -> None:
        block = piece.address // _BLOCK_BYTES
        self._by_block[block].remove(piece)
        if not self._by_block[block]:
            del self._by_block[block]
        del self._pieces[piece]
        piece.owner.parts_left -= 1
        if not piece.owner.parts_left:
            self._begun.discard(piece.owner.number)
            done.append(piece.owner)

    def _place(self, piece: _Piece, offset: int) -> str:
        place = piece.owner.transaction.locate(self._memory.name, piece.index + offset)
        return f"{place}, the byte at {piece.address + offset:#x}"

    def outstanding(self) -> int:
        return -(-self._bytes // self._word_bytes)

    def oldest(self) -> Open | None:
        return next((piece.owner for piece in self._pieces), None)

    def next_awaited(self) -> str:
        piece = next(iter(self._pieces))
        return self._place(piece, int(piece.awaited.argmax()))

    def in_mid_output(self) -> bool:
        return any(piece.owner.number in self._begun for piece in self._pieces)

    def abandon(self) -> None:
        self._by_block, self._pieces, self._bytes = {}, {}, 0
        self._begun.clear()
