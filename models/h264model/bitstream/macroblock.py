"""A macroblock's syntax as a record, and what its types mean: H.264 tables 7-11 to 7-18."""

from enum import IntEnum

import numpy as np

from h264model.records import Array, Record, field


class Kind(IntEnum):
    absent = 0  # as a neighbour: off the picture, or in another slice
    skipped = 1
    direct = 2  # B_Direct_16x16
    inter = 3
    intra_4x4 = 4
    intra_8x8 = 5
    intra_16x16 = 6
    pcm = 7


FIRST_INTRA_KIND = Kind.intra_4x4

# Which neighbours there are, as bits.
LEFT, ABOVE, ABOVE_RIGHT, ABOVE_LEFT = 1, 2, 4, 8

PREDICTED_MODE = -1


class Macroblock(Record):
    """The elements of clause 7.3.5. A parser leaves those at 0 that the stream does not hold.

    A writer takes the first group, and of the second only whether `kind` is `skipped`. It fills
    in the second group, as a parser does.
    """

    mb_type: int = field(np.int8)  # as its kind of slice numbers it
    sub_mb_types: Array = field(np.int8, 4)
    transform_8x8: bool = field(np.bool_)
    mode_codes: Array = field(np.int8, 16)  # rem_intra_pred_mode or PREDICTED_MODE, in coding order
    chroma_mode: int = field(np.int8)
    references: Array = field(np.int8, 2, 4)  # [list, partition]
    differences: Array = field(np.int16, 2, 16, 2)  # [list, vector in coding order, (x, y)]
    pattern: int = field(np.int8)  # coded_block_pattern
    qp_delta: int = field(np.int8)
    # Blocks are in coding order, and their levels in scan order. An AC block's first level is 0.
    luma_dc: Array = field(np.int16, 16)
    luma: Array = field(np.int16, 256)  # 16 blocks of 16 levels, or 4 of 64
    chroma_dc: Array = field(np.int16, 2, 4)
    chroma_ac: Array = field(np.int16, 2, 4, 16)
    pcm: Array = field(np.uint8, 384)

    kind: int = field(np.int8)
    address: int = field(np.int32)
    available: int = field(np.int8)  # the neighbours in its slice
    qp: int = field(np.int8)
    partition: int = field(np.int8)  # 16x16, 16x8, 8x16 or 8x8
    sub_partitions: Array = field(np.int8, 4)  # 8x8, 8x4, 4x8 or 4x4
    lists: Array = field(np.int8, 4)  # of each partition, as bits; none for direct prediction
    coded: int = field(np.int32)  # bit 4y + x: the transform block over that cell has levels


# mb_type in an I slice. In other slices the inter types come first.
I_NXN, I_PCM = 0, 25
P_8X8, P_8X8_REF0, B_DIRECT, B_8X8 = 3, 4, 0, 22
FIRST_INTRA = (0, P_8X8_REF0 + 1, B_8X8 + 1)  # by the number of lists that the slice has

WHOLE, WIDE_HALVES, TALL_HALVES, QUARTERS = range(4)  # of a macroblock, and of an 8x8 block
PARTS = (1, 2, 2, 4)
DIRECT, L0, L1, BI = range(4)

_B_PAIRS = [
    (L0, L0),
    (L1, L1),
    (L0, L1),
    (L1, L0),
    (L0, BI),
    (L1, BI),
    (BI, L0),
    (BI, L1),
    (BI, BI),
]
# By mb_type: the partition, and the lists of its first two parts.
P_TYPES = [(partition, L0, L0) for partition in (*range(4), QUARTERS)]
B_TYPES = [
    (QUARTERS, DIRECT, DIRECT),
    *((WHOLE, lists, DIRECT) for lists in (L0, L1, BI)),
    *((halves, *pair) for pair in _B_PAIRS for halves in (WIDE_HALVES, TALL_HALVES)),
    (QUARTERS, DIRECT, DIRECT),
]
# By sub_mb_type: the partition, and its lists.
P_SUB_TYPES = [(partition, L0) for partition in range(4)]
B_SUB_TYPES = [
    *((WHOLE, lists) for lists in (DIRECT, L0, L1, BI)),
    *((halves, lists) for lists in (L0, L1, BI) for halves in (WIDE_HALVES, TALL_HALVES)),
    *((QUARTERS, lists) for lists in (L0, L1, BI)),
]

# A cell is a 4x4 block of luma. This is (x, y) of each luma4x4BlkIdx, in cells.
LUMA_BLOCKS = [(n // 4 % 2 * 2 + n % 2, n // 8 * 2 + n // 2 % 2) for n in range(16)]
CELLS = np.array(LUMA_BLOCKS)

# (width, height) in cells, from 16x16 to 4x4. The index is the partition plus the sub-partition.
SIZES = np.array([(4, 4), (4, 2), (2, 4), (2, 2), (2, 1), (1, 2), (1, 1)])


def _areas() -> Array:
    areas = np.zeros((4, 4, 4, 4, 4), np.int64)
    for partition, part, sub_partition, sub_part in np.ndindex(areas.shape[:-1]):
        outer_width, outer_height = SIZES[partition]
        width, height = SIZES[partition + sub_partition]
        row, left = divmod(part * outer_width, 4)
        sub_row, sub_left = divmod(sub_part * width, outer_width)
        top = row * outer_height + sub_row * height
        areas[partition, part, sub_partition, sub_part] = left + sub_left, top, width, height
    return areas


# [partition, part, sub-partition, sub-part]: (x, y, width, height) in cells.
AREAS = _areas()
