"""The peer of each of the core's interfaces, under the job's transport."""

from importlib import import_module

from h264dv.kit.job import Job
from h264dv.kit.link import Link
from h264dv.kit.source import Source
from h264dv.kit.transports.collector import Collector


class Peers:
    def __init__(self, job: Job) -> None:
        made: list[Link] = [
            import_module(f"h264dv.kit.interfaces.{each.folder}.peer").connect(job, each)
            for each in job.order.interfaces
        ]
        self.sources = {link.name: link for link in made if isinstance(link, Source)}
        self.links: dict[str, Link] = {**self.sources, **{link.name: link for link in made}}
        self.collectors: dict[str, Collector] = {
            link.name: link.collector for link in made if link.collector
        }

    def beats(self) -> dict[str, int]:
        return {name: link.beats() for name, link in self.links.items()}

    def last_beat_ns(self) -> int | None:
        return max((link.last_beat_ns() for link in self.links.values()), default=0) or None

    def flush(self) -> None:
        for collector in self.collectors.values():
            collector.report_from(0)

    def begin_reset(self) -> None:
        for link in self.links.values():
            link.begin_reset()
