"""Motion estimation to a quarter sample. These names are public; see docs/kit.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from h264model.motion.cost import vector_bits
    from h264model.motion.fast import FastEstimate, fast_estimate
    from h264model.motion.fractional import FIHQ, Refined, refine
    from h264model.motion.integer import Searched, SearchRange, search
    from h264model.motion.modes import MODES, Decision, chosen_blocks, decide, predict
    from h264model.motion.subsampled import METHODS, Method, coarse_search
    from h264model.stages.compensation import Direction, ReferencePicture, compensate, field_offset
    from h264model.stages.interpolation import Reference

__all__ = [
    "FIHQ",
    "METHODS",
    "MODES",
    "Decision",
    "Direction",
    "FastEstimate",
    "Method",
    "Reference",
    "ReferencePicture",
    "Refined",
    "SearchRange",
    "Searched",
    "chosen_blocks",
    "coarse_search",
    "compensate",
    "decide",
    "fast_estimate",
    "field_offset",
    "predict",
    "refine",
    "search",
    "vector_bits",
]

_MODULES = {
    "motion.cost": ["vector_bits"],
    "motion.fast": ["FastEstimate", "fast_estimate"],
    "motion.fractional": ["FIHQ", "Refined", "refine"],
    "motion.integer": ["Searched", "SearchRange", "search"],
    "motion.modes": ["MODES", "Decision", "chosen_blocks", "decide", "predict"],
    "motion.subsampled": ["METHODS", "Method", "coarse_search"],
    "stages.compensation": ["Direction", "ReferencePicture", "compensate", "field_offset"],
    "stages.interpolation": ["Reference"],
}


def __getattr__(name: str) -> Any:
    """A job loads only the models that it uses, so that an edit of another does not rerun it."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"h264model.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
