"""The transaction of the `ime`, `fme` and `me` benches, and the layout of their streams."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

import numpy as np

from h264dv.benches.me.frame import FILTER_MARGIN, Frame
from h264dv.benches.me.host import WORD_BYTES, Register
from h264dv.benches.sad.searches import RESULT_FIELDS
from h264dv.kit import Beats, Difference, Meaning
from h264model import motion
from h264model.blocks import BLOCKS, MB_SIZE, Integers, Samples
from h264model.motion.steering import by_latest_16x16, refine_steered

_SAD_AND_VECTOR = [("sad", "<u2"), ("imv", "i1", (2,))]
GIVEN = np.dtype([*_SAD_AND_VECTOR, ("predictor", "i1", (2,))])
SEARCHED = np.dtype([*GIVEN.descr, ("vector_cost", "<u2")])
REFINED = np.dtype([*_SAD_AND_VECTOR, ("mv", "<i2", (2,)), ("costs", "<u4")])
DECIDED = np.dtype([("mb_type", "u1"), ("sub_mb_types", "u1"), ("", "<u2"), ("cost", "<u8")])
SATD_BITS = 17  # of `costs`; the vector's cost lies above
_SEARCHED_FIELDS = *RESULT_FIELDS, ("predictor x", 32), ("predictor y", 40), ("vector cost", 48)
REFINED_FIELDS = *RESULT_FIELDS, ("mv x", 32), ("mv y", 48), ("SATD", 64), ("vector cost", 81)
_DECIDED_FIELDS = ("mb_type", 0), ("sub_mb_types", 8), ("zeros", 16), ("cost", 32)

_MODE_FIELDS = np.array(
    [
        (mode.mb_type, sum(kind << 2 * n for n, kind in enumerate(mode.sub_mb_types)))
        for mode in motion.MODES
    ]
)


@dataclass(frozen=True)
class Estimator:
    """What the core under test does."""

    bounds: motion.SearchRange
    searches: bool  # else it is given the integer vectors
    positions: tuple[tuple[int, int], ...]  # none if it does not refine
    steered: bool = False

    @property
    def beats(self) -> int:
        """Of a macroblock's results."""
        return len(BLOCKS) + bool(self.positions)


def positions_in(parameter: int) -> tuple[tuple[int, int], ...]:
    digits = [((parameter >> 4 * n) + 8) % 16 - 8 for n in range(2 * len(motion.FIHQ))]
    return tuple(zip(digits[::2], digits[1::2], strict=True))


