"""Macroblocks for `mc` that come from no stream."""

from collections.abc import Callable

import numpy as np

from h264dv.benches.mc.blocks import Block
from h264dv.benches.mc.work import Compensations, InterMacroblocks
from h264dv.benches.shared.stages.cells import random_samples
from h264model.bitstream.macroblock import AREAS, PARTS, QUARTERS
from h264model.picture import Picture
from h264model.records import Array, update
from h264model.stages.inter import predict_inter
from h264model.stages.references import Motion, ReferenceLists, References
from h264model.stages.samples import MacroblockSamples

_SLOTS, _INDICES = 3, 8

Vectors = Callable[[], Array]


def random_lists(rng: np.random.Generator, weighting: int) -> ReferenceLists:
    shape = 2, 32
    own_order, reach = int(rng.integers(-(2**20), 2**20)), int(rng.choice([3, 10, 150, 16_000]))
    luma_shift, chroma_shift = rng.integers(8, size=2)
    shifts = np.array([luma_shift, chroma_shift, chroma_shift])
    near_one = (1 << shifts) * rng.uniform(0, 1, (*shape, 3))
    any_weight = rng.choice([-128, 128, *rng.integers(-128, 128, 6)], (*shape, 3))
    weights = np.where(rng.random((*shape, 1)) < 0.6, near_one.round(), any_weight)
    offsets = rng.choice([-128, 127, *rng.integers(-40, 40, 10)], (*shape, 3))
    return ReferenceLists.new(
        slots=rng.integers(_SLOTS, size=shape),
        orders=own_order + rng.integers(-reach, reach + 1, shape),
        is_long_term=rng.random(shape) < 0.1,
        parity_offsets=rng.choice([-2, 0, 0, 2], shape),
        own_order=own_order,
        weighting=weighting,
        shifts=shifts,
        weights=np.stack([weights, offsets], axis=-1),
    )


def _vectors(rng: np.random.Generator, columns: int, rows: int) -> Array:
    """Near, across the picture and past its edges, or as far as 16 bits go."""
    reach = rng.choice([12, 12, 100, 64 * max(columns, rows) + 160, 2**15])
    vector = rng.integers(-reach, reach, 2)
    if reach == 2**15 and rng.random() < 0.3:
        vector = rng.choice([-(2**15), 2**15 - 1], 2)
    return np.asarray(vector & rng.choice([-1, -1, -1, -4, -8], 2))


def _random_motion(
    rng: np.random.Generator, vectors: Vectors, partitions: int, motion: Motion
) -> list[Block]:
    partition, blocks = int(rng.integers(partitions)), list[Block]()
    motion.references[:] = -1
    for part in range(PARTS[partition]):
        sub_partition = int(rng.integers(4)) if partition == QUARTERS else 0
        areas = AREAS[partition, part, sub_partition, : PARTS[sub_partition]].tolist()
        blocks += map(tuple, areas)
        for number in ([0], [1], [0, 1], [0, 1])[rng.integers(4)]:
            index = rng.integers(_INDICES)
            for x, y, width, height in areas:
                motion.vectors[number, y : y + height, x : x + width] = vectors()
                quadrants = motion.references[number].reshape(2, 2)
                quadrants[y // 2 : (y + height + 1) // 2, x // 2 : (x + width + 1) // 2] = index
    return blocks


def random_work(
    rng: np.random.Generator,
    columns: int,
    rows: int,
    lists: ReferenceLists | None = None,
    count: int | None = None,
    partitions: int = 4,
) -> Compensations:
    """So many macroblocks anywhere in the picture, or all. They take the first `partitions`."""
    lists = random_lists(rng, int(rng.integers(3))) if lists is None else lists
    sizes = (16 * rows, 16 * columns), (8 * rows, 8 * columns, 2)
    references = References.of(
        [Picture(*(_plane(rng, size) for size in sizes)) for _ in range(_SLOTS)]
    )
    addresses = np.arange(columns * rows) if count is None else rng.choice(columns * rows, count)
    motions = Motion.table(len(addresses))
    blocks = [
        _random_motion(rng, lambda: _vectors(rng, columns, rows), partitions, each)
        for each in motions
    ]
    own = InterMacroblocks(
        "random macroblocks",
        columns,
        rows,
        rng.random() < 0.9,
        lists,
        addresses,
        motions,
        blocks,
        MacroblockSamples.table(len(addresses)),
    )
    return predicted(own, references)


def _plane(rng: np.random.Generator, size: tuple[int, ...]) -> Array:
    """Half of it is plain noise, so that no wrong tap goes unseen."""
    noise = rng.integers(256, size=size).astype(np.uint8)
    return np.where(rng.random() < 0.5, noise, 255 * (noise > 127).astype(np.uint8))


def predicted(own: InterMacroblocks, references: References) -> Compensations:
    room = MacroblockSamples.table(2)
    for address, motion, out in zip(own.addresses, own.motions, own.predictions, strict=True):
        row, column = divmod(int(address), own.columns)
        predict_inter(motion, own.lists, references, column, row, room, out)
    return Compensations(own, references)


def still_work(rng: np.random.Generator, columns: int) -> Compensations:
    """A row of whole macroblocks with no motion, so that each reads its own words alone."""
    picture = Picture(random_samples(rng, 16, 16 * columns), random_samples(rng, 8, 8 * columns, 2))
    motions = Motion.table(columns)
    for motion in motions:
        update(motion, references=[[0] * 4, [-1] * 4])
    own = InterMacroblocks(
        "a still row",
        columns,
        1,
        True,
        ReferenceLists.new(),
        np.arange(columns),
        motions,
        [[(0, 0, 4, 4)]] * columns,
        MacroblockSamples.table(columns),
    )
    return predicted(own, References.of([picture]))
