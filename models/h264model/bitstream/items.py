"""What a NAL unit is parsed into, and written from."""

from enum import IntEnum
from typing import NamedTuple

from h264model.bitstream.elements import Element
from h264model.bitstream.tables import ZIG_ZAG, ZIG_ZAG_8X8


class Cause(IntEnum):
    """Why a NAL unit cannot be decoded. The number is that of `vld`'s error record."""

    cut_nal_unit = 1
    invalid_code = 2
    out_of_range = 3
    missing_sps = 4
    missing_pps = 5
    cabac = 6
    b_sp_or_si_slice = 7
    fields = 8
    transform_8x8 = 9
    data_partitioning = 10
    weighted_prediction = 11
    not_8_bit_420 = 12
    picture_too_large = 13
    slice_groups = 14
    too_many_explicit_maps = 15
    high_profile_level_prefix = 16 + invalid_code

    # Only a parser with all tools gives these.
    mbaff = 32
    sp_or_si_slice = 33
    higher_profile = 34


DAMAGE = (Cause.cut_nal_unit, Cause.invalid_code, Cause.out_of_range)
VLD_CAUSES = [each for each in Cause if each < Cause.mbaff]


class StreamError(Exception):
    """Without an element, the place is the one that was read last."""

    def __init__(self, cause: Cause, element: Element | None = None, address: int = 0) -> None:
        super().__init__(cause.name)
        self.cause, self.element, self.address = cause, element, address


class BlockKind(IntEnum):
    luma = 0
    luma_dc = 1
    luma_ac = 2
    chroma_dc = 3
    chroma_ac = 4
    luma_8x8 = 5  # CAVLC sends it as four blocks of the first kind


CAVLC_KINDS = list(BlockKind)[:-1]
COEFFICIENTS = (16, 16, 15, 4, 15, 64)  # maxNumCoeff, by kind


class Value(NamedTuple):
    """A syntax element. Outside slice data, address and QP are 0."""

    element: Element
    value: int
    bits: int = 0
    address: int = 0
    qp: int = 0


class Residual(NamedTuple):
    """A block. `number` is luma4x4BlkIdx; for chroma it counts through Cb, then Cr."""

    kind: BlockKind
    number: int
    levels: list[int]  # in scan order
    bits: int = 0
    n_c: int = 0
    neighbours: str = ""  # for coverage: where the blocks to the left and above lie

    def raster(self) -> list[int]:
        """Of a block of a frame."""
        if self.kind == BlockKind.chroma_dc:
            return self.levels
        scan = ZIG_ZAG_8X8 if self.kind == BlockKind.luma_8x8 else ZIG_ZAG
        coefficients = [0] * len(scan)
        for position, level in zip(scan[-len(self.levels) :], self.levels, strict=True):
            coefficients[position] = level
        return coefficients


class Fault(NamedTuple):
    """The last item of a NAL unit that could not be decoded."""

    cause: Cause
    element: Element
    address: int = 0


Item = Value | Residual | Fault