class SearchFrame(Frame):
    def __init__(
        self,
        core: Estimator,
        name: str,
        current: Samples,
        reference: Samples,
        weight: int,
        max_vectors: int = 16,
        vectors: Integers | None = None,
        predictors: Integers | None = None,
    ) -> None:
        """A core that does not search gets `vectors`, or else those of the model's search."""
        super().__init__(name, current, reference, weight)
        self.core, self.max_vectors = core, max_vectors
        self._vectors = None if core.searches else vectors
        self._predictors = predictors

    def settings(self) -> dict[int, int]:
        return super().settings() | {Register.MAX_VECTORS: self.max_vectors}

    @cached_property
    def searched(self) -> motion.Searched:
        bounds = self.core.bounds
        if self._vectors is None:
            return motion.search(self.current, self.reference, bounds, self.weight)
        vectors = self._vectors.clip((bounds.left, bounds.top), (bounds.right, bounds.bottom))
        predictors = np.zeros_like(vectors) if self._predictors is None else self._predictors
        sads = (vectors * (257, 4099)).sum(axis=-1) % 65536  # only passed on
        return motion.Searched(sads, vectors, predictors, np.zeros(sads.shape, np.bool_))

    @cached_property
    def interpolated(self) -> motion.Reference:
        return motion.Reference(self.reference)

    @cached_property
    def refined(self) -> motion.Refined:
        pictures, found, table = (
            (self.current, self.interpolated),
            self.searched,
            self.core.positions,
        )
        if self.core.steered:
            return refine_steered(*pictures, found, self.weight, by_latest_16x16(table))
        return motion.refine(*pictures, found.vector, found.predictor, self.weight, table)

    @cached_property
    def decision(self) -> motion.Decision:
        costs = self.refined.satd + self.refined.vector_cost
        return motion.decide(costs, self.weight, self.max_vectors)

    def prediction(self) -> Samples | None:
        if not self.core.positions:
            return None
        chosen = motion.chosen_blocks(self.decision.mode)
        whole = motion.predict(self.interpolated, self.refined.vector, chosen)
        return whole[: self.height, : self.width]

    @property
    def bytes_needed(self) -> int:
        """The current picture once, and for each row of macroblocks its band of the reference."""
        margin = FILTER_MARGIN if self.core.positions else 0
        tops = MB_SIZE * np.arange(self.rows)
        first = (tops + self.core.bounds.top - margin).clip(min=0)
        end = (tops + MB_SIZE + self.core.bounds.bottom + margin).clip(max=self.height)
        return int(((end - first).sum() + self.height) * (self.width + -self.width % WORD_BYTES))

    def inputs(self) -> Mapping[str, Beats]:
        if self.core.searches:
            return {}
        given = np.empty(self.searched.sad.shape, GIVEN)
        given["sad"], given["imv"], given["predictor"], _ = self.searched
        if self._vectors is not None:
            given["imv"] = self._vectors
        return {"vectors": Beats.from_array(given, GIVEN.itemsize)}

    def expected(self) -> Mapping[str, Beats]:
        sad, vector, predictor, _ = self.searched
        layout = REFINED if self.core.positions else SEARCHED
        beats = np.zeros((self.rows, self.columns, self.core.beats), layout)
        blocks = beats[..., : len(BLOCKS)]
        blocks["sad"], blocks["imv"] = sad, vector
        if self.core.positions:
            blocks["mv"] = self.refined.vector
            blocks["costs"] = self.refined.vector_cost << SATD_BITS | self.refined.satd
            decided = beats.view(DECIDED)[..., -1]
            decided["mb_type"], decided["sub_mb_types"] = _MODE_FIELDS.T[:, self.decision.mode]
            decided["cost"] = self.decision.cost
        else:
            blocks["predictor"] = predictor
            bits = motion.vector_bits(4 * (vector - predictor)).sum(axis=-1)
            blocks["vector_cost"] = self.weight * bits
        return {"result": Beats.from_array(beats, layout.itemsize, self.core.beats)}

    def locate(self, stream: str, index: int) -> str:
        macroblock, block = divmod(index, self.core.beats)
        row, column = divmod(macroblock, self.columns)
        what = "its mode" if block == len(BLOCKS) else f"block {BLOCKS[block]}"
        return f"{self.name}, macroblock ({column},{row}), {what}"

    def meanings(self, stream: str) -> Iterator[Meaning]:
        fields = [REFINED_FIELDS if self.core.positions else _SEARCHED_FIELDS] * len(BLOCKS)
        layouts = cycle([*fields, _DECIDED_FIELDS][: self.core.beats])
        return (each._replace(fields=next(layouts)) for each in super().meanings(stream))

    def explain_at(self, stream: str, index: int, expected: int, got: int) -> Difference:
        is_mode = index % self.core.beats == len(BLOCKS)
        return difference_of(self._fields(expected, is_mode), self._fields(got, is_mode))

    def _fields(self, beat: int, is_mode: bool) -> dict[str, object]:
        if is_mode:
            mb_type, sub_types, spare, cost = unpack(beat, DECIDED).tolist()
            quarters = [sub_types >> 2 * n & 3 for n in range(4)]
            return {"mb_type": mb_type, "sub_mb_types": quarters, "cost": cost, "spare": spare}
        if self.core.positions:
            return block_fields(beat)
        block = unpack(beat, SEARCHED)
        return {
            "predictor": _pair(block["predictor"]),
            "vector": _pair(block["imv"]),
            "SAD": block["sad"],
            "vector cost": block["vector_cost"],
        }


def unpack(beat: int, layout: np.dtype[np.void]) -> np.void:
    value: np.void = np.frombuffer(beat.to_bytes(layout.itemsize, "little"), layout)[0]
    return value


def block_fields(beat: int) -> dict[str, object]:
    block = unpack(beat, REFINED)
    vector_cost, satd = divmod(int(block["costs"]), 1 << SATD_BITS)
    return {
        "vector": _pair(block["imv"]),
        "SAD": block["sad"],
        "quarter vector": _pair(block["mv"]),
        "SATD": satd,
        "vector cost": vector_cost,
    }


def difference_of(ours: dict[str, object], theirs: dict[str, object]) -> Difference:
    """Names the first field that differs, so causes should stand before their effects."""
    field = next(name for name in ours if ours[name] != theirs[name])
    texts = (", ".join(f"{n} {value}" for n, value in each.items()) for each in (ours, theirs))
    return Difference(field, *texts)


def _pair(values: Integers) -> str:
    return "({},{})".format(*values)
