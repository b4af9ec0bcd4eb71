"""What the benches must have seen the estimators get right."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h264dv.benches.shared.estimators.frame import Frame
from h264dv.benches.shared.estimators.frames import SearchFrame
from h264dv.benches.shared.estimators.sequences import MAX_WEIGHT
from h264dv.kit import Coverage, Coverpoint
from h264model import motion
from h264model.blocks import BLOCK_SIZES, BLOCKS, MB_SIZE, Integers
from h264model.motion.fractional import CELL_BLOCK, CELL_X, CELL_Y, cell_positions

_SIZES = [f"{w}x{h}" for w, h in BLOCK_SIZES]
_SIZE_OF = np.array([BLOCK_SIZES.index((block.w, block.h)) for block in BLOCKS])
_CORNER, _EXTENT = np.array(BLOCKS)[:, :2], np.array(BLOCKS)[:, 2:]
_ROWS, _COLUMNS = ("above", "level", "below"), ("left", "level", "right")
# [size, cell in raster order]: its index among the cells of all blocks
_CELLS = np.lexsort((CELL_X, CELL_Y, _SIZE_OF[CELL_BLOCK])).reshape(len(_SIZES), -1)

Conditions = Mapping[str, Any]


def _by_size(conditions: Conditions) -> Conditions:
    """Of masks [..., block]."""
    return {
        f"{size}: {name}": mask[..., number == _SIZE_OF]
        for name, mask in conditions.items()
        for number, size in enumerate(_SIZES)
    }


def each_of(name: str, values: Any, bins: Iterable[int]) -> Conditions:
    seen = set(np.unique(values).tolist())
    return {name.format(value): value in seen for value in bins}


def outside(frame: Frame, corner: Integers, size: Integers) -> Conditions:
    """Where blocks lie against the picture."""
    side = 1 - (corner < 0) + (corner + size > (frame.width, frame.height))
    places = product(range(3), repeat=2)
    return {f"{_ROWS[y]}, {_COLUMNS[x]}": (side == (x, y)).all(axis=-1) for x, y in places}


def _of_edges(frame: SearchFrame) -> Mapping[str, Conditions]:
    place = MB_SIZE * np.indices((frame.columns, frame.rows)).T
    sides = outside(frame, place[:, :, None] + _CORNER + frame.searched.vector, _EXTENT)
    return {"me.outside": {name: mask & ~frame.searched.tied for name, mask in sides.items()}}


def of_size(frame: Frame) -> Mapping[str, Conditions]:
    return {
        "me.picture": {
            **each_of("{} macroblocks wide", frame.columns, [1, 2, 3, 4, 5, 120]),
            **each_of("{} macroblocks high", frame.rows, [1, 2, 3, 68]),
            **each_of("width modulo 16 is {}", frame.width % MB_SIZE, range(MB_SIZE)),
            **each_of("height modulo 16 is {}", frame.height % MB_SIZE, range(MB_SIZE)),
        },
        "me.frame": {
            "queued behind another": frame.queued_behind_another,
            "started from idle": not frame.queued_behind_another,
            **each_of("lambda {}", frame.weight, [0, 1, MAX_WEIGHT]),
        },
    }


def _of_search(frame: SearchFrame) -> Mapping[str, Conditions]:
    sad, vector, predictor, tied = frame.searched
    left, right, top, bottom = frame.core.bounds
    above, chosen = vector[:-1, :, 0], predictor[1:, 1:-1, 0]
    neighbours = {"left": above[:, :-2], "middle": above[:, 1:-1], "right": above[:, 2:]}
    alone = sum(each == chosen for each in neighbours.values()) == 1
    corners = {"top left": (left, top), "top right": (right, top)}
    corners |= {"bottom left": (left, bottom), "bottom right": (right, bottom)}
    largest = sad == 255 * _EXTENT.prod(axis=1)
    return {
        "ime.position": {
            **each_of("x {}", vector[~tied][:, 0], range(left, right + 1)),
            **each_of("y {}", vector[~tied][:, 1], range(top, bottom + 1)),
            **_by_size({n: (vector == at).all(axis=-1) & ~tied for n, at in corners.items()}),
        },
        "ime.cost": _by_size(
            {
                "SAD 0": sad == 0,
                "largest SAD and lambda": largest & (frame.weight == MAX_WEIGHT),
                "tie in an even column": tied & (vector[..., 0] % 2 == 0),
                "tie in an odd column": tied & (vector[..., 0] % 2 == 1),
            }
        ),
        "ime.predictor": {
            f"{axis} from the {name}": ((each == chosen) & alone)[..., number]
            for name, each in neighbours.items()
            for number, axis in enumerate("xy")
        },
    }


def of_steering(frame: SearchFrame) -> Conditions:
    """A unit has a choice of samples for each mirror image of its position."""
    table, place = frame.core.positions, frame.refined.position
    offsets = frame.refined.vector - 4 * frame.searched.vector
    mirrored = offsets != np.array(table)[place]
    return {
        **{
            f"({x},{y}) as ({u},{v})": (place == number) & (offsets == (u, v)).all(axis=-1)
            for number, (x, y) in enumerate(table)
            for u, v in product((x, -x), (y, -y))
        },
        **_by_size({"x mirrored": mirrored[..., 0], "y mirrored": mirrored[..., 1]}),
    }


def _of_refinement(frame: SearchFrame) -> Mapping[str, Conditions]:
    refined, decision = frame.refined, frame.decision
    modes = [motion.MODES[index] for index in np.unique(decision.mode)]
    vectors = motion.chosen_blocks(decision.mode).sum(axis=-1)
    free = motion.decide(refined.satd + refined.vector_cost, frame.weight)
    cells = frame.searched.vector[:, :, CELL_BLOCK[_CELLS]]  # [row, column, size, cell, 2]
    same: NDArray[np.bool_] = (cells[:, :, :, None] == cells[:, :, None]).all(axis=-1)
    source = same.argmax(axis=3)
    unshared = (source == np.arange(len(_SIZES))[:, None]).all(axis=(2, 3))
    positions = cell_positions(0, refined.vector[0])
    phase = positions % 4
    unclipped = {
        letter: frame.interpolated.before_clipping(letter, positions[(phase == at).all(axis=-1)])
        for letter, at in {"b": (2, 0), "h": (0, 2), "j": (2, 2)}.items()
    }
    wins = {f"({x},{y})": refined.position == n for n, (x, y) in enumerate(frame.core.positions)}
    return {
        "fme.position": of_steering(frame) if frame.core.steered else _by_size(wins),
        "fme.cost": _by_size(
            {
                "SATD 0": refined.satd == 0,
                "SATD 5,100 a cell": refined.satd >= 5100 * _EXTENT.prod(axis=1) // 16,
                "tie": refined.tied,
            }
        ),
        "fme.clipping": {
            f"{letter} {end}": beyond
            for letter, values in unclipped.items()
            for end, beyond in (("below 0", values < 0), ("above 255", values > 255))
        },
        "fme.sharing": {
            # A search hardly ever gives 41 vectors that all differ.
            **({} if frame.core.searches else {"nothing": unshared}),
            "everything": (source == 0).all(axis=(2, 3)),
            **{
                f"{_SIZES[size]} from {_SIZES[larger]}": source[:, :, size] == larger
                for size in range(len(_SIZES))
                for larger in range(size)
            },
        },
        "fme.mode": {
            **each_of("mb_type {}", [mode.mb_type for mode in modes], range(4)),
            **{
                f"quarter {n}: sub_mb_type {kind}": [
                    mode.sub_mb_types[n] == kind for mode in modes if mode.mb_type == 3
                ]
                for n, kind in product(range(4), repeat=2)
            },
            "tie": decision.tied,
            "16 vectors": vectors == 16,
            **{
                f"held back by a cap of {cap}": (free.cost < decision.cost)
                & (frame.max_vectors == cap)
                for cap in range(1, 16)
            },
        },
    }


class FrameCoverage(Coverage):
    """A frame says which bins there are, and which of them it hits."""

    def build_phase(self) -> None:
        self._points: dict[str, Coverpoint] = {}

    def conditions(self, frame: Frame) -> Mapping[str, Conditions]:
        raise NotImplementedError

    def write(self, frame: Frame) -> None:
        for name, conditions in self.conditions(frame).items():
            if name not in self._points:
                self._points[name] = Coverpoint(name, conditions)
            self._points[name].hit(label for label, mask in conditions.items() if np.any(mask))


class EstimatorCoverage(FrameCoverage):
    def conditions(self, frame: Frame) -> Mapping[str, Conditions]:
        assert isinstance(frame, SearchFrame)
        groups = [of_size(frame), _of_edges(frame)]
        groups += [_of_search(frame)] if frame.core.searches else []
        groups += [_of_refinement(frame)] if frame.core.positions else []
        return {name: bins for group in groups for name, bins in group.items()}
