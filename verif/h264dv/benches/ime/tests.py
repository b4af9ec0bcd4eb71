"""The tests of the `ime` bench. core.toml says which feature each one is for."""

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
from h264dv.benches.me.register_tests import BadSettings, BusError, RegisterMap
from h264dv.benches.me.stage_tests import SearchThroughput, WholeRange
from h264dv.benches.me.video_tests import Video

__all__ = [
    "BadSettings",
    "BusError",
    "Edges",
    "Extremes",
    "LargePictures",
    "Random",
    "RegisterMap",
    "Resets",
    "SearchThroughput",
    "SlowPorts",
    "Smoke",
    "Speed",
    "Ties",
    "Video",
    "WholeRange",
]
