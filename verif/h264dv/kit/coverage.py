"""A bench's coverage component, and all that a job has covered."""

import json
import re
from collections import defaultdict
from typing import Any

from cocotb_coverage.coverage import CoverCheck, CoverCross, CoverPoint, coverage_db
from pyuvm import uvm_subscriber

from h264dv.kit.bins import ALL_POINTS, Coverpoint
from h264dv.kit.job import Job, job_of


class Coverage(uvm_subscriber):
    """Sees a transaction only after all its output has matched the model.

    It sees one that expects no output too; silent.py says when.
    A bench makes its coverpoints in `build_phase` and hits them in `write`.
    """

    @property
    def parameters(self) -> dict[str, int]:
        return job_of(self).order.parameters

    def write(self, transaction: Any) -> None:
        pass


def collect_coverage(job: Job) -> None:
    """Of the kit, the harness and the bench, whether its points are ours or cocotb-coverage's."""
    if probes := job.order.probes:
        bits = int(job.harness.probes.value)
        Coverpoint("kit.probes", probes).hit(p for n, p in enumerate(probes) if bits >> n & 1)
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for name, item in coverage_db.items():
        if point := ALL_POINTS.get(name):
            found[name] = {_label(label): point.hits[label] for label in point.labels}
        elif isinstance(item, CoverPoint | CoverCross | CoverCheck):
            found[name] = _bins(job, name, item)
    for number, (name, label) in enumerate(job.order.counted):
        found[name][label] = int(job.harness.h264dv_counts[number].value)
    job.outcome.coverage = dict(found)
    job.outcome.at_least = {name: p.at_least for name, p in ALL_POINTS.items() if p.at_least > 1}


def _bins(job: Job, name: str, item: Any) -> dict[str, int]:
    hits = dict(item.detailed_coverage)
    if isinstance(item, CoverCheck) and hits.pop("FAIL"):
        job.fail("cover check", f"the condition that {name} forbids has occurred")
    bins: dict[str, int] = {}
    for number, (value, count) in enumerate(hits.items()):
        label = _label(value)
        label += f" (bin {number})" * (label in bins)
        bins[label] = count if count >= item.at_least else 0
    return bins


def _label(value: object) -> str:
    """The same in every job, so with no address in it."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_label, value))})"
    if isinstance(value, str):
        return str.__str__(value)
    if value is None or isinstance(value, int | float):
        return json.dumps(value)
    return re.sub(r" at 0x[0-9a-f]+", "", str(value))
