"""Damaged streams through the golden decoder, whose kernels check every index here.

numba takes that setting when it loads, so this file runs itself as a program.
"""

import os
import random
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
import pytest

from caps import in_child
from fuzz_readers import Sample
from h264model.bitstream import byte_stream, nal_units
from h264model.bitstream.files import check_stream, read_pieces
from h264model.decoder.refusals import UnsupportedError
from h264model.decoder.sequence import Decoder
from h264model.errors import InputError
from h264model.stages.vectors import fill
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe, Tools
from support import nightly, run, slow
from test_fuzz_readers import campaign


def good_streams():
    for seed in range(16):
        rng = Random(seed)
        groups = rng.choice([None, None, seed % 7])
        recipe = Recipe(4, map_type=groups, tools=Tools.some(rng), gaps=seed % 4 == 0)
        yield list(Generator(rng, recipe).nal_units())


def errors_of(units):
    decoder = Decoder()
    for shown in decoder.decode(units):
        assert shown.picture.i420().size
    assert all(each.startswith("NAL unit ") for each in decoder.first_errors)
    return decoder.errors


def read(path):
    check_stream(path)
    try:
        errors_of(unit for piece in read_pieces(path) for unit in nal_units(piece))
    except UnsupportedError as error:
        raise InputError(f"{path}: {error}") from None


def files(folder, _):
    for number, units in enumerate(good_streams()):
        (folder / f"{number}.264").write_bytes(b"".join(map(byte_stream, units)))
    return [Sample(path, partial(read, path)) for path in sorted(folder.glob("*.264"))]


def flipped(rng, units):
    """Bits of headers as often as bits of slice data; and units that are lost or out of place."""
    units = list(units)
    for number in rng.choices(range(len(units)), k=rng.randint(1, 4)):
        unit = bytearray(units[number])
        unit[rng.randrange(min(len(unit), rng.choice([8, 1 << 20])))] ^= 1 << rng.randrange(8)
        units[number] = rng.choice([bytes(unit)] * 6 + [b"\x0c", rng.choice(units)])
    return units


def main(folder, count, seed):
    with pytest.raises(IndexError):  # the checks are on
        fill(np.zeros((2, 2, 3), np.int64), (0, 0, 2, 2), 0, 0, 0)
    streams, rng, outcomes = list(good_streams()), Random(seed), Counter()
    assert not any(map(errors_of, streams))
    for _ in range(10 * count):
        try:
            outcomes[bool(errors_of(flipped(rng, rng.choice(streams))))] += 1
        except InputError:
            outcomes["refused"] += 1
    assert outcomes[True] > 5 * count, outcomes
    assert in_child(campaign, files, folder, None, count, seed).keys() <= {"read", "refused"}


def fuzz(folder, count, seed):
    command = [sys.executable, __file__, folder, count, seed]
    answer = run(command, env={**os.environ, "NUMBA_BOUNDSCHECK": "1"})
    assert answer.status == 0, f"FUZZ_SEED={seed}\n{answer.err}"


@slow
def test_damaged_streams(tmp_path):
    fuzz(tmp_path, 80, 1)


@nightly
def test_many_damaged_streams(tmp_path):
    seed = int(os.environ.get("FUZZ_SEED") or random.SystemRandom().getrandbits(32))
    fuzz(tmp_path, int(os.environ.get("FUZZ_FILES") or 2000), seed)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
