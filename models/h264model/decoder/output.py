"""Puts frames in output order, and crops them."""

from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from h264model.bitstream.parameter_sets import Sps
from h264model.picture import Picture

_MOST_FRAMES = 16  # no level lets a frame wait for more


class Shown(NamedTuple):
    picture: Picture  # cropped
    sps: Sps
    top_field_first: bool | None  # None unless the fields have different orders


class OutputQueue:
    def __init__(self) -> None:
        self._waiting: list[tuple[int, Shown]] = []

    def add(self, samples: Picture, sps: Sps, orders: list[int]) -> Iterator[Shown]:
        """`orders` are those of the frame's fields, from the top."""
        left, right, top, bottom = sps.crop
        height, width = samples.luma.shape
        inner = Picture(samples.luma[top:, left:], samples.chroma[top // 2 :, left // 2 :])
        cropped = inner.cropped(width - left - right, height - top - bottom)
        is_interlaced = sps.has_fields and orders[0] != orders[-1]
        shown = Shown(cropped, sps, orders[0] < orders[-1] if is_interlaced else None)
        self._waiting.append((min(orders), shown))
        return self.release(_MOST_FRAMES)

    def release(self, keep: int = 0) -> Iterator[Shown]:
        self._waiting.sort(key=itemgetter(0))
        count = max(0, len(self._waiting) - keep)
        due, self._waiting = self._waiting[:count], self._waiting[count:]
        return (shown for _, shown in due)
