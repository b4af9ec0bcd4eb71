"""The two ends of a stream. An input's beats move through pin_peer.py or batch_peer.py."""

import numpy as np

from h264dv.exchange import Interface
from h264dv.kit.beat_lane import BeatLane
from h264dv.kit.beats import Beats, Observed, Stream
from h264dv.kit.interfaces.stream.batch_peer import BatchFeed
from h264dv.kit.interfaces.stream.coverage import SidebandBins
from h264dv.kit.interfaces.stream.pin_peer import PinFeed
from h264dv.kit.job import Job
from h264dv.kit.lane import Lane
from h264dv.kit.link import Link
from h264dv.kit.source import Source
from h264dv.kit.transports.collector import collector_of


def connect(job: Job, interface: Interface) -> Link:
    settings = interface.settings
    clock = job.clocks[interface.clock]
    stream = Stream(interface.name, settings["beat"], settings["has_last"], clock)
    return (_Input if settings["direction"] == "in" else _Output)(job, interface, stream)


class _Input(Source):
    def __init__(self, job: Job, interface: Interface, stream: Stream) -> None:
        super().__init__(job, interface, stream)
        self._feed = (BatchFeed if job.order.transport == "batch" else PinFeed)(self)
        self._bins = SidebandBins(stream)

    def _send(self, beats: Beats) -> None:
        if self.interface.settings["gapless"] and not beats.last[-1]:
            message = f"{self} is gapless, so each transaction must end its last packet"
            self.job.fail("bench error", message)
        self._bins.sample(beats)
        self._feed.feed(self.stream.to_rows(beats), beats.last)

    def shortened(self, beats: Beats, count: int) -> Beats:
        if self.interface.settings["gapless"] and count < len(beats):
            count += int(np.argmax(beats.last[count - 1 :]))
        return beats[:count]

    def coverage(self) -> dict[str, dict[str, bool]]:
        stalls = ["stalled"] * ("ready" in self.interface.widths)
        return self.handshake_bins(*stalls, "idle") | self._bins.points()


class _Output(Link):
    def __init__(self, job: Job, interface: Interface, stream: Stream) -> None:
        super().__init__(job, interface)
        self._stream, self._bins = stream, SidebandBins(stream)
        self.collector = collector_of(job, stream)
        self.collector.listeners.append(self._sample)

    def _sample(self, observed: Observed) -> None:
        self._bins.sample(observed.beats)

    def make_lane(self) -> Lane:
        return BeatLane(self.job, self._stream, self.interface.settings.get("key"))

    def unasked(self) -> int:
        return self.counts().stalled

    def coverage(self) -> dict[str, dict[str, bool]]:
        stalls = ["stalled"] * ("ready" in self.interface.widths)
        return self.handshake_bins(*stalls) | self._bins.points()
