"""The tests of the `fastme` bench. core.toml says which feature each one is for."""

from h264dv.benches.fastme.base import FastTest
from h264dv.benches.fastme.search_tests import (
    Backlog,
    Boundaries,
    ChromaPhases,
    Latency,
    Motion,
    SlowResults,
    Smoke,
    Throughput,
)
from h264dv.benches.fastme.video_tests import Encode, Fields, Video
from h264dv.benches.shared.estimators import common_tests, register_tests

__all__ = [
    "Backlog",
    "Boundaries",
    "ChromaPhases",
    "Encode",
    "Fields",
    "Latency",
    "Motion",
    "SlowResults",
    "Smoke",
    "Throughput",
    "Video",
]


class Random(FastTest, common_tests.Random): ...


class Extremes(FastTest, common_tests.Extremes): ...


class Ties(FastTest, common_tests.Ties): ...


class Edges(FastTest, common_tests.Edges): ...


class LargePictures(FastTest, common_tests.LargePictures): ...


class SlowPorts(FastTest, common_tests.SlowPorts): ...


class Resets(FastTest, common_tests.Resets):
    computing_clocks = 650

    async def cut_short(self, columns: int, clocks: int = 0, share: float = 0) -> None:
        self.cases.lists = 1 if clocks == self.computing_clocks else None  # B would still load
        await super().cut_short(columns, clocks, share)


class Speed(FastTest, common_tests.Speed): ...


class RegisterMap(FastTest, register_tests.RegisterMap): ...


class BadSettings(FastTest, register_tests.BadSettings): ...


class BusError(FastTest, register_tests.BusError): ...


class KeptSettings(FastTest, register_tests.KeptSettings): ...
