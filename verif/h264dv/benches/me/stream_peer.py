"""The results as cocotbext-axi's AXI4-Stream monitor sees them. It needs the pins transport."""

from typing import ClassVar

from cocotbext.axi import AxiStreamBus, AxiStreamMonitor

from h264dv.benches.me.base import EstimatorTest
from h264dv.kit.job import harness


class _Bus(AxiStreamBus):
    _signals: ClassVar = {"tdata": "data"}  # type: ignore[misc, assignment]
    _optional_signals: ClassVar = {f"t{name}": name for name in ("valid", "ready", "last")}  # type: ignore[misc, assignment]


async def check_packets(test: EstimatorTest) -> None:
    top = harness()
    bus = _Bus.from_prefix(top, "result", case_insensitive=False)
    monitor = AxiStreamMonitor(bus, top.clk)
    test.shuffle_stalls()
    await test.run([frame := test.cases.noise(32, 16, "packets")])
    await test.drain()
    expected = frame.expected()["result"].data.reshape(frame.columns, -1)
    packets = [bytes(monitor.recv_nowait().tdata) for _ in range(monitor.count())]
    if packets != [each.tobytes() for each in expected]:
        test.fail("wrong packets", "an AXI4-Stream monitor did not see a packet a macroblock")
