"""Entropy coding: from a macroblock's decisions and levels to the items of the CAVLC writer."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from h264model.bitstream import BlockKind, Item, Residual, Value
from h264model.bitstream import Element as E
from h264model.bitstream.slice_data import B_8X8, B_TYPES, FIRST_INTRA, I_4X4, I_PCM, LUMA_BLOCKS
from h264model.blocks import Integers, Samples
from h264model.encoder.task import Motion
from h264model.stages.vectors import USED

B_DIRECT = 0
_RASTER = [4 * y + x for x, y in LUMA_BLOCKS]
_CORNERS = (
    [(0, 0)],
    [(0, 0), (2, 0)],
    [(0, 0), (0, 2)],
    [(0, 0), (0, 2), (2, 0), (2, 2)],
)  # (y, x)


@dataclass
class Levels:
    """Of a macroblock. Blocks are in raster order; with a DC block, their own first level is 0."""

    luma: Integers = field(default_factory=lambda: np.zeros((16, 16), np.int64))
    luma_dc: Integers | None = None
    chroma_dc: Integers = field(default_factory=lambda: np.zeros((2, 4), np.int64))
    chroma: Integers = field(default_factory=lambda: np.zeros((2, 4, 16), np.int64))

    def pattern(self) -> int:
        """coded_block_pattern"""
        quadrants = self.luma.reshape(2, 2, 2, 32).any(axis=(1, 3)).ravel().tolist()
        luma = sum(is_coded << n for n, is_coded in enumerate(quadrants))
        chroma = 2 if self.chroma.any() else int(self.chroma_dc.any())
        return int(16 * chroma + (15 if luma and self.luma_dc is not None else luma))


def inter_type(lists: int, motion: Motion) -> list[Item]:
    """mb_type, and sub_mb_type."""
    if lists == 1:
        sub_types = motion.sub_types.tolist() if motion.partition == 3 else []
        return [Value(E.mb_type, motion.partition), *(Value(E.sub_mb_type, n) for n in sub_types)]
    masks = ((motion.cells[..., 2] == USED).T @ (1, 2)).T.tolist()
    used = tuple(masks[y][x] for y, x in _CORNERS[motion.partition])
    if motion.partition == 3:
        return [Value(E.mb_type, B_8X8), *(Value(E.sub_mb_type, mask) for mask in used)]
    return [Value(E.mb_type, B_TYPES.index(used) + (motion.partition == 2))]


def inter_items(types: list[Item], differences: Integers, levels: Levels) -> Iterator[Item]:
    """`differences` are those of `vectors.place`."""
    yield from types
    for number, x, y in differences.tolist():
        element = E.mvd_l1 if number else E.mvd_l0
        yield from (Value(element, x), Value(element, y))
    yield Value(E.coded_block_pattern, pattern := levels.pattern())
    yield from _residual(levels, pattern)


def intra_4x4_items(
    lists: int, remainders: Integers, chroma_mode: int, levels: Levels
) -> Iterator[Item]:
    yield Value(E.mb_type, FIRST_INTRA[lists] + I_4X4)
    for remainder in remainders.tolist():
        yield Value(E.prev_intra4x4_pred_mode_flag, int(remainder < 0))
        if remainder >= 0:
            yield Value(E.rem_intra4x4_pred_mode, remainder)
    yield Value(E.intra_chroma_pred_mode, chroma_mode)
    yield Value(E.coded_block_pattern, pattern := levels.pattern())
    yield from _residual(levels, pattern)


def intra_16x16_items(lists: int, mode: int, chroma_mode: int, levels: Levels) -> Iterator[Item]:
    chroma, luma = divmod(pattern := levels.pattern(), 16)
    yield Value(E.mb_type, FIRST_INTRA[lists] + 1 + mode + 4 * chroma + 12 * bool(luma))
    yield Value(E.intra_chroma_pred_mode, chroma_mode)
    yield from _residual(levels, pattern)


def pcm_items(lists: int, luma: Samples, chroma: Samples) -> Iterator[Item]:
    yield Value(E.mb_type, FIRST_INTRA[lists] + I_PCM)
    yield from (Value(E.pcm_sample, sample) for sample in luma.tobytes() + chroma.tobytes())


def _residual(levels: Levels, pattern: int) -> Iterator[Item]:
    has_dc = levels.luma_dc is not None
    if pattern or has_dc:
        yield Value(E.mb_qp_delta, 0)
    if levels.luma_dc is not None:
        yield Residual(BlockKind.luma_dc, 0, levels.luma_dc.tolist())
    kind = BlockKind.luma_ac if has_dc else BlockKind.luma
    for number, raster in enumerate(_RASTER):
        if pattern >> (number // 4) & 1:
            yield Residual(kind, number, levels.luma[raster, int(has_dc) :].tolist())
    for number in range(2 if pattern >= 16 else 0):
        yield Residual(BlockKind.chroma_dc, number, levels.chroma_dc[number].tolist())
    for number in range(8 if pattern >= 32 else 0):
        yield Residual(
            BlockKind.chroma_ac, number, levels.chroma[number // 4, number % 4, 1:].tolist()
        )
