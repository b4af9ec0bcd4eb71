"""The pyuvm agent: a sequencer, a driver for all inputs and a monitor for all outputs."""

from pyuvm import uvm_agent, uvm_analysis_port, uvm_driver, uvm_monitor, uvm_sequencer

from h264dv.kit.job import fail
from h264dv.kit.peers import make_buses, make_sinks, make_sources

# Enough that a source never runs dry, and few enough that memory stays flat.
_BLOCKS_IN_FLIGHT = 3


class Driver(uvm_driver):
    def build_phase(self) -> None:
        self.sent = uvm_analysis_port("sent", self)
        self.queued = uvm_analysis_port("queued", self)  # once the sources have its beats
        self.sources, self.buses = make_sources(), make_buses()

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
            self.queued.write(transaction)
            self.seq_item_port.item_done()

    async def wait_for_sources(self, pending: int = 0) -> None:
        for source in self.sources.values():
            while source.blocks_pending() > pending:
                source.block_done.clear()
                await source.block_done.wait()


class Monitor(uvm_monitor):
    def build_phase(self) -> None:
        self.observed = uvm_analysis_port("observed", self)
        self.sinks = make_sinks(self.observed.write)


class Agent(uvm_agent):
    def build_phase(self) -> None:
        super().build_phase()  # type: ignore[no-untyped-call]
        self.sequencer = uvm_sequencer("sequencer", self)
        self.driver = Driver("driver", self)
        self.monitor = Monitor("monitor", self)

    def connect_phase(self) -> None:
        self.driver.seq_item_port.connect(self.sequencer.seq_item_export)
