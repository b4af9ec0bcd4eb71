"""The transaction of the `fastme` bench."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.fastme.registers import FastRegister
from h264dv.benches.fastme.registers import Picture as PictureFlags
from h264dv.benches.shared.estimators.frame import FILTER_MARGIN, Frame
from h264dv.benches.shared.estimators.host import WORD_BYTES
from h264dv.benches.shared.layouts import BOTH_LISTS, CHROMA, FAST_MODE, LUMA, REFINED
from h264dv.kit import Beats, Layout
from h264model import motion
from h264model.blocks import BLOCKS, MB_SIZE, Integers, Samples
from h264model.motion.fast import LEADS
from h264model.motion.subsampled import QUADRANT_BLOCKS
from h264model.picture import Picture

_KINDS = ("list 0", "list 1", "both lists")
_QUADRANT_SLOTS = 4 * len(_KINDS)  # then comes the mode
_LUMA_BEATS = MB_SIZE**2 // LUMA.beat_bytes
_PREDICTION_BEATS = _LUMA_BEATS * 3 // 2  # then come Cb and Cr in pairs


@dataclass(frozen=True)
class FastEstimator:
    """The parameters of the core under test."""

    bounds: motion.SearchRange
    reuses: bool = True
    shares: bool = True

    @property
    def window(self) -> Integers:
        """Its corner from the macroblock's, and its size, each as (x, y)."""
        left, right, top, bottom = self.bounds
        return np.array([(left, top), (right - left + 1 + MB_SIZE, bottom - top + 1 + MB_SIZE)])

    @property
    def span(self) -> int:
        """The window's columns of 16 samples."""
        return int(self.window[1, 0]) // MB_SIZE


