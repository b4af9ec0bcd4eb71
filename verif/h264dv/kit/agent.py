"""The pyuvm agent: a sequencer, a driver for all inputs and a monitor for all outputs."""

import zlib

from pyuvm import uvm_agent, uvm_analysis_port, uvm_driver, uvm_monitor, uvm_sequencer

from h264dv.exchange import Bus, Direction, Stream
from h264dv.kit.batch import BatchSink, BatchSource
from h264dv.kit.batch_buses import BatchMemory, BatchRegisters
from h264dv.kit.buses import BusPort
from h264dv.kit.job import fail, this_job
from h264dv.kit.pins import PinSink, PinSource
from h264dv.kit.transport import Sink, Source

# Enough that a source never runs dry, and few enough that memory stays flat.
_BLOCKS_IN_FLIGHT = 3


def _seed(port: Stream | Bus) -> int:
    """Each has its own for its stalls."""
    order = this_job().order
    return zlib.crc32(f"{order.seed} {order.test} {port.name}".encode())


def _streams(direction: Direction) -> list[tuple[Stream, int]]:
    return [(each, _seed(each)) for each in this_job().order.streams if each.direction == direction]


def _peer(bus: Bus) -> BusPort:
    if this_job().order.transport == "batch":
        return (BatchRegisters if bus.kind == "axi_lite" else BatchMemory)(bus, _seed(bus))
    from h264dv.kit.pin_buses import PinMemory, PinRegisters  # slow to load

    return (PinRegisters if bus.kind == "axi_lite" else PinMemory)(bus, _seed(bus))


class Driver(uvm_driver):
    def build_phase(self) -> None:
        self.sent = uvm_analysis_port("sent", self)
        kind = BatchSource if this_job().order.transport == "batch" else PinSource
        self.sources: dict[str, Source] = {s.name: kind(s, seed) for s, seed in _streams("in")}
        self.buses = {bus.name: _peer(bus) for bus in this_job().order.buses}

    async def run_phase(self) -> None:
        while True:
            transaction = await self.seq_item_port.get_next_item()
            await self.wait_for_sources(_BLOCKS_IN_FLIGHT - 1)
            self.sent.write(transaction)
            for name, beats in transaction.inputs().items():
                source = self.sources.get(name)
                if source is None or not beats.fits(source.stream):
                    fail("bench error", f"the core has no input {name} that fits these beats")
                if len(beats):
                    source.push(beats)
            self.seq_item_port.item_done()

    async def wait_for_sources(self, pending: int = 0) -> None:
        for source in self.sources.values():
            while source.blocks_pending() > pending:
                source.block_done.clear()
                await source.block_done.wait()


class Monitor(uvm_monitor):
    def build_phase(self) -> None:
        self.observed = uvm_analysis_port("observed", self)
        kind = BatchSink if this_job().order.transport == "batch" else PinSink
        self.sinks: dict[str, Sink] = {
            stream.name: kind(stream, seed, self.observed.write) for stream, seed in _streams("out")
        }


class Agent(uvm_agent):
    def build_phase(self) -> None:
        super().build_phase()  # type: ignore[no-untyped-call]
        self.sequencer = uvm_sequencer("sequencer", self)
        self.driver = Driver("driver", self)
        self.monitor = Monitor("monitor", self)

    def connect_phase(self) -> None:
        self.driver.seq_item_port.connect(self.sequencer.seq_item_export)
