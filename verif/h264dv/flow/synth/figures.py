"""The whole measurement of one design."""

import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.design import Design
from h264dv.flow.host.process import in_parallel
from h264dv.flow.synth.liberty import Library
from h264dv.flow.synth.mapping import NETLIST, Mapper, Size, gather_inputs
from h264dv.flow.synth.timing import TIMING_LOG, shortest_period_ns
from h264dv.flow.synth.yosys import YOSYS_LOG

TARGET_PERIOD_NS = 5.0


@dataclass(frozen=True)
class Figures:
    whole: Size
    fmax_mhz: float
    modules: dict[str, Size]  # the largest first


def synthesize(design: Design, library: Library, sta: Path, folder: Path) -> Figures:
    """The core is mapped flat, so that buffers cross module boundaries, and timed.

    A second mapping keeps the hierarchy, for the size of each module.
    """
    top = design.core.spec.top
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        work = Path(name)

        def map_cells(style: str) -> tuple[str, dict[str, Size]]:
            mapper = Mapper(top, library, work / style)
            return style, mapper.map(TARGET_PERIOD_NS, flat=style == "flat")

        try:
            (work / "flat").mkdir()
            gather_inputs(design, library, work / "flat")
            shutil.copytree(work / "flat", work / "modules")
            with in_parallel(map_cells, ["flat", "modules"], workers=2) as results:
                sizes = dict(results)
            period = shortest_period_ns(design, library, sta, work / "flat", TARGET_PERIOD_NS)
        finally:
            for file in work.glob("*/*"):
                if file.name in (YOSYS_LOG, TIMING_LOG, NETLIST):
                    shutil.copy(file, folder / f"{file.parent.name}-{file.name}")
    modules = sorted((sizes["modules"] | sizes["flat"]).items(), key=lambda item: -item[1].gates)
    return Figures(sizes["flat"][top], round(1000 / period, 1), dict(modules))
