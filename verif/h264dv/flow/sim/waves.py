"""Writes the GTKWave view of a traced job."""

import math
from pathlib import Path
from typing import cast

from vcd.gtkw import GTKWColor, GTKWSave

from h264dv.exchange import CLOCK_NS, SHOWN_CHARACTERS, Failure, Outcome
from h264dv.flow.cores.design import Design, Signal
from h264dv.flow.cores.port_map import CLOCK_ROLE, RESET_ROLE
from h264dv.flow.sim.harness import TOP, model_of
from h264dv.flow.sim.simulators import WAVES_FILE
from h264dv.kit.interfaces.wiring import Wired

_CLOCKS_IN_VIEW = 16
_FST_TIMESCALE_OFFSET = 73
_Field = tuple[str, int, int, bool]  # as in Outcome


def write_view(
    design: Design, folder: Path, failure: Failure | None, with_model: bool = False
) -> Path:
    """The view opens at the failure, with the marker on it."""
    trace = folder / WAVES_FILE
    ticks_per_ns = _ticks_per_ns(trace)
    failure_ns = failure.time_ns if failure else None
    view = trace.with_suffix(".gtkw")
    with view.open("w", encoding="utf-8", errors="surrogateescape") as file:
        save = GTKWSave(file)
        if failure:
            save.comment(" ".join(str(failure).split()))
        save.dumpfile(str(trace))
        save.size(1600, 900)
        save.sst_expanded(False)
        save.signals_width(560)
        start_ns = (failure_ns or 0) - CLOCK_NS * (_CLOCKS_IN_VIEW * 2 // 3)
        save.timestart(max(0, start_ns) * ticks_per_ns)
        # GTKWave's zoom is minus the binary logarithm of the ticks in 200 pixels.
        zoom = -math.log2(_CLOCKS_IN_VIEW * CLOCK_NS * ticks_per_ns / 5)
        save.zoom_markers(zoom, -1 if failure_ns is None else failure_ns * ticks_per_ns)
        save.trace(f"{TOP}.cycle[63:0]", alias="cycle", datafmt="dec")
        outcome = Outcome.load(folder)
        fields = _fields_by_signal(design, outcome)
        scored = design.wired if with_model and not design.is_plain else []
        models = {str(each.interface): each for each in scored if each.parts.scored_bits}
        for title, names in _groups(design).items():
            with save.group(title):
                for name in names:
                    signal = design.signals[name]
                    _add_trace(save, name, signal, folder)
                    _add_fields(save, f"dut.{name}", signal, fields.get(name, []))
                if title in models:
                    _add_model(save, models[title], outcome)
    return view


def _add_model(save: GTKWSave, wired: Wired, outcome: Outcome) -> None:
    name, width = wired.interface.name, wired.parts.scored_bits
    model, text = model_of(name), f"[{8 * SHOWN_CHARACTERS - 1}:0]"
    save.trace(f"{TOP}.{model}.mismatch", alias="mismatch", color=GTKWColor.red)
    save.trace(f"{TOP}.{model}.label{text}", alias="label", datafmt="ascii", rjustify=False)
    data = Signal(width, f"[{width - 1}:0]", {})
    shown = "dec" if width <= 16 else "hex"
    save.trace(f"{TOP}.{model}.expected_data{data.bits}", alias="expected", datafmt=shown)
    if wired.interface.settings.get("has_last"):
        save.trace(f"{TOP}.{model}.expected_last", alias="expected last")
    if fields := outcome.fields.get(name):
        renamed = [(f"expected {label}", *place) for label, *place in fields]
        _add_fields(save, f"{model}.expected_data", data, cast(list[_Field], renamed))
        for side in ("expected", "actual"):
            path = f"{TOP}.{model}.{side}_fields{text}"
            save.trace(path, alias=f"{side} fields", datafmt="ascii", rjustify=False)


def missing_signals(design: Design) -> list[str]:
    named = (name for group in design.core.spec.waves.groups.values() for name in group)
    return [name for name in named if name not in design.signals]


def _groups(design: Design) -> dict[str, list[str]]:
    joined = design.connections.items()
    groups = {"clock and reset": [p for p, c in joined if c.role in (CLOCK_ROLE, RESET_ROLE)]}
    if design.is_plain:
        groups["ports"] = [port for port in design.ports if port not in groups["clock and reset"]]
    for interface, parts in [] if design.is_plain else design.wired:
        ports = [port for port, each in joined if each.owner == interface.name]
        groups[str(interface)] = [*ports, *parts.shown]
    for title, names in design.core.spec.waves.groups.items():
        groups[" ".join(title.split())] = [name for name in names if name in design.signals]
    return groups


def _fields_by_signal(design: Design, outcome: Outcome) -> dict[str, list[_Field]]:
    """The job has noted the layouts that its beats had."""
    data = {each.owner: port for port, each in design.connections.items() if each.role == "data"}
    data |= {
        interface.name: parts.shown_data for interface, parts in design.wired if parts.shown_data
    }
    return {data[name]: fields for name, fields in outcome.fields.items() if name in data}


def _add_trace(save: GTKWSave, name: str, signal: Signal, folder: Path) -> None:
    path = f"{TOP}.dut.{name}{signal.bits}"
    if signal.states:
        table = folder / f"{name}.states"
        table.write_text("".join(f"{value} {state}\n" for value, state in signal.states.items()))
        save.trace(path, alias=name, datafmt="dec", translate_filter_file=str(table))
    else:
        # Counters and SADs read best in decimal, and packed buses in hex.
        save.trace(path, alias=name, datafmt="dec" if signal.width <= 16 else "hex")


def _add_fields(save: GTKWSave, name: str, signal: Signal, fields: list[_Field]) -> None:
    path = f"{TOP}.{name}{signal.bits}"
    for label, low, width, is_signed in fields:
        # GTKWave counts a vector's bits from its top.
        places = range(signal.width - low - width, signal.width - low)
        if signal.bits and places.start >= 0:
            bits = [(place, path) for place in places]
            save.trace_combined(label, bits, datafmt="signed" if is_signed else "dec")


def _ticks_per_ns(trace: Path) -> int:
    with trace.open("rb") as file:
        file.seek(_FST_TIMESCALE_OFFSET)
        exponent = int.from_bytes(file.read(1), signed=True)
    return int(10 ** max(0, -9 - exponent))
