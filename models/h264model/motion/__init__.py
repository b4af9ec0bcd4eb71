"""Motion estimation to a quarter sample. These names are public; see docs/adding-a-core.md."""

from h264model.motion.cost import vector_bits
from h264model.motion.fractional import FIHQ, Refined, refine
from h264model.motion.integer import Searched, SearchRange, search
from h264model.motion.interpolation import Reference
from h264model.motion.modes import MODES, Decision, chosen_blocks, decide, predict

__all__ = [
    "FIHQ",
    "MODES",
    "Decision",
    "Reference",
    "Refined",
    "SearchRange",
    "Searched",
    "chosen_blocks",
    "decide",
    "predict",
    "refine",
    "search",
    "vector_bits",
]
