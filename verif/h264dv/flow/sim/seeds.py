"""The seeds of jobs."""

import secrets

LARGEST_SEED = 2**32 - 1


def fresh_seed() -> int:
    return secrets.randbelow(10**9)


def seeds_from(first: int, count: int) -> list[int]:
    return [(first + step) % (LARGEST_SEED + 1) for step in range(count)]