class FastFrame(Frame):
    def __init__(
        self,
        core: FastEstimator,
        name: str,
        current: Samples,
        references: Sequence[Picture],
        weight: int,
        bottom: Sequence[bool] = (False, False, False),
    ) -> None:
        """`bottom` says which of the current picture and the references are bottom fields."""
        super().__init__(name, current, references[0].luma, weight)
        self.core, self.bottom = core, bottom
        self.references = [
            motion.ReferencePicture(picture, motion.field_offset(bottom[0], bottom[1 + number]))
            for number, picture in enumerate(references)
        ]
        self.columns_before = 0  # that the ring has taken since reset

    def planes(self) -> dict[int, Samples]:
        pictures, planes = [each.picture for each in self.references], super().planes()
        chromas = FastRegister.CHROMA_0, FastRegister.CHROMA_1
        for register, (_, chroma) in zip(chromas, pictures, strict=False):
            planes[register] = chroma.reshape(len(chroma), -1)
        return planes | ({FastRegister.REFERENCE_1: pictures[1].luma} if pictures[1:] else {})

    def settings(self) -> dict[int, int]:
        flags = len(self.references) == 2, *self.bottom
        packed = sum(flag for flag, is_set in zip(PictureFlags, flags, strict=False) if is_set)
        return super().settings() | {FastRegister.PICTURE: packed}

    def counts(self) -> dict[int, int]:
        hits = self.hit[:, self.leads]
        return super().counts() | {
            FastRegister.HITS: hits.sum(),
            FastRegister.MISSES: (~hits).sum(),
        }

    @cached_property
    def found(self) -> motion.FastEstimate:
        method = motion.METHODS["2"]._replace(bounds=self.core.bounds)
        return motion.fast_estimate(self.current, self.references, self.weight, method)

    @cached_property
    def predicted(self) -> Picture:
        return self.found.prediction(self.references)

    def prediction(self) -> Samples:
        return self.predicted.luma[: self.height, : self.width]

    @cached_property
    def leads(self) -> NDArray[np.bool_]:
        """[row, column, quadrant]: a chosen block begins there."""
        return LEADS[self.found.partition]

    @cached_property
    def blocks(self) -> tuple[Integers, Integers]:
        """The corner and the size of each quadrant's block, as [row, column, quadrant, (x, y)]."""
        blocks = np.array(BLOCKS)[QUADRANT_BLOCKS[self.found.partition]]
        return blocks[..., :2], blocks[..., 2:]

    @cached_property
    def spare(self) -> Integers:
        """From a block's margin to the window's edge: [before or after, list, ..., (x, y)]."""
        (corner, size), (window_corner, window_size) = self.blocks, self.core.window
        before = corner + self.found.coarse.vector - FILTER_MARGIN - window_corner
        return np.stack([before, window_size - before - size - 2 * FILTER_MARGIN])

    @cached_property
    def hit(self) -> NDArray[np.bool_]:
        """[list, row, column, quadrant]"""
        return np.asarray((self.spare >= 0).all(axis=(0, -1)) & self.core.shares)

    @property
    def used(self) -> NDArray[np.bool_]:
        """Likewise: the block begins there, and is predicted from that list."""
        lists = np.arange(len(self.references))[:, None, None, None]
        used: NDArray[np.bool_] = self.leads & (self.found.direction != 1 - lists)
        return used

    @property
    def chroma_vectors(self) -> Integers:
        offsets = np.array([(0, each.parity_offset) for each in self.references])
        vectors: Integers = self.found.quarter.vector + offsets[:, None, None, None]
        return vectors

    @property
    def ring_columns(self) -> Integers:
        """For each macroblock, those that its window is the first to need."""
        fresh = np.full((self.rows, self.columns), 1 if self.core.reuses else self.core.span)
        fresh[:, 0] = self.core.span
        return fresh

    @property
    def bytes_needed(self) -> int:
        """Each macroblock, each fresh column, each missed block, and the chroma that has weight."""

        def words(first_byte: Integers, size: Integers) -> Integers:
            across: Integers = -(-(first_byte % WORD_BYTES + size[..., 0]) // WORD_BYTES)
            return across * size[..., 1]

        size, vectors = self.blocks[1], self.chroma_vectors
        luma = words(self.found.coarse.vector[..., 0] - FILTER_MARGIN, size + 2 * FILTER_MARGIN)
        chroma = words(vectors[..., 0] // 8 * 2, (size // 2 + (vectors % 8 != 0)) * (2, 1))
        columns = self.ring_columns.sum() * len(self.references)
        return int(
            self.rows * self.columns * MB_SIZE**2
            + columns * MB_SIZE * self.core.window[1, 1]
            + WORD_BYTES * (luma[self.leads & ~self.hit].sum() + chroma[self.used].sum())
        )

    @cached_property
    def _slots(self) -> NDArray[np.bool_]:
        """[row, column, slot]: which of all the beats that a macroblock could have are sent."""
        kinds = np.arange(len(_KINDS)) < len(self.found.direction_costs)
        blocks = (self.leads[..., None] & kinds).reshape(self.rows, self.columns, -1)
        return np.pad(blocks, [(0, 0), (0, 0), (0, 1)], constant_values=True)

    def expected(self) -> Mapping[str, Beats]:
        return {"result": self._results(), "prediction": self._prediction()}

    def _results(self) -> Beats:
        found, quarter = self.found, self.found.quarter
        slots = np.zeros((*self._slots.shape, REFINED.beat_bytes), np.uint8)
        lists = REFINED.pack(
            SAD=found.coarse.sad,
            vector=found.coarse.vector,
            quarter_vector=quarter.vector,
            SATD=quarter.satd,
            vector_cost=quarter.vector_cost,
        )
        for number, beats in enumerate(lists):
            slots[:, :, number:_QUADRANT_SLOTS:3] = beats
        both = BOTH_LISTS.pack(SATD=found.both_satd, vector_cost=quarter.vector_cost.sum(axis=0))
        slots[:, :, 2:_QUADRANT_SLOTS:3] = both
        hits = sum((hit & self.leads) << number for number, hit in enumerate(self.hit))
        slots[:, :, -1] = FAST_MODE.pack(
            partition=found.partition, directions=found.direction, hits=hits, cost=found.cost
        )
        return Beats(slots[self._slots], self._slots.nonzero()[2] == _QUADRANT_SLOTS)

    def _prediction(self) -> Beats:
        parts = [each.reshape(self.rows, -1, self.columns, MB_SIZE) for each in self.predicted]
        macroblocks = np.concatenate(parts, axis=1).swapaxes(1, 2)
        return Beats.from_array(macroblocks, LUMA.beat_bytes, _PREDICTION_BEATS)

    @cached_property
    def _places(self) -> list[list[int]]:
        """The row, the column and the slot of each result."""
        return list(np.argwhere(self._slots).tolist())

    def locate(self, stream: str, index: int) -> str:
        if stream == "prediction":
            macroblock, beat = divmod(index, _PREDICTION_BEATS)
            row, column = divmod(macroblock, self.columns)
            y, x = divmod(beat * LUMA.beat_bytes, MB_SIZE)
            what = f"luma at ({x},{y})" if y < MB_SIZE else f"chroma at ({x // 2},{y - MB_SIZE})"
        else:
            row, column, slot = self._places[index]
            what = "its mode"
            if slot < _QUADRANT_SLOTS:
                block = BLOCKS[QUADRANT_BLOCKS[self.found.partition[row, column], slot // 3]]
                what = f"block {block}, {_KINDS[slot % 3]}"
        return f"{self.name}, macroblock ({column},{row}), {what}"

    def layout_at(self, stream: str, index: int) -> Layout:
        if stream == "prediction":
            return LUMA if index % _PREDICTION_BEATS < _LUMA_BEATS else CHROMA
        slot = self._places[index][2] if index else 0  # the places take long to list
        if slot == _QUADRANT_SLOTS:
            return FAST_MODE
        return BOTH_LISTS if _KINDS[slot % 3] == "both lists" else REFINED
