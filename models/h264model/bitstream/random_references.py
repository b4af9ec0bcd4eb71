"""Random reference lists and marking that name only frames which exist: clauses 8.2.4 and 8.2.5."""

from collections import defaultdict
from random import Random

from h264model.bitstream.elements import Element as E
from h264model.bitstream.random_source import Given


class References:
    """It starts after an IDR picture. frame_num must not wrap."""

    def __init__(self, rng: Random, capacity: int) -> None:
        self._rng, self._capacity = rng, capacity
        self._short, self._long, self._long_indices = [0], set[int](), 0
        self.frame_num = 1

    def __len__(self) -> int:
        return len(self._short) + len(self._long)

    def list_of_a_slice(self, default: int) -> Given:
        rng, given = self._rng, defaultdict[E, list[int]](list)
        active = rng.choice([min(default, len(self)), rng.randint(1, len(self))])
        predicted = self.frame_num
        for _ in range(rng.randint(0, active)):
            if self._long and (not self._short or rng.random() < 0.5):
                given[E.modification_of_pic_nums_idc].append(2)
                given[E.long_term_pic_num].append(rng.choice(sorted(self._long)))
            elif step := rng.choice(self._short) - predicted:
                given[E.modification_of_pic_nums_idc].append(int(step > 0))
                given[E.abs_diff_pic_num_minus1].append(abs(step) - 1)
                predicted += step
        modified = bool(given)
        given[E.modification_of_pic_nums_idc].append(3)
        return {
            **given,
            E.num_ref_idx_active_override_flag: int(active != default),
            E.num_ref_idx_l0_active_minus1: active - 1,
            E.ref_pic_list_modification_flag_l0: int(modified),
        }

    def mark(self) -> Given:
        """Takes in a reference picture, and gives the marking that all its slices carry."""
        rng, given = self._rng, defaultdict[E, list[int]](list)
        operations = given[E.memory_management_control_operation]

        def unmark_short(operation: int) -> None:
            operations.append(operation)
            frame = self._short.pop(rng.randrange(len(self._short)))
            given[E.difference_of_pic_nums_minus1].append(self.frame_num - frame - 1)

        def take_long_index() -> None:
            given[E.long_term_frame_idx].append(index := rng.choice(self._free_indices()))
            self._long.add(index)

        if rng.random() < 0.15 and self.frame_num > 1:  # or the next picture would look the same
            operations.append(5)
            self._short, self._long, self._long_indices, self.frame_num = [], set(), 0, 0
        elif not self._short or rng.random() < 0.7:
            if not self._long_indices:
                operations.append(4)
                self._long_indices = rng.randint(1, self._capacity)
                given[E.max_long_term_frame_idx_plus1].append(self._long_indices)
            if self._long and (not self._short or rng.random() < 0.5):
                operations.append(2)
                given[E.long_term_pic_num].append(index := rng.choice(sorted(self._long)))
                self._long.remove(index)
            if len(self) == self._capacity:
                unmark_short(1)
            if self._short and self._free_indices() and rng.random() < 0.5:
                unmark_short(3)
                take_long_index()
            if self._free_indices() and rng.random() < 0.3:
                operations.append(6)
                take_long_index()
        elif len(self) == self._capacity:
            self._short.pop(0)
        if 6 not in operations:
            self._short.append(self.frame_num)
        self.frame_num += 1
        adaptive = bool(operations)
        operations.append(0)
        return {**given, E.adaptive_ref_pic_marking_mode_flag: int(adaptive)}

    def _free_indices(self) -> list[int]:
        return [index for index in range(self._long_indices) if index not in self._long]
