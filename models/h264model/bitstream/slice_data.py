"""Slice data and macroblocks: H.264 clauses 7.3.4 and 7.3.5, and nC from 9.2.1."""

from dataclasses import dataclass

from h264model.bitstream.coder import Coder
from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import BlockKind, Cause, StreamError
from h264model.bitstream.slice_groups import slice_group_map
from h264model.bitstream.slice_header import SliceHeader

# mb_type in an I slice. In a P slice the inter types come first.
I_4X4, I_PCM, INTER_TYPES = 0, 25, 5
B_8X8 = 22
FIRST_INTRA = (0, INTER_TYPES, B_8X8 + 1)  # by the lists of the slice
_P_8X8, _P_8X8_REF0 = 3, 4
_PARTITIONS = (1, 2, 2, 4)  # of a macroblock by mb_type, and of an 8x8 block by sub_mb_type

# The lists of a partition, as bits. Direct prediction has none. Tables 7-14 and 7-18:
_L0, _L1, _BI = 1, 2, 3
_PAIRS = [
    (_L0, _L0),
    (_L1, _L1),
    (_L0, _L1),
    (_L1, _L0),
    (_L0, _BI),
    (_L1, _BI),
    (_BI, _L0),
    (_BI, _L1),
    (_BI, _BI),
]
B_TYPES = [(), (_L0,), (_L1,), (_BI,), *(pair for pair in _PAIRS for _ in ("16x8", "8x16"))]
# (lists, vectors of each)
_B_SUB_TYPES = [
    (0, 0),
    *((n, count) for count in (1, 2, 4) for n in (_L0, _L1, _BI) for _ in range(1 + (count == 2))),
]

