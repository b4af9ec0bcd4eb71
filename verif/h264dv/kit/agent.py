"""The pyuvm agent: a sequencer, a driver for all inputs and a monitor for all outputs."""

from pyuvm import (
    uvm_agent,
    uvm_analysis_port,
    uvm_component,
    uvm_driver,
    uvm_monitor,
    uvm_sequencer,
)

from h264dv.kit.beats import Beats, UnfitError
from h264dv.kit.job import job_of
from h264dv.kit.peers import Peers
from h264dv.kit.transaction import Transaction

PEERS_KEY = "peers"
# Enough that a source never runs dry, and few enough that memory stays flat.
_BLOCKS_IN_FLIGHT = 3


def peers_of(component: uvm_component) -> Peers:
    peers: Peers = component.cdb_get(PEERS_KEY)
    return peers


class Driver(uvm_driver):
    def build_phase(self) -> None:
        self.sent = uvm_analysis_port("sent", self)
        self.queued = uvm_analysis_port("queued", self)  # once the sources have its beats
        self._job, self._sources = job_of(self), peers_of(self).sources

    async def run_phase(self) -> None:
        while True:
            transaction = await self.seq_item_port.get_next_item()
            await self.wait_for_sources(_BLOCKS_IN_FLIGHT - 1)
            await self.drive(transaction)
            self.seq_item_port.item_done()

    async def drive(self, transaction: Transaction) -> None:
        self.sent.write(transaction)
        for name, beats in transaction.inputs().items():
            self._push(name, beats)
        self.queued.write(transaction)

    def _push(self, name: str, beats: Beats) -> None:
        unfit = f"the core has no input {name} that fits these beats"
        if name not in self._sources:
            self._job.fail("bench error", unfit)
        try:
            beats = self._sources[name].stream.complete(beats)
        except UnfitError as error:
            self._job.fail("bench error", f"{unfit}: {error}")
        if beats.layout and name not in self._job.outcome.fields:
            self._job.outcome.fields[name] = beats.layout.places()
        if len(beats):
            self._sources[name].push(beats)

    async def wait_for_sources(self, pending: int = 0) -> None:
        for source in self._sources.values():
            while source.blocks_pending() > pending:
                source.block_done.clear()
                await source.block_done.wait()


class Monitor(uvm_monitor):
    def build_phase(self) -> None:
        self.observed = uvm_analysis_port("observed", self)
        for collector in peers_of(self).collectors.values():
            collector.listeners.append(self.observed.write)


class Agent(uvm_agent):
    def build_phase(self) -> None:
        super().build_phase()  # type: ignore[no-untyped-call]
        self.sequencer: uvm_sequencer = uvm_sequencer.create("sequencer", self)
        self.driver: Driver = Driver.create("driver", self)
        self.monitor: Monitor = Monitor.create("monitor", self)

    def connect_phase(self) -> None:
        self.driver.seq_item_port.connect(self.sequencer.seq_item_export)
