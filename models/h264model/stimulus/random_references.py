"""Random lists, weights and marking that name only pictures which are held.

FFmpeg is the judge of our streams, so they avoid what it gets wrong: a field that marks itself as
long-term, B slices beside a frame that freed all others, and some cases of temporal direct.
"""

from dataclasses import replace
from random import Random

from h264model.bitstream import marking
from h264model.bitstream.elements import Element as E
from h264model.bitstream.marking import Marking, Operation
from h264model.bitstream.slice_header import (
    END_OF_MOVES,
    FRAME,
    MOVE_EARLIER,
    MOVE_LATER,
    MOVE_LONG,
    Move,
    SliceHeader,
)
from h264model.decoder.buffer import ReferenceBuffer
from h264model.decoder.frames import Frame, Reference
from h264model.decoder.lists import ReferenceList, initial_lists, reference_lists
from h264model.stimulus.random_source import Answers

_OLDEST = 9  # frames; a short-term reference is freed before frame_num can come round again
_LONG_INDICES = 3  # with more, FFmpeg's filter may take two long-term frames for one
_LAST_REFERENCE = E.num_ref_idx_l0_active_minus1, E.num_ref_idx_l1_active_minus1
_MODIFIED = E.ref_pic_list_modification_flag_l0, E.ref_pic_list_modification_flag_l1


def _fail(text: str) -> None:
    raise AssertionError(f"the generator broke a rule: {text}")


