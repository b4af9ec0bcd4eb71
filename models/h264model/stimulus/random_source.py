"""Random answers to a writer's questions, within what the syntax allows."""

from collections import defaultdict
from collections.abc import Iterable
from random import Random

from h264model.bitstream.elements import Element as E
from h264model.bitstream.items import BlockKind
from h264model.stimulus.recipe import Given

Answers = list[tuple[E, int]]  # in the order of the syntax


def in_turn(answers: Iterable[tuple[E, int]]) -> Given:
    given = defaultdict[E, list[int]](list)
    for element, value in answers:
        given[element].append(value)
    return given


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
