"""The tools that the golden decoder lacks, by name."""

from h264model.bitstream.items import Cause
from h264model.bitstream.parameter_sets import EXTENDED, ParameterSets, Sps
from h264model.errors import InputError

_PROFILES = {
    44: "CAVLC 4:4:4 Intra",
    83: "Scalable Baseline",
    86: "Scalable High",
    110: "High 10",
    118: "Multiview High",
    122: "High 4:2:2",
    128: "Stereo High",
    244: "High 4:4:4 Predictive",
}
_OF_EXTENDED = {
    Cause.sp_or_si_slice: "SP and SI slices",
    Cause.data_partitioning: "data partitioning",
}


class UnsupportedError(InputError):
    """The stream may be sound. The message does not name its file."""


def lacking_tool(cause: Cause, sets: ParameterSets) -> str | None:
    if cause is Cause.higher_profile:
        name = _PROFILES.get(sets.refused_profile, "unknown")
        return f"the {name} profile (profile_idc {sets.refused_profile})"
    if cause is Cause.picture_too_large:
        limits = sets.limits
        return f"pictures of over {limits.largest:,} macroblocks, or {limits.widest:,} a side"
    others = {
        Cause.mbaff: "MBAFF",
        Cause.not_8_bit_420: "samples other than 8 bits in 4:2:0 or monochrome",
    }
    return (_OF_EXTENDED | others).get(cause)


def is_damage(cause: Cause, sets: ParameterSets) -> bool:
    """A tool of the Extended profile in a stream of another is most likely a flipped bit."""
    is_extended = any(isinstance(each, Sps) and each.profile == EXTENDED for each in sets.sps)
    return cause in _OF_EXTENDED and not is_extended
