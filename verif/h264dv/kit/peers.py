"""The peers that the job's transport gives each stream and bus."""

from h264dv.exchange import Bus
from h264dv.kit.batch import BatchSink, BatchSource
from h264dv.kit.batch_buses import BatchMemory, BatchRegisters
from h264dv.kit.buses import Memory, Registers
from h264dv.kit.job import this_job
from h264dv.kit.pins import PinSink, PinSource
from h264dv.kit.transport import OnBeats, Sink, Source


def make_sources() -> dict[str, Source]:
    order = this_job().order
    kind = BatchSource if order.transport == "batch" else PinSource
    return {stream.name: kind(stream) for stream in order.streams if stream.direction == "in"}


def make_sinks(on_beats: OnBeats) -> dict[str, Sink]:
    order = this_job().order
    kind = BatchSink if order.transport == "batch" else PinSink
    return {each.name: kind(each, on_beats) for each in order.streams if each.direction == "out"}


def make_buses() -> dict[str, Registers | Memory]:
    return {bus.name: _peer(bus) for bus in this_job().order.buses}


def _peer(bus: Bus) -> Registers | Memory:
    if this_job().order.transport == "batch":
        return BatchRegisters(bus) if bus.kind == "axi_lite" else BatchMemory(bus)
    from h264dv.kit.pin_buses import PinMemory, PinRegisters  # slow to load

    return PinRegisters(bus) if bus.kind == "axi_lite" else PinMemory(bus)
