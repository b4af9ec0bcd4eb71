"""Functional coverage as UCIS XML: a covergroup for each core. It needs the extra `signoff`."""

import re
import time
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from h264dv.flow.regress.regression import CoreResults, Regression
from h264dv.printable import printable


def write_ucis(regression: Regression, seed: int, path: Path) -> None:
    """Without pyucis it writes nothing."""
    if not find_spec("ucis"):
        return
    ucis = import_module("ucis")  # by name, since it has no annotations
    database = import_module("ucis.mem.mem_factory").MemFactory.create()
    database.setWrittenBy("h264dv")
    run = database.createHistoryNode(None, "regress", None, ucis.UCIS_HISTORYNODE_TEST)
    run.setTestStatus(regression.passed)
    run.setSeed(str(seed))
    run.setDate(time.strftime("%Y%m%d%H%M%S"))
    run.setToolCategory("UCIS:Simulator")
    run.setVendorId("h264dv")
    run.setVendorTool("h264dv")
    run.setVendorToolVersion(version("h264dv"))
    for core in regression.cores:
        _add_core(ucis, database, core)
    with path.open("w", encoding="utf-8") as file:
        import_module("ucis.xml.xml_writer").XmlWriter().write(file, database)


def _add_core(ucis: Any, database: Any, core: CoreResults) -> None:
    name, other = _text(core.core.name), ucis.UCIS_OTHER
    module = database.createScope(core.core.spec.top, None, 1, other, ucis.UCIS_DU_MODULE, 0)
    instance = database.createInstance(
        name, None, 1, other, ucis.UCIS_INSTANCE, module, ucis.UCIS_INST_ONCE
    )
    group = instance.createCovergroup(name, None, 1, other)
    for scope, points in core.coverage.bins.items():
        tally = core.coverage.scopes["functional"][scope]
        # UCIS averages over coverpoints, and results.json over bins. This weight makes them agree.
        coverpoint = group.createCoverpoint(_text(scope), None, tally.total, other)
        waived = set(tally.waived)
        for point in points:
            kind = ucis.UCIS_IGNOREBIN if point.name in waived else ucis.UCIS_CVGBIN
            coverpoint.createBin(_text(point.label), None, point.at_least, point.hits, "", kind)


def _text(name: str) -> str:
    """The backslash of a name that looks like an escape is escaped too, so no two bins merge."""
    return printable(re.sub(r"\\(?=u[0-9a-f]{4})", r"\\u005c", name))
