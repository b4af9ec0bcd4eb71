"""What the bench must have seen `fastme` get right."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from h264dv.benches.fastme.frames import FastFrame
from h264dv.benches.shared.estimators.coverage import (
    Conditions,
    FrameCoverage,
    each_of,
    of_size,
    outside,
)
from h264dv.benches.shared.estimators.frame import Frame
from h264dv.benches.shared.estimators.sequences import MAX_WEIGHT
from h264model.blocks import MB_SIZE
from h264model.motion import Direction
from h264model.motion.fast import STEPS
from h264model.motion.subsampled import LARGE_BLOCKS, QUADRANT_BLOCKS

_PARTITIONS = ("16x16", "16x8", "8x16", "8x8")
_STEPS = [f"({x},{y})" for x, y in STEPS.tolist()]
_SIDES = {"left": (0, 0), "top": (0, 1), "right": (1, 0), "bottom": (1, 1)}  # (end, axis)


def _by_partition(frame: FastFrame, conditions: Conditions) -> Conditions:
    """Of masks [..., row, column, quadrant]."""
    return {
        f"{size}: {name}": mask & (frame.found.partition == number)[..., None]
        for name, mask in conditions.items()
        for number, size in enumerate(_PARTITIONS)
    }


def _by_list(conditions: Conditions) -> Conditions:
    return {
        f"list {n}: {name}": mask[n : n + 1] for name, mask in conditions.items() for n in (0, 1)
    }


def _of_memory(frame: FastFrame) -> Mapping[str, Conditions]:
    places, spare, hit = 4 * (frame.core.span - 1), frame.spare, frame.hit
    ends = frame.columns_before + frame.ring_columns.cumsum().reshape(frame.rows, -1, 1)
    leftmost = (ends - frame.core.span) % places
    boundary = {}
    for side, (end, axis) in _SIDES.items():
        others_fit = (spare < 0).sum(axis=(0, -1)) == (spare[end, ..., axis] < 0)
        boundary[f"hit at the {side}"] = others_fit & (spare[end, ..., axis] == 0)
        boundary[f"miss at the {side}"] = others_fit & (spare[end, ..., axis] == -1)
    corner, size = frame.blocks
    corner = corner + MB_SIZE * np.indices((frame.columns, frame.rows)).T[:, :, None]
    sides = outside(frame, corner + frame.found.coarse.vector, size)
    return {
        "fastme.rotation": _by_list({f"place {n}": hit & (leftmost == n) for n in range(places)}),
        "fastme.boundary": _by_partition(frame, boundary),
        "fastme.outside": {
            f"{name}: {kind}": mask & served
            for name, mask in sides.items()
            for kind, served in (("hit", hit), ("miss", ~hit))
        },
    }


def _of_search(frame: FastFrame) -> Mapping[str, Conditions]:
    found, (left, right, top, bottom) = frame.found, frame.core.bounds
    coarse, half, quarter = found.coarse, found.half, found.quarter
    area = frame.blocks[1].prod(axis=-1)
    steps = {f"half {name}": half.step == n for n, name in enumerate(_STEPS)}
    steps |= {f"quarter {name}": quarter.step == n for n, name in enumerate(_STEPS)}
    pairs = set(np.unique(len(STEPS) * half.step + quarter.step).tolist())
    return {
        "fastme.position": {
            **each_of("x {}", coarse.vector[~coarse.tied][:, 0], range(left, right + 1)),
            **each_of("y {}", coarse.vector[~coarse.tied][:, 1], range(top, bottom + 1)),
        },
        "fastme.cost": {
            **_by_partition(frame, {"SAD 0": coarse.sad == 0, "SATD 0": quarter.satd == 0}),
            "largest SAD and lambda": (coarse.sad == 255 * 64) & (frame.weight == MAX_WEIGHT),
            "SATD 5,100 a cell": quarter.satd >= 5100 * area // 16,
            "coarse tie": coarse.tied,
            "half tie": half.tied,
            "quarter tie": quarter.tied,
        },
        "fastme.step": {
            **_by_partition(frame, steps),
            **{
                f"half {first}, then quarter {second}": number in pairs
                for number, (first, second) in enumerate(product(_STEPS, repeat=2))
            },
        },
    }


def _of_prediction(frame: FastFrame) -> Mapping[str, Conditions]:
    found, used, two_lists = frame.found, frame.used, len(frame.references) == 2
    block, costs = QUADRANT_BLOCKS[found.partition], found.direction_costs
    phase = (frame.chroma_vectors % 8) @ (1, 8)
    offsets = np.array([each.parity_offset for each in frame.references])[:, None, None, None]
    return {
        "fastme.mode": {
            **each_of("P: partition {}", found.partition if not two_lists else [], range(4)),
            **{
                f"B: {shape} from {way.name}": two_lists and (block == n) & (found.direction == way)
                for (n, shape), way in product(enumerate(LARGE_BLOCKS), Direction)
            },
            "directions tie": (costs == costs.min(axis=0)).sum(axis=0) > 1,
        },
        "fastme.chroma": _by_list(
            {
                **{f"phase ({n % 8},{n // 8})": used & (phase == n) for n in range(64)},
                **{f"field offset {n}": used & (offsets == n) for n in (-2, 0, 2)},
            }
        ),
    }


class FastCoverage(FrameCoverage):
    def conditions(self, frame: Frame) -> Mapping[str, Conditions]:
        assert isinstance(frame, FastFrame)
        groups = of_size, _of_memory, _of_search, _of_prediction
        return {name: bins for group in groups for name, bins in group(frame).items()}
