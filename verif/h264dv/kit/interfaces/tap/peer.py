"""A tap's beats are scored like those of an output."""

from typing import Any

from h264dv.exchange import Interface
from h264dv.kit.beat_lane import BeatLane
from h264dv.kit.beats import Stream
from h264dv.kit.job import Job
from h264dv.kit.lane import Lane, Open
from h264dv.kit.link import Link
from h264dv.kit.transports.collector import collector_of


def connect(job: Job, interface: Interface) -> Link:
    return (_MissingTap if interface.settings.get("is_missing") else _Tap)(job, interface)


class _Tap(Link):
    def __init__(self, job: Job, interface: Interface) -> None:
        super().__init__(job, interface)
        settings = interface.settings
        self._stream = Stream(self.name, settings["beat"], settings["has_last"], self.clock)
        self.collector = collector_of(job, self._stream)

    def make_lane(self) -> Lane:
        lane = BeatLane(self.job, self._stream, self.interface.settings.get("key"))
        lane.is_inside = True
        return lane

    def coverage(self) -> dict[str, dict[str, bool]]:
        return {"kit.taps": {self.name: self.beats() > 0}}


class _Unscored(Lane):
    def expect(self, owner: Open, expected: Any) -> None:
        pass

    def outstanding(self) -> int:
        return 0

    def oldest(self) -> Open | None:
        return None

    def in_mid_output(self) -> bool:
        return False

    def abandon(self) -> None:
        pass


class _MissingTap(Link):
    """A user's copy of the RTL lacks its signals. That is a hole in coverage."""

    def beats(self) -> int:
        return 0

    def make_lane(self) -> Lane:
        return _Unscored()

    def coverage(self) -> dict[str, dict[str, bool]]:
        return {"kit.taps": {self.name: False}}
