"""The pictures of a stream, with all that passed between the golden decoder's stages."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import pairwise, takewhile
from typing import Any, TypeVar, cast

import numpy as np

from h264model.bitstream.macroblock import Macroblock
from h264model.decoder.macroblocks import Steps
from h264model.decoder.picture_decoder import PictureDecoder
from h264model.decoder.refusals import UnsupportedError
from h264model.decoder.sequence import Decoder
from h264model.records import Array, Table

MOST_COLUMNS, MOST_ROWS = 120, 68

_Made = TypeVar("_Made")


class UnsuitableError(Exception):
    """The stages are not made for this stream."""


class Tapped:
    """A frame or a field. Its tables go by address."""

    def __init__(self, decoded: PictureDecoder, number: int) -> None:
        self.name = f"picture {number}"
        self.slices, self.tables = decoded.slices, decoded.tables
        self.references, self.strengths = decoded.references, decoded.strengths
        self.columns, self.rows = decoded.header.sps.width, decoded.header.rows
        self.has_chroma = bool(decoded.header.sps.has_chroma)

    @cached_property
    def syntax(self) -> Table[Macroblock]:
        return cast(Table[Macroblock], _joined([each.macroblocks for each in self.slices]))

    @cached_property
    def steps(self) -> Table[Steps]:
        return cast(Table[Steps], _joined([each.steps for each in self.slices]))

    def by_macroblock(self, of_slices: Iterable[Any]) -> Array:
        return np.repeat(list(of_slices), [len(each.steps) for each in self.slices], axis=0)


def _joined(tables: list[Any]) -> Any:
    """numpy's own would pack the fields anew."""
    return np.concatenate([each.view(np.uint8) for each in tables]).view(tables[0].dtype)


def _check(decoded: PictureDecoder) -> None:
    header, firsts = decoded.header, [each.header.first_mb for each in decoded.slices]
    if header.pps.groups.count > 1:
        raise UnsuitableError("it has slice groups")
    if any(later < earlier for earlier, later in pairwise(firsts)):
        raise UnsuitableError("it has slices out of order")
    if header.sps.width > MOST_COLUMNS or header.rows > MOST_ROWS:
        raise UnsuitableError("its pictures are larger than 1920x1088")


def from_pictures(
    units: Iterable[bytes], make: Callable[[Tapped], _Made], most: int | None = None
) -> Iterator[_Made]:
    """What `make` gives for each picture. It must copy what it needs of the references."""
    made, count = deque[_Made](), 0

    def wants_more(_: object = None) -> bool:
        return most is None or count < most

    def tap(decoded: PictureDecoder) -> None:
        nonlocal count
        if wants_more():
            _check(decoded)
            require_no_error()
            made.append(make(Tapped(decoded, count)))
            count += 1

    def require_no_error() -> None:
        if decoder.errors and wants_more():
            raise UnsuitableError(f"it has errors, the first in {decoder.first_errors[0]}")

    decoder = Decoder(tap)
    try:
        for _ in decoder.decode(takewhile(wants_more, units)):
            while made:
                yield made.popleft()
    except UnsupportedError as error:
        if wants_more():
            raise UnsuitableError(str(error).replace("the decoder", "the golden decoder")) from None
    require_no_error()
    yield from made
