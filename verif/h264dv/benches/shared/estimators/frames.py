"""The transaction of the `ime`, `fme` and `me` benches."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from h264dv.benches.shared.estimators.frame import FILTER_MARGIN, Frame
from h264dv.benches.shared.estimators.host import WORD_BYTES
from h264dv.benches.shared.estimators.registers import Register
from h264dv.benches.shared.layouts import DECIDED, GIVEN, REFINED, SEARCHED
from h264dv.kit import Beats, Layout
from h264model import motion
from h264model.blocks import BLOCKS, MB_SIZE, Integers, Samples
from h264model.motion.steering import by_latest_16x16, refine_steered

_MB_TYPES = np.array([mode.mb_type for mode in motion.MODES])
_SUB_MB_TYPES = np.array([mode.sub_mb_types for mode in motion.MODES])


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
        sad, vector, predictor, _ = self.searched
        vector = vector if self._vectors is None else self._vectors
        return {"vectors": Beats.from_fields(GIVEN, SAD=sad, vector=vector, predictor=predictor)}

    def expected(self) -> Mapping[str, Beats]:
        sad, vector, predictor, _ = self.searched
        if self.core.positions:
            refined, mode = self.refined, self.decision.mode
            blocks = REFINED.pack(
                SAD=sad,
                vector=vector,
                quarter_vector=refined.vector,
                SATD=refined.satd,
                vector_cost=refined.vector_cost,
            )
            decided = DECIDED.pack(
                mb_type=_MB_TYPES[mode], sub_mb_types=_SUB_MB_TYPES[mode], cost=self.decision.cost
            )
            beats = np.concatenate([blocks, decided[:, :, None]], axis=2)
        else:
            cost = self.weight * motion.vector_bits(4 * (vector - predictor)).sum(axis=-1)
            beats = SEARCHED.pack(SAD=sad, vector=vector, predictor=predictor, vector_cost=cost)
        return {"result": Beats.from_array(beats, beats.shape[-1], self.core.beats)}

    def locate(self, stream: str, index: int) -> str:
        macroblock, block = divmod(index, self.core.beats)
        row, column = divmod(macroblock, self.columns)
        what = "its mode" if block == len(BLOCKS) else f"block {BLOCKS[block]}"
        return f"{self.name}, macroblock ({column},{row}), {what}"

    def layout_at(self, stream: str, index: int) -> Layout:
        if not self.core.positions:
            return SEARCHED
        return DECIDED if index % self.core.beats == len(BLOCKS) else REFINED
