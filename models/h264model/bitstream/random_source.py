"""Random answers to a writer's questions, within what the syntax and the neighbours allow."""

from collections.abc import Callable, Mapping, Sequence
from random import Random

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import COEFFICIENTS, BlockKind
from h264model.bitstream.random_blocks import random_block
from h264model.bitstream.slice_data import I_PCM, INTER_TYPES, LUMA_BLOCKS

# A value, or the values that an element takes in turn.
Given = Mapping[E, int | Sequence[int]]
Blocks = Callable[[int, int], list[int]]  # from nC and size

_DC = 2


class RandomSource:
    """Gives the given values, and draws the rest, with a liking for the ends of a range."""

    def __init__(self, rng: Random, given: Given) -> None:
        self.rng, self._given = rng, given
        self._turns = {e: iter(each) for e, each in given.items() if not isinstance(each, int)}

    def value(self, element: E, most: int) -> int:
        if isinstance(given := self._given.get(element), int):
            return given
        if element in self._turns:
            return next(self._turns[element])
        size = 2 ** self.rng.randint(0, most.bit_length())
        any_size = self.rng.randint(max(element.lowest, -size), min(most, size))
        return self.rng.choice([element.lowest, most, any_size, any_size, any_size])

    def levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]:
        raise NotImplementedError

    def more_rbsp_data(self) -> bool:
        return E.transform_8x8_mode_flag in self._given


class SliceSource(RandomSource):
    """A slice of these macroblocks. Intra prediction uses only neighbours that it may."""

    def __init__(
        self,
        rng: Random,
        given: Given,
        addresses: Sequence[int],
        width: int,
        constrained_intra: bool,
        blocks: Blocks | None = None,
    ) -> None:
        super().__init__(rng, given)
        self._addresses, self._width, self._constrained = addresses, width, constrained_intra
        self._blocks = blocks or self._any_block
        self._done = 0
        self._is_p = self._surrounded = False
        self._density = rng.choice([1, 3, 6, 16])
        # Intra4x4PredMode by macroblock and block; empty for other types, which count as DC.
        self._modes: dict[int, dict[tuple[int, int], int]] = {}
        self._remainder = 0

    def more_rbsp_data(self) -> bool:
        return self._done < len(self._addresses)

    def levels(self, kind: BlockKind, number: int, n_c: int) -> list[int]:
        return self._blocks(n_c, COEFFICIENTS[kind])

    def value(self, element: E, most: int) -> int:
        rng = self.rng
        if element in self._given:
            return super().value(element, most)
        match element:
            case E.mb_skip_run:
                self._is_p = True
                run = min(rng.choice([0, 0, 0, 1, 2, 5]), len(self._addresses) - self._done)
                for _ in range(run):
                    self._next_macroblock(is_intra=False)
                return run
            case E.mb_type:
                return self._mb_type()
            case E.prev_intra4x4_pred_mode_flag:
                return self._next_mode()
            case E.rem_intra4x4_pred_mode:
                return self._remainder
            case E.intra_chroma_pred_mode:
                return rng.randint(0, 3) * self._surrounded
            case E.coded_block_pattern:
                return rng.randint(0, most)
            case E.pcm_sample:
                return rng.choice([0, 0, 1, 3, rng.randint(0, 255)])  # these need escapes
        return super().value(element, most)

    def _any_block(self, n_c: int, size: int) -> list[int]:
        return random_block(self.rng, size, min(size, self.rng.randint(0, self._density)))

    def _next_macroblock(self, is_intra: bool) -> None:
        self._address = address = self._addresses[self._done]
        self._done += 1
        around = address - 1, address - self._width, address - self._width - 1
        self._surrounded = address % self._width > 0 and all(a in self._modes for a in around)
        if is_intra or not self._constrained:
            self._modes[address] = {}

    def _mb_type(self) -> int:
        is_intra = not self._is_p or self.rng.random() < 0.5
        self._next_macroblock(is_intra)
        if not is_intra:
            return self.rng.randrange(INTER_TYPES)
        mode = self.rng.randrange(4) if self._surrounded else _DC
        of_16x16 = 1 + mode + 4 * self.rng.randrange(6)
        return self.rng.choices([0, of_16x16, I_PCM], [8, 16, 1])[0] + INTER_TYPES * self._is_p

    def _next_mode(self) -> int:
        """Clause 8.3.1.1, backwards."""
        address, modes = self._address, self._modes[self._address]
        x, y = LUMA_BLOCKS[len(modes)]
        left = modes if x else self._modes.get(address - 1) if address % self._width else None
        above = modes if y else self._modes.get(address - self._width)
        predicted = _DC
        if left is not None and above is not None:
            predicted = min(left.get(((x - 1) % 4, y), _DC), above.get((x, (y - 1) % 4), _DC))
        free = self._surrounded or (x and y)
        modes[x, y] = mode = self.rng.choice([predicted, self.rng.randrange(9)]) if free else _DC
        self._remainder = mode - (mode > predicted)
        return int(mode == predicted)
