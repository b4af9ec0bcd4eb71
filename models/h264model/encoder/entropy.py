"""From a macroblock's decisions and levels to the record of its syntax."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from h264model.bitstream.macroblock import (
    B_8X8,
    B_TYPES,
    DIRECT,
    FIRST_INTRA,
    I_NXN,
    I_PCM,
    LUMA_BLOCKS,
    QUARTERS,
    TALL_HALVES,
    WHOLE,
    Macroblock,
)
from h264model.blocks import Integers, Samples
from h264model.encoder.task import Motion
from h264model.stages.vectors import USED

_RASTER = [4 * y + x for x, y in LUMA_BLOCKS]


class InterType(NamedTuple):
    mb_type: int
    sub_mb_types: tuple[int, ...] = ()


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

    def macroblock(self, **elements: Any) -> Macroblock:
        return Macroblock.new(
            pattern=self.pattern(),
            luma=self.luma[_RASTER].ravel(),
            luma_dc=0 if self.luma_dc is None else self.luma_dc,
            chroma_dc=self.chroma_dc,
            chroma_ac=self.chroma,
            **elements,
        )


def inter_type(lists: int, motion: Motion) -> InterType:
    partition = motion.partition
    if lists == 1:
        return InterType(partition, tuple(motion.sub_types.tolist() * (partition == QUARTERS)))
    first, second = (motion.cells[:, ::2, ::2, 2] == USED).reshape(2, 4)
    by_quadrant = (first + 2 * second).tolist()  # the lists, as bits
    if partition == QUARTERS:
        return InterType(B_8X8, tuple(by_quadrant))
    other = DIRECT if partition == WHOLE else by_quadrant[1 if partition == TALL_HALVES else 2]
    return InterType(B_TYPES.index((partition, by_quadrant[0], other)))


def inter(types: InterType, differences: Integers, levels: Levels) -> Macroblock:
    sub_mb_types = types.sub_mb_types or 0
    return levels.macroblock(
        mb_type=types.mb_type, sub_mb_types=sub_mb_types, differences=differences
    )


def intra_4x4(lists: int, codes: Integers, chroma_mode: int, levels: Levels) -> Macroblock:
    mb_type = FIRST_INTRA[lists] + I_NXN
    return levels.macroblock(mb_type=mb_type, mode_codes=codes, chroma_mode=chroma_mode)


def intra_16x16(lists: int, mode: int, chroma_mode: int, levels: Levels) -> Macroblock:
    chroma, luma = divmod(levels.pattern(), 16)
    mb_type = FIRST_INTRA[lists] + 1 + mode + 4 * chroma + 12 * bool(luma)
    return levels.macroblock(mb_type=mb_type, chroma_mode=chroma_mode)


def pcm(lists: int, luma: Samples, chroma: Samples) -> Macroblock:
    return Macroblock.new(mb_type=FIRST_INTRA[lists] + I_PCM, pcm=np.append(luma, chroma))
