"""Macroblocks for `transform` that come from no stream."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from h264dv.benches.shared.stages.cells import ALL_CELLS, FIRST_CB, NUMBERS, random_samples
from h264dv.benches.shared.stages.coding import GIVEN, LARGEST_UNFLAGGED, NOWHERE, QUANTISER, Coding
from h264dv.benches.shared.stages.intra_order import quickest_order
from h264dv.benches.transform.work import Transforms, quantise
from h264model.bitstream.macroblock import Kind, Macroblock
from h264model.bitstream.scaling import FLAT, Matrices
from h264model.picture import GREY
from h264model.records import Array, update
from h264model.stages.reconstruction import Coefficients, residual_of, scaling_of
from h264model.stages.samples import MacroblockSamples, Residual

KINDS = Kind.inter, Kind.intra_4x4, Kind.intra_8x8, Kind.intra_16x16
_ONES = tuple((1,) * size for size in [16] * 6 + [64] * 2)
_ALL_CODED, _FULL_PATTERN = 0xFFFF, 47


def random_matrices(rng: np.random.Generator) -> Matrices:
    most = int(rng.choice([3, 40, 255]))
    return tuple(tuple(rng.integers(1, most + 1, size).tolist()) for size in [16] * 6 + [64] * 2)


def blank(
    rng: np.random.Generator, count: int, matrices: Matrices = FLAT, kinds: Sequence[Kind] = KINDS
) -> Coding:
    """Of any kind and QP, with noise as the prediction, and all to be quantised."""
    offsets = int(rng.integers(-12, 13)), int(rng.integers(-12, 13))
    syntax, predictions = Macroblock.table(count), MacroblockSamples.table(count)
    for mb, prediction in zip(syntax, predictions, strict=True):
        mb.kind, mb.qp = int(rng.choice(kinds)), int(rng.integers(52))
        mb.transform_8x8 = mb.kind == Kind.intra_8x8 or (
            mb.kind == Kind.inter and rng.random() < 0.5
        )
        update(prediction, luma=random_samples(rng, 16, 16), chroma=random_samples(rng, 2, 8, 8))
    order = quickest_order(syntax["kind"])
    order[rng.random(count) < 0.5] = NUMBERS
    return Coding(
        name="random macroblocks",
        scaling=scaling_of(matrices, offsets),
        has_chroma=True,
        syntax=syntax,
        sources=predictions.copy(),
        predictions=predictions,
        levels_from=np.full((count, ALL_CELLS), QUANTISER),
        prices=rng.choice([0, 2, 6, 8, 24, 63, *rng.integers(64, size=3)], count),
        order=order,
    )


def finished(coding: Coding, matrices: Matrices = FLAT) -> Transforms:
    quantise(coding)
    coding.reconstruct()
    return Transforms(coding, matrices)


def give_levels(coding: Coding, n: int, draw: Callable[[tuple[int, ...]], Array]) -> None:
    mb = coding.syntax[n]
    update(mb, coded=_ALL_CODED, pattern=_FULL_PATTERN, luma=draw((256,)))
    update(mb, chroma_dc=draw((2, 4)), chroma_ac=draw((2, 4, 16)))
    mb.chroma_ac[..., 0] = 0
    if mb.kind == Kind.intra_16x16:
        mb.luma_dc, mb.luma[::16] = draw((16,)), 0
    coding.levels_from[n] = GIVEN


def sparse_levels(
    rng: np.random.Generator, most: int, share: float, shape: tuple[int, ...]
) -> Array:
    return np.asarray(rng.integers(-most, most + 1, shape) * (rng.random(shape) < share))


def random_work(rng: np.random.Generator, count: int) -> Transforms:
    matrices = random_matrices(rng) if rng.random() < 0.4 else FLAT
    coding = blank(rng, count, matrices)
    coding.has_chroma = rng.random() < 0.9
    for n, mb in enumerate(coding.syntax):
        if rng.random() < 0.3:
            most = max(1, int(rng.choice([30, 300, 2000])) >> int(mb.qp) // 6)
            give_levels(coding, n, partial(sparse_levels, rng, most, rng.choice([0.05, 0.3, 1])))
            continue
        if rng.random() < 0.3:
            update(coding.sources[n], luma=random_samples(rng, 16, 16))
            update(coding.sources[n], chroma=random_samples(rng, 2, 8, 8))
        else:
            _add_noise(rng, coding.sources[n], 2 ** (mb.qp / 6) * rng.choice([0.2, 0.3, 0.5, 2]))
        if mb.kind != Kind.intra_16x16:
            dropped = (rng.random(4) < 0.2).repeat(4)
            coding.levels_from[n, :FIRST_CB][dropped] = NOWHERE
        elif rng.random() < 0.2:
            coding.levels_from[n, :FIRST_CB] = NOWHERE
        if rng.random() < 0.1:
            coding.levels_from[n, FIRST_CB:] = NOWHERE
    return finished(coding, matrices)


def _add_noise(rng: np.random.Generator, samples: MacroblockSamples, size: float) -> None:
    """Of about a step of the quantiser, at which the cut-off is hardest to find."""
    for plane in (samples.luma, samples.chroma):
        plane[:] = (plane + rng.normal(rng.normal(0, size / 2), size, plane.shape)).clip(0, 255)


def every_qp(rng: np.random.Generator, kind: Kind) -> Transforms:
    coding = blank(rng, 52, kinds=[kind])
    for qp, (mb, source) in enumerate(zip(coding.syntax, coding.sources, strict=True)):
        mb.qp = qp
        _add_noise(rng, source, 2 ** (qp / 6))
    return finished(coding)


def every_diagonal(rng: np.random.Generator, kind: Kind) -> Transforms:
    """Each source is what one level of each block makes of grey, so it gives that level again."""
    given = blank(rng, 64, kinds=[kind])
    for place, mb in enumerate(given.syntax):
        mb.qp = 24
        update(given.predictions[place], luma=GREY, chroma=GREY)
        give_levels(given, place, partial(sparse_levels, rng, 1, 0))
        size = 64 if mb.transform_8x8 else 16
        mb.luma[place % size :: size] = 3 * (kind != Kind.intra_16x16)
        mb.luma_dc[place % 16], mb.chroma_dc[:, place % 4] = 6, 6
    given.reconstruct()
    coding = blank(rng, 64, kinds=[kind])
    coding.syntax["qp"][:] = 24
    coding.prices[:], coding.scaling = 0, given.scaling
    return finished(replace(coding, sources=given.samples, predictions=given.predictions))


def full_swings(rng: np.random.Generator, count: int) -> Transforms:
    """Residuals of 255 in the signs of one basis function, which give the largest coefficients."""
    coding = blank(rng, count)
    for n, mb in enumerate(coding.syntax):
        mb.qp = int(rng.choice([0, 0, 1, 5, 50, 51, mb.qp]))
        side = 16 if mb.kind == Kind.intra_16x16 else 8 if mb.transform_8x8 else 4
        down, across = (
            np.cos((np.arange(16) % side + 0.5) * np.pi * turns / side) > 0
            for turns in rng.integers(4 if side == 16 else side, size=2) * rng.integers(2)
        )
        luma = 255 * (down[:, None] ^ across ^ (rng.random() < 0.5))
        if n < 2:  # the largest levels of all
            update(mb, kind=Kind.intra_16x16, transform_8x8=False, qp=0)
            luma[:], coding.order[n] = 255 * n, NUMBERS
        update(coding.sources[n], luma=luma, chroma=[luma[:8, :8], 255 - luma[::2, ::2]])
        update(coding.predictions[n], luma=255 - luma, chroma=255 - coding.sources[n].chroma)
    return finished(coding)


def near_the_limit(rng: np.random.Generator, count: int) -> Transforms:
    """Few levels, scaled so that the largest value on the way is close to 16 bits."""
    coding, work, residual = blank(rng, count, _ONES), Coefficients.new(), Residual.new()
    for n, mb in enumerate(coding.syntax):
        mb.qp = int(rng.integers(12, 18))
        give_levels(coding, n, partial(sparse_levels, rng, 1000, 0))
        planes = [mb.luma, mb.luma_dc, mb.chroma_dc.reshape(-1), mb.chroma_ac.reshape(-1)]
        has_dc = mb.kind == Kind.intra_16x16
        plane = int(rng.choice([0, 0, 0, 0, 0, 0, has_dc, 2, 3]))
        size = min(64 if mb.transform_8x8 and not plane else 16, len(planes[plane]))
        first = 1 if plane == 3 or (has_dc and not plane) else 0
        places = size * rng.integers(len(planes[plane]) // size) + rng.integers(first, size, 3)
        planes[plane][places] = rng.integers(-1000, 1000, 3)
        if largest := residual_of(mb, coding.scaling, work, residual):
            wanted = rng.choice([rng.integers(32_700, 32_770), rng.integers(30_000, 40_000)])
            planes[plane][:] = (planes[plane] * (wanted / largest)).round().clip(-32768, 32767)
    return finished(coding, _ONES)


def at_the_limit(rng: np.random.Generator) -> Transforms:
    """At QP 4 and with weights of 1, a lone first level is every value of its block."""
    coding = blank(rng, 1, _ONES)
    update(mb := coding.syntax[0], kind=Kind.inter, transform_8x8=False, qp=4)
    give_levels(coding, 0, partial(sparse_levels, rng, 1, 0))
    sizes = np.array([*range(LARGEST_UNFLAGGED - 2, LARGEST_UNFLAGGED + 4), 32_766, 32_767])
    mb.luma[::16], coding.order[0] = [*sizes, *-sizes], NUMBERS
    return finished(coding, _ONES)


def huge_levels(rng: np.random.Generator, count: int) -> Transforms:
    """A few of any size that 16 bits hold, under any weights."""
    matrices = random_matrices(rng)
    coding = blank(rng, count, matrices)
    for n in range(count):
        give_levels(coding, n, partial(sparse_levels, rng, 2 ** int(rng.integers(6, 16)) - 1, 0.04))
        coding.syntax[n].luma_dc = rng.choice([-32768, 32767, 0], 16) * (rng.random() < 0.3)
    return finished(coding, matrices)