class References:
    """For each picture: `begin`, then `lists` for its slices, then `mark`."""

    _header: SliceHeader

    def __init__(self, rng: Random) -> None:
        self._rng, self.buffer = rng, ReferenceBuffer(_fail)
        self._lists_of: dict[Reference, list[list[ReferenceList]]] = {}  # of a picture's slices
        self._left_to_free: list[Frame] = []  # by the second field
        self._freed_all: Frame | None = None

    def begin(self, header: SliceHeader) -> None:
        self._header, self._is_second = header, self.buffer.is_second_field(header)
        self.buffer.begin(header)
        held = self.buffer.frames
        self._lists_of = {key: each for key, each in self._lists_of.items() if key.frame in held}
        self._lists_of[self.buffer.picture] = []

    @property
    def can_predict(self) -> bool:
        return bool(self._usable())

    @property
    def allows_b_slices(self) -> bool:
        return self._freed_all not in self.buffer.frames

    @property
    def can_leave_gap(self) -> bool:
        """The frames of a gap need the sliding window."""
        return any(each.short for each in self.buffer.frames)

    def lists(self, count: int) -> Answers:
        """From direct_spatial_mv_pred_flag to the last modification."""
        rng, header = self._rng, replace(self._header, lists=count)
        defaults = header.pps.last_references[:count]
        header.last_references, header.moves = [], []
        for default, initial in zip(defaults, initial_lists(self.buffer, header), strict=True):
            last = rng.choice(
                [default, len(self._usable()) - 1, rng.randrange(len(self._usable()))]
            )
            header.last_references.append(last)
            is_sound = last < len(initial) and all(each.exists for each in self.buffer.frames)
            moved = rng.choice([0, rng.randint(0, last + 1)]) if is_sound else last + 1
            header.moves.append(self._moves(moved))
        lists = reference_lists(self.buffer, header, _fail)
        self._lists_of[self.buffer.picture].append(lists)

        answers = [(E.num_ref_idx_active_override_flag, int(header.last_references != [*defaults]))]
        if count == 2:
            is_temporal = self._allows_temporal(lists) and rng.random() < 0.8
            answers.append((E.direct_spatial_mv_pred_flag, int(not is_temporal)))
        for n, moves in enumerate(header.moves):
            answers += [
                (_LAST_REFERENCE[n], header.last_references[n]),
                (_MODIFIED[n], bool(moves)),
            ]
            for operation, value in moves:
                is_long = operation == MOVE_LONG
                answers.append((E.modification_of_pic_nums_idc, operation))
                answers.append(
                    (E.long_term_pic_num, value)
                    if is_long
                    else (E.abs_diff_pic_num_minus1, value - 1)
                )
            answers += [(E.modification_of_pic_nums_idc, END_OF_MOVES)] * bool(moves)
        return answers

    def _usable(self) -> list[tuple[bool, int]]:
        """Each as whether it is long-term, and its number."""
        return [
            (is_long, number)
            for is_long in (False, True)
            for number, each in self.buffer.numbered(is_long).items()
            if each.frame.exists
        ]

    def _moves(self, count: int) -> list[Move]:
        """A picture may come more than once, and a step may wrap round either way."""
        moves, before = [], self.buffer.picture_number
        span = 2**self._header.sps.frame_num_bits << self._header.is_field
        for is_long, number in self._rng.choices(self._usable(), k=count):
            if is_long:
                moves.append((MOVE_LONG, number))
                continue
            operation = self._rng.choice([MOVE_EARLIER, MOVE_LATER])
            step = number - before if operation == MOVE_LATER else before - number
            moves.append((operation, step % span or span))
            before = number
        return moves

    def _allows_temporal(self, lists: list[ReferenceList]) -> bool:
        """List 0 must have all that the co-located picture may refer to.

        FFmpeg keeps one set of lists a picture, and tells frames by frame_num.
        """
        assert lists[1][0]
        frame, structure = lists[1][0]
        for picture, slices in self._lists_of.items():
            if picture.frame is frame and picture.structure & structure and slices:
                wanted = {each for entries in slices[0] for each in entries if each}
                if FRAME in (structure, picture.structure):
                    wanted = {Reference(each.frame, self._header.structure) for each in wanted}
                if any(each != slices[0] for each in slices) or not wanted <= {*lists[0]}:
                    return False
        frames = self.buffer.frames
        return len({each.frame_num for each in frames}) == len(frames)

    def mark(self, may_free_all: bool) -> Answers:
        """Takes the picture in. Returns the marking that all its slices carry."""
        header, rng = self._header, self._rng
        self._answers: Answers = []
        if header.is_idr:
            header.marking = Marking(is_long_idr=not header.is_field and rng.random() < 0.2)
            self._answers.append((E.long_term_reference_flag, header.marking.is_long_idr))
        elif header.is_reference:
            if self._is_second:
                while self._left_to_free:
                    self._free(self._left_to_free.pop())
            elif may_free_all and rng.random() < 0.15:
                self._apply(Operation(marking.FREE_ALL))
                self._freed_all = self.buffer.current
            elif self._too_old() or not self.can_leave_gap or rng.random() < 0.6:
                self._any_operations()
            header.marking = Marking(operations=() if self._answers else None)  # they are done
            flag = E.adaptive_ref_pic_marking_mode_flag, int(bool(self._answers))
            self._answers = [flag, *self._answers, (E.memory_management_control_operation, 0)]
        self.buffer.finish()
        return self._answers

    def _too_old(self) -> list[Frame]:
        buffer, now = self.buffer, self._header.frame_num
        return [
            each for each in buffer.frames if each.short and now - buffer.wrapped(each) > _OLDEST
        ]

    def _any_operations(self) -> None:
        rng, buffer, capacity = self._rng, self.buffer, self._header.sps.max_frames
        if not buffer.long_indices or rng.random() < 0.15:
            self._apply(Operation(marking.LIMIT_LONG, long_term=rng.randint(0, capacity)))
        for frame in self._too_old():
            self._free(frame)
        if len(buffer.frames) == capacity:
            self._free(rng.choice(buffer.frames))
        elif buffer.frames and rng.random() < 0.3:
            self._left_to_free = [rng.choice(buffer.frames)] * self._header.is_field
            self._free(rng.choice(self._left_to_free or buffer.frames), fields=1)
        short = [f for f in buffer.frames if f.short and f.exists and f not in self._left_to_free]
        if short and buffer.long_indices and rng.random() < 0.4:
            index = self._any_index()
            for number in self._numbers(rng.choice(short), is_long=False):
                self._apply(Operation(marking.MAKE_LONG, buffer.picture_number - number, index))
        if buffer.long_indices and not self._header.is_field and rng.random() < 0.2:
            self._apply(Operation(marking.KEEP_LONG, long_term=self._any_index()))

    def _any_index(self) -> int:
        return self._rng.randrange(min(self.buffer.long_indices, _LONG_INDICES))

    def _numbers(self, frame: Frame, is_long: bool) -> list[int]:
        return [n for n, each in self.buffer.numbered(is_long).items() if each.frame is frame]

    def _free(self, frame: Frame, fields: int = 2) -> None:
        for number in self._numbers(frame, is_long=False)[:fields]:
            self._apply(Operation(marking.FREE_SHORT, self.buffer.picture_number - number))
        for number in self._numbers(frame, is_long=True)[:fields]:
            self._apply(Operation(marking.FREE_LONG, long_term=number))

    def _apply(self, operation: Operation) -> None:
        self.buffer.apply(operation)
        kind, distance, index = operation
        self._answers.append((E.memory_management_control_operation, kind))
        if distance:
            self._answers.append((E.difference_of_pic_nums_minus1, distance - 1))
        if kind == marking.FREE_LONG:
            self._answers.append((E.long_term_pic_num, index))
        elif kind == marking.LIMIT_LONG:
            self._answers.append((E.max_long_term_frame_idx_plus1, index))
        elif kind in (marking.MAKE_LONG, marking.KEEP_LONG):
            self._answers.append((E.long_term_frame_idx, index))


def random_weights(rng: Random, lists: int) -> Answers:
    """Enough for any table. Those of two lists must sum to no more than 128."""
    shifts = rng.choices(range(8 if lists == 1 else 7), k=2)
    answers = [(E.luma_log2_weight_denom, shifts[0]), (E.chroma_log2_weight_denom, shifts[1])]
    lowest, highest = (-128, 127) if lists == 1 else (-64, 64)
    for factor, offset, shift in (
        (E.luma_weight, E.luma_offset, shifts[0]),
        (E.chroma_weight, E.chroma_offset, shifts[1]),
    ):
        for _ in range(2 * 32 * lists):
            near_one = min(highest, (1 << shift) + rng.randint(-2, 2))
            answers.append((factor, rng.choice([near_one, near_one, rng.randint(lowest, highest)])))
            answers.append((offset, rng.choice([0, rng.randint(-9, 9), rng.randint(-128, 127)])))
    return answers
