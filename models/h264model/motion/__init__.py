"""Motion estimation to a quarter sample. These names are public; see docs/kit.md."""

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
