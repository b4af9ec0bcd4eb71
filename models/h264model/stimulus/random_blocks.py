"""Blocks of levels for stimulus."""

from collections.abc import Iterator, Sequence
from random import Random

LARGEST_LEVEL = 2063  # that every suffixLength can code

# These levels take suffixLength from 0 to 1, 2, and on to 6.
_RAMP = (2, 4, 7, 13, 25, 49)


def many_runs(size: int) -> list[int]:
    """A block with more runs than levels that are no trailing ones."""
    return [0, 2, 2, 2, 1, 1, 1, *[0] * 9][:size]


def random_block(
    rng: Random, size: int, total: int, ones: int | None = None, zeros: int | None = None
) -> list[int]:
    """`total` levels, with so many trailing ones and total_zeros, or any number of them."""
    ones = rng.randint(0, min(total, 3)) if ones is None else ones
    largest = rng.choice([2, 2, 4, 20, 200, LARGEST_LEVEL])
    sizes = [1 if n < ones else rng.randint(1 + (n == ones < 3), largest) for n in range(total)]
    return _scattered(rng, size, [rng.choice([each, -each]) for each in sizes], zeros)


def block_within(rng: Random, size: int, total: int, room: float) -> list[int]:
    """Up to `total` levels, whose sizes sum to no more than `room`."""
    total = min(total, int(room))
    largest = min(int(room) // max(total, 1), LARGEST_LEVEL)
    sizes = [rng.choice([1, rng.randint(1, largest)]) for _ in range(total)]
    return _scattered(rng, size, [rng.choice([each, -each]) for each in sizes])


def every_code(rng: Random) -> Iterator[tuple[int, list[int]]]:
    """Blocks, each with its nC, that hold every codeword of every table between them."""
    for n_c, size in ((0, 16), (2, 16), (4, 16), (8, 16), (-1, 4)):
        for total in range(size + 1):
            for ones in range(min(total, 3) + 1):
                yield n_c, random_block(rng, size, total, ones)
    for n_c, size in ((4, 16), (-1, 4)):
        for total in range(1, size):
            for zeros in range(size - total + 1):
                yield n_c, random_block(rng, size, total, zeros=zeros)
    for zeros in range(1, 15):
        for run in range(zeros + 1):
            yield 2, [int(n in (zeros + 1, zeros - run)) for n in range(16)]
    yield from ((8, block) for block in _every_level(rng))


def _every_level(rng: Random) -> Iterator[list[int]]:
    """The first and last levelCode of each prefix, each with a level behind it."""
    for suffix_length in range(7):
        starts = [prefix << suffix_length for prefix in range(15)]
        starts.append(15 << suffix_length if suffix_length else 30)
        for first, after in zip(starts, [*starts[1:], starts[-1] + 4096], strict=True):
            for code in {first, after - 1}:
                before = _RAMP[:suffix_length] or (1, -1, 1)
                yield _scattered(rng, 16, [*before, _level(code), 3])
                if suffix_length < 2:  # as the first level, which cannot be a one
                    yield _scattered(rng, 16, [_level(code + 2), *[3] * (1 + 10 * suffix_length)])


def _level(code: int) -> int:
    return (-code - 1) // 2 if code % 2 else code // 2 + 1


def _scattered(
    rng: Random, size: int, levels: Sequence[int], zeros: int | None = None
) -> list[int]:
    """The levels are in the order of the stream, from the last coefficient back."""
    block = [0] * size
    if levels:
        last = len(levels) - 1 + (rng.randint(0, size - len(levels)) if zeros is None else zeros)
        positions = [last, *sorted(rng.sample(range(last), len(levels) - 1), reverse=True)]
        for position, level in zip(positions, levels, strict=True):
            block[position] = level
    return block
