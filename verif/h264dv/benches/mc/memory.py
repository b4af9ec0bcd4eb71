"""Where the reference pictures lie."""

import hashlib
from typing import NamedTuple

import numpy as np

from h264dv.kit.memory import PAGE_BYTES, Memory
from h264model.picture import Picture
from h264model.records import Array

WORD_BYTES = 8
_PAGES = 0, 0x5A, 0xA5, 0xFF  # between them, every bit of an address takes both values
_SPARE_BYTES = 1 << 20  # of each picture, for gaps and strides
_LONGEST_STRIDE = (1 << 13) * WORD_BYTES - WORD_BYTES


class Place(NamedTuple):
    """In bytes."""

    luma: int
    chroma: int
    stride: int


class Pictures:
    """Each is stored once. The core may read their rows, and of small ones nothing between."""

    def __init__(self, memory: Memory, rng: np.random.Generator) -> None:
        self._memory, self._rng = memory, rng
        self._places: dict[bytes, Place] = {}
        self._used = dict.fromkeys(_PAGES, 0)

    def has_room_for(self, pictures: list[Picture]) -> bool:
        new = [each for each in pictures if _key(each) not in self._places]
        room = [PAGE_BYTES - used for used in self._used.values()]
        return not new or sum(
            each // (8 * new[0].luma.size + _SPARE_BYTES) for each in room
        ) >= len(new)

    def forget(self) -> None:
        """Only while the core reads none of them."""
        self._places.clear()
        self._used = dict.fromkeys(_PAGES, 0)
        for page in _PAGES:
            self._memory.discard(page * PAGE_BYTES)

    def place_of(self, picture: Picture) -> Place:
        if (key := _key(picture)) not in self._places:
            height, width = picture.luma.shape
            stride = width + WORD_BYTES * int(self._rng.integers(3))
            if height <= 32 and self._rng.random() < 0.1:
                stride = WORD_BYTES * int(self._rng.integers(width, _LONGEST_STRIDE) // WORD_BYTES)
            stride = stride if (1.5 * height + 2) * stride < self._most_room() / 2 else width
            planes = picture.luma, picture.chroma.reshape(height // 2, width)
            luma, chroma = (self._store(plane, stride) for plane in planes)
            self._places[key] = Place(luma, chroma, stride)
        return self._places[key]

    def _most_room(self) -> int:
        return PAGE_BYTES - min(self._used.values())

    def _store(self, plane: Array, stride: int) -> int:
        page = min(self._used, key=self._used.__getitem__)
        start = self._used[page] + WORD_BYTES * int(self._rng.integers(1, 512))
        address, self._used[page] = page * PAGE_BYTES + start, start + len(plane) * stride
        if len(plane) <= 64:
            for number, row in enumerate(plane):
                self._memory.store(address + number * stride, row.tobytes())
        else:
            padded = np.pad(plane, [(0, 0), (0, stride - plane.shape[1])])
            self._memory.store(address, padded.tobytes())
        return address


def _key(picture: Picture) -> bytes:
    digest = hashlib.sha1(picture.luma.tobytes() + picture.chroma.tobytes())
    return digest.digest() + bytes(str(picture.luma.shape), "ascii")
