"""The results as cocotbext-axi's AXI4-Stream monitor sees them. It needs the pins transport."""

import numpy as np
from cocotbext.axi import AxiStreamBus, AxiStreamMonitor

from h264dv.benches.shared.estimators.base import EstimatorTest


async def check_packets(test: EstimatorTest) -> None:
    top = test.env.job.harness
    # The harness's signals lack AXI's t.
    names = {f"t{name}": name for name in ("data", "valid", "ready", "last")}
    bus = type("Bus", (AxiStreamBus,), {"_signals": names, "_optional_signals": []})(
        top, "result", case_insensitive=False
    )
    monitor = AxiStreamMonitor(bus, top.clk)
    test.shuffle_stalls()
    await test.run([frame := test.cases.noise(32, 16, "packets")])
    await test.drain()
    beats = frame.expected()["result"]
    expected = np.split(beats.data, 1 + np.flatnonzero(beats.last)[:-1])
    packets = [bytes(monitor.recv_nowait().tdata) for _ in range(monitor.count())]
    if packets != [each.tobytes() for each in expected]:
        test.fail("wrong packets", "an AXI4-Stream monitor did not see a packet a macroblock")
