"""The tests of the `me` bench. core.toml says which feature each one is for."""

from h264dv.benches.me.common_tests import (
    Edges,
    Extremes,
    LargePictures,
    Random,
    Resets,
    SlowPorts,
    Smoke,
    Speed,
    Ties,
)
from h264dv.benches.me.encode_tests import Encode
from h264dv.benches.me.register_tests import BadSettings, BusError, RegisterMap
from h264dv.benches.me.stage_tests import EveryMode, EveryPosition, WholeRange
from h264dv.benches.me.video_tests import Video

__all__ = [
    "BadSettings",
    "BusError",
    "Edges",
    "Encode",
    "EveryMode",
    "EveryPosition",
    "Extremes",
    "LargePictures",
    "Random",
    "RegisterMap",
    "Resets",
    "SlowPorts",
    "Smoke",
    "Speed",
    "Ties",
    "Video",
    "WholeRange",
]
