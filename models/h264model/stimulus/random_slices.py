"""Random slice data that a decoder can follow."""

from collections.abc import Sequence
from random import Random

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import COEFFICIENTS, BlockKind
from h264model.bitstream.macroblock import I_NXN, I_PCM, LUMA_BLOCKS, P_8X8_REF0
from h264model.bitstream.parameter_sets import Pps, Sps
from h264model.stimulus.random_blocks import block_within, random_block
from h264model.stimulus.random_source import RandomSource
from h264model.stimulus.recipe import Blocks, Given

_VERTICAL, _HORIZONTAL, _DC, _PLANE = range(4)
_CHROMA_CODES = {_DC: 0, _HORIZONTAL: 1, _VERTICAL: 2, _PLANE: 3}
# A block's DC level and its other levels may each add this to a value of the inverse transform.
_HALF_THE_RANGE = 16_000
_MOST_GAIN = 2.1  # from a level, by a weight of 1 at QP 0, to any such value


class SliceSource(RandomSource):
    """A slice of these macroblocks. Intra prediction uses only neighbours that it may.

    Unless `blocks` gives the levels, they keep the inverse transform within 16 bits.
    """

    def __init__(
        self,
        rng: Random,
        given: Given,
        addresses: Sequence[int],
        sps: Sps,
        pps: Pps,
        blocks: Blocks | None,
        extreme: bool,
    ) -> None:
        super().__init__(rng, given)
        self._addresses, self._width, self._pps = addresses, sps.width, pps
        self._has_chroma, self._blocks, self._extreme = sps.has_chroma, blocks, extreme
        self._done = self._qp = self._remainder = 0
        self._density, self._reach = rng.choice([1, 3, 6, 16]), rng.choice([2, 6, 40])
        # Quiet slices leave smooth pictures, on which the deblocking filter acts.
        self._loudness = rng.choice([300, 1000, 4000, _HALF_THE_RANGE])
        self._gain = _MOST_GAIN * max(map(max, pps.matrices(sps)))
        self._highest_qp = max(qp for qp in range(52) if self._step(qp) <= _HALF_THE_RANGE)
        # The intra modes by macroblock and cell; empty for other types, which count as DC.
        self._modes: dict[int, dict[tuple[int, int], int]] = {}
        self._is_8x8 = False

    def more_rbsp_data(self) -> bool:
        return self._done < len(self._addresses)

    def levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]:
        rng, size = self.rng, COEFFICIENTS[kind]
        if self._blocks:
            return self._blocks(n_c, size)
        total = min(size, rng.randint(0, self._density))
        if self._extreme:
            return random_block(rng, size, total)
        is_chroma = kind in (BlockKind.chroma_dc, BlockKind.chroma_ac)
        room = self._loudness / self._step(self._qp + max(self._pps.chroma_qp_offsets) * is_chroma)
        if kind is BlockKind.luma_8x8:  # CABAC has no empty one
            return block_within(rng, size, rng.randint(1, 4 * self._density), max(1, room))
        return block_within(rng, size, total, room / 4 if self._is_8x8 and not is_chroma else room)

    def value(self, element: E, most: int) -> int:
        rng = self.rng
        if element in self._given:
            return super().value(element, most)
        match element:
            case E.slice_qp_delta:
                self._qp = rng.randint(0, self._highest_qp)
                return self._qp - self._pps.qp
            case E.mb_qp_delta if not self._extreme:
                before, anywhere = self._qp, rng.randint(0, self._highest_qp)
                self._qp = rng.choice([before, before, anywhere])
                return (self._qp - before + 26) % 52 - 26
            case E.mb_skip_run:
                run = min(rng.choice([0, 0, 0, 1, 2, 5]), len(self._addresses) - self._done)
                return self._skip(run)
            case E.mb_skip_flag:
                return self._skip(int(rng.random() < 0.35))
            case E.mb_type:
                return self._mb_type(first_intra=most - I_PCM)
            case E.transform_size_8x8_flag:
                self._is_8x8 = rng.random() < 0.5
                return int(self._is_8x8)
            case E.prev_intra4x4_pred_mode_flag:
                return self._next_mode()
            case E.rem_intra4x4_pred_mode:
                return self._remainder
            case E.intra_chroma_pred_mode:
                return _CHROMA_CODES[self._square_mode()]
            case E.coded_block_pattern:
                return rng.choice([0, *rng.choices(range(most + 1), k=5)])
            case E.sub_mb_type:
                return rng.randint(0, most)
            case E.mvd_l0 | E.mvd_l1 if not self._extreme:
                return rng.randint(-self._reach, self._reach)
            case E.pcm_sample:
                return rng.choice([0, 0, 1, 3, rng.randint(0, 255)])  # these need escapes
        return super().value(element, most)

    def _step(self, qp: int) -> float:
        """The most that a level of 1 adds."""
        return self._gain * (1 << max(0, qp) // 6)

    def _skip(self, count: int) -> int:
        for _ in range(count):
            self._next_macroblock(is_intra=False)
        return count

    def _next_macroblock(self, is_intra: bool) -> None:
        self._address, self._is_8x8 = self._addresses[self._done], False
        self._done += 1
        if is_intra or not self._pps.constrained_intra:
            self._modes[self._address] = {}

    def _mb_type(self, first_intra: int) -> int:
        rng = self.rng
        is_intra = not first_intra or rng.random() < 0.35
        self._next_macroblock(is_intra)
        if not is_intra:
            mb_type = rng.choice([first_intra - 1, *rng.choices(range(first_intra), k=7)])
            has_no_bins = self._pps.is_cabac and mb_type == first_intra - 1 == P_8X8_REF0
            return mb_type - has_no_bins
        chroma = rng.randrange(3) * self._has_chroma
        of_16x16 = 1 + self._square_mode() + 4 * chroma + 12 * rng.randrange(2)
        return first_intra + rng.choices([I_NXN, of_16x16, I_PCM], [10, 14, 1])[0]

    def _mode_at(self, x: int, y: int) -> int | None:
        """Of a cell, counted from this macroblock's corner. None if it is not available."""
        if x < 0 and not self._address % self._width:
            return None
        modes = self._modes.get(self._address - (x < 0) - self._width * (y < 0))
        return None if modes is None else modes.get((x % 4, y % 4), _DC)

    def _has_neighbours(self, x: int, y: int) -> list[bool]:
        """To the left, above, and all three."""
        there = [self._mode_at(*at) is not None for at in ((x - 1, y), (x, y - 1), (x - 1, y - 1))]
        return [*there[:2], all(there)]

    def _square_mode(self) -> int:
        left, above, all_three = self._has_neighbours(0, 0)
        return self.rng.choice(
            [_DC] + [_VERTICAL] * above + [_HORIZONTAL] * left + [_PLANE] * all_three
        )

    def _next_mode(self) -> int:
        """Clause 8.3.1.1, backwards."""
        modes = self._modes[self._address]
        cells = LUMA_BLOCKS[len(modes) :][: 4 if self._is_8x8 else 1]
        x, y = cells[0]
        left, above, all_three = self._has_neighbours(x, y)
        allowed = [_DC] + [0, 3, 7] * above + [1, 8] * left + [4, 5, 6] * all_three
        a, b = self._mode_at(x - 1, y), self._mode_at(x, y - 1)
        predicted = _DC if a is None or b is None else min(a, b)
        mode = self.rng.choice(allowed + [predicted] * 4 * (predicted in allowed))
        modes |= dict.fromkeys(cells, mode)
        self._remainder = mode - (mode > predicted)
        return int(mode == predicted)