# (x, y) of each luma4x4BlkIdx, in blocks.
LUMA_BLOCKS = [(n // 4 % 2 * 2 + n % 2, n // 8 * 2 + n // 2 % 2) for n in range(16)]


@dataclass(frozen=True, slots=True)
class _Place:
    """Of a 4x4 block: its index among a macroblock's totals, and those of its neighbours."""

    x: int
    y: int
    at: int
    left: int
    above: int


def _place(first: int, side: int, x: int, y: int) -> _Place:
    left, above = y * side + (x - 1) % side, (y - 1) % side * side + x
    return _Place(x, y, first + y * side + x, first + left, first + above)


_LUMA = [_place(0, 4, x, y) for x, y in LUMA_BLOCKS]
_CHROMA = [_place(first, 2, x, y) for first in (16, 20) for x, y in LUMA_BLOCKS[:4]]
_BLOCKS = len(_LUMA) + len(_CHROMA)


class SliceData:
    def __init__(self, code: Coder, header: SliceHeader) -> None:
        self._code, self._header, self._width = code, header, header.sps.width
        self._groups: list[int] = []
        if header.pps.groups.count > 1:
            self._groups = slice_group_map(header.pps.groups, header.sps, header.change_cycle)
        self._totals: dict[int, bytearray] = {}  # TotalCoeff, for each macroblock of this slice
        code.address, code.qp = header.first_mb, header.qp

    def code_all(self) -> None:
        code = self._code
        while True:
            if self._header.last_references and self.skip_run() and not code.more_rbsp_data():
                return
            self.macroblock_layer()
            self.next_address()
            if not code.more_rbsp_data():
                return

    def skip_run(self) -> int:
        self._check_address()
        run = self._code(E.mb_skip_run)
        for _ in range(run):
            self._check_address()
            self._code(E.skipped)
            self._totals[self._code.address] = bytearray(_BLOCKS)
            self.next_address()
        return run

    def _check_address(self) -> None:
        if self._code.address >= self._header.sps.size:
            raise StreamError(Cause.out_of_range, E.mb_address)

    def next_address(self) -> None:
        code, groups = self._code, self._groups
        code.address += 1
        while code.address < len(groups) and groups[code.address] != groups[self._header.first_mb]:
            code.address += 1

    def macroblock_layer(self) -> None:
        self._check_address()
        code = self._code
        self._totals[code.address] = bytearray(_BLOCKS)
        first_intra = FIRST_INTRA[len(self._header.last_references)]
        mb_type = code(E.mb_type, most=first_intra + I_PCM)
        intra_type = mb_type - first_intra
        if intra_type == I_PCM:
            self._pcm()
            return
        if intra_type < 0:
            self._inter_prediction(mb_type)
        else:
            for _ in range(16 if intra_type == I_4X4 else 0):
                if not code(E.prev_intra4x4_pred_mode_flag):
                    code(E.rem_intra4x4_pred_mode)
            code(E.intra_chroma_pred_mode)
        if is_16x16 := intra_type > I_4X4:
            pattern = 15 * (intra_type > 12) + 16 * ((intra_type - 1) // 4 % 3)
        else:
            pattern = code(E.coded_block_pattern, intra_type == I_4X4)
        if pattern or is_16x16:
            code(E.mb_qp_delta)
            try:
                self._residual(pattern, is_16x16)
            except StreamError as error:
                too_long = (error.cause, error.element) == (Cause.invalid_code, E.level_prefix)
                if too_long and self._header.sps.is_high:
                    raise StreamError(Cause.high_profile_level_prefix, E.level_prefix) from None
                raise

    def _pcm(self) -> None:
        code = self._code
        if padding := -code.position % 8:
            code(E.pcm_alignment_zero_bits, padding)
        for _ in range(384):
            code(E.pcm_sample)
        self._totals[code.address] = bytearray([16] * _BLOCKS)

    def _inter_prediction(self, mb_type: int) -> None:
        code, last_references = self._code, self._header.last_references
        if len(last_references) == 2 and mb_type == B_8X8:
            parts = [_B_SUB_TYPES[code(E.sub_mb_type, most=12)] for _ in range(4)]
        elif len(last_references) == 2:
            parts = [(lists, 1) for lists in B_TYPES[mb_type]]
        elif mb_type >= _P_8X8:
            parts = [(_L0, _PARTITIONS[code(E.sub_mb_type)]) for _ in range(4)]
            last_references = [0] if mb_type == _P_8X8_REF0 else last_references
        else:
            parts = [(_L0, 1)] * _PARTITIONS[mb_type]
        vectors = [[count for lists, count in parts if lists & bit] for bit in (_L0, _L1)]
        indices = E.ref_idx_l0, E.ref_idx_l1
        for element, counts, last in zip(indices, vectors, last_references, strict=False):
            for _ in counts if last else ():
                code(element, most=last)
        for element, counts in zip((E.mvd_l0, E.mvd_l1), vectors, strict=True):
            for _ in range(2 * sum(counts)):
                code(element)

    def _residual(self, pattern: int, is_16x16: bool) -> None:
        code, address = self._code, self._code.address
        totals = self._totals[address]
        to_the_left = address - 1 if address % self._width else -1
        # By whether a block's neighbour lies in this macroblock.
        lefts, aboves = (
            [(self._totals.get(each), self._where(each)) for each in (outside, address)]
            for outside in (to_the_left, address - self._width)
        )

        def block(kind: BlockKind, number: int, place: _Place) -> int:
            (left, left_lies), (above, above_lies) = lefts[place.x > 0], aboves[place.y > 0]
            if left and above:
                n_c = (left[place.left] + above[place.above] + 1) // 2
            else:
                n_c = left[place.left] if left else above[place.above] if above else 0
            return code.residual(kind, number, n_c, f"left {left_lies}, above {above_lies}")

        if is_16x16:
            block(BlockKind.luma_dc, 0, _LUMA[0])
        kind = BlockKind.luma_ac if is_16x16 else BlockKind.luma
        for number, place in enumerate(_LUMA):
            if pattern >> (number // 4) & 1:
                totals[place.at] = block(kind, number, place)
        for number in range(2 if pattern >= 16 else 0):
            code.residual(BlockKind.chroma_dc, number, -1)
        for number, place in enumerate(_CHROMA if pattern >= 32 else ()):
            totals[place.at] = block(BlockKind.chroma_ac, number, place)

    def _where(self, neighbour: int) -> str:
        if neighbour in self._totals:
            return "available"
        if neighbour < 0:
            return "off the picture"
        same_group = not self._groups or self._groups[neighbour] == self._groups[self._code.address]
        return "in another slice" if same_group else "in another group"
