"""Pictures for `deblock` that come from no stream."""

from typing import Any, cast

import numpy as np

from h264dv.benches.deblock.work import FilteredPicture, Filterings
from h264dv.benches.shared.stages.cells import NUMBERS
from h264model.records import Array, Table, update
from h264model.stages.deblocking import ACROSS_SLICES, OFF, WITHIN_SLICES, FilterInput, deblock
from h264model.stages.references import NO_PICTURE, Motion
from h264model.stages.samples import MacroblockSamples

_MODES = [*[ACROSS_SLICES] * 6, WITHIN_SLICES, WITHIN_SLICES, OFF]
_QUADRANT_CELLS = 0x0033, 0x00CC, 0x3300, 0xCC00


def _inputs(rng: np.random.Generator, count: int, qp: int) -> Table[FilterInput]:
    inputs, is_field, chroma_offsets = (
        FilterInput.table(count),
        rng.random() < 0.5,
        rng.integers(-12, 13, 2),
    )
    for own in inputs:
        alpha_offset, beta_offset = 2 * rng.integers(-6, 7, 2) * (rng.random() < 0.5)
        update(own.settings, alpha_offset=alpha_offset, beta_offset=beta_offset, is_field=is_field)
        update(own.settings, mode=rng.choice(_MODES), chroma_qp_offsets=chroma_offsets)
        update(own, available=rng.integers(4), is_intra=rng.random() < 0.25)
        own.qp = int(rng.choice([qp, qp, qp, int(rng.integers(52))]))
        own.transform_8x8 = rng.random() < 0.3
        masks = _QUADRANT_CELLS if own.transform_8x8 else 1 << np.arange(16)
        own.coded = int((rng.random(len(masks)) < rng.choice([0, 0.2])) @ masks)
    return inputs


def _motions(rng: np.random.Generator, inputs: Table[FilterInput]) -> Table[Motion]:
    """Near each other, so that each term of the comparison decides some edges."""
    motions, reach = Motion.table(len(inputs)), rng.choice([6, 2**15 - 5])
    middle = rng.integers(-reach, reach, (2, 2))
    middle[1] = middle[rng.integers(2)]
    names = rng.choice([[1, 1], [1, 2]])
    for motion, own in zip(motions, inputs, strict=True):
        for y, x in np.ndindex(2, 2):
            pictures = np.where(rng.random(2) < 0.1, rng.integers(1, 34, 2), names)
            if rng.random() < 0.2:
                pictures[rng.integers(2)] = NO_PICTURE
            steps = rng.integers(-4, 5, (2, 2, 2, 2)) * (rng.random((2, 2, 2, 2)) < 0.2)
            vectors = middle[:, None, None] + steps
            vectors ^= (rng.random(vectors.shape) < 0.01) << rng.integers(15, size=vectors.shape)
            vectors = np.where(rng.random(vectors.shape) < 0.01, ~vectors, vectors)
            lists = rng.permutation(2)
            is_used = (pictures != NO_PICTURE) & (not own.is_intra)
            motion.pictures[lists, 2 * y + x] = pictures * is_used
            motion.references[lists, 2 * y + x] = pictures * is_used - 1
            motion.vectors[lists, 2 * y : 2 * y + 2, 2 * x : 2 * x + 2] = (
                vectors * is_used[:, None, None, None]
            )
    return motions


def _plane(rng: np.random.Generator, qp: int, height: int, width: int) -> Array:
    """Steps between cells of about alpha, and noise of about beta."""
    step, noise = (
        2 ** (qp / 6) * rng.choice([0.1, 0.3, 0.6]),
        max(1, qp - 14) * rng.choice([0.05, 0.2, 0.4]),
    )
    cells = rng.normal(
        rng.choice([0, 255, *rng.integers(256, size=3)]), step, (height // 4, width // 4)
    )
    samples = cells.clip(0, 255).repeat(4, 0).repeat(4, 1) + rng.normal(0, noise, (height, width))
    return np.asarray(samples.round().clip(0, 255), np.uint8)


def random_work(
    rng: np.random.Generator, columns: int, rows: int, qp: int | None = None
) -> Filterings:
    qp = int(rng.integers(16, 52)) if qp is None else qp
    inputs = _inputs(rng, columns * rows, qp)
    motions, luma = _motions(rng, inputs), _plane(rng, qp, 16 * rows, 16 * columns)
    chroma = np.array([_plane(rng, qp, 8 * rows, 8 * columns) for _ in range(2)])
    unfiltered = MacroblockSamples.table(len(inputs))
    table = cast(Any, unfiltered)
    table["luma"] = luma.reshape(rows, 16, columns, 16).swapaxes(1, 2).reshape(-1, 16, 16)
    split = chroma.reshape(2, rows, 8, columns, 8)
    table["chroma"] = split.transpose(1, 3, 0, 2, 4).reshape(-1, 2, 8, 8)
    strengths = deblock(luma, chroma, inputs, motions)
    picture = FilteredPicture(
        "a random picture", rng.random() < 0.9, inputs, motions, unfiltered, strengths, luma, chroma
    )
    return Filterings(picture, rng.permutation(NUMBERS))
