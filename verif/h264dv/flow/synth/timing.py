"""OpenSTA: the shortest clock period of a mapped netlist."""

import os
import re
from pathlib import Path

from h264dv.flow.cores.design import Design
from h264dv.flow.host.process import first_error, run_logged
from h264dv.flow.synth.liberty import Library
from h264dv.flow.synth.mapping import CELLS, LOAD_PF, NETLIST, RAM_PORT_PREFIX
from h264dv.flow.synth.yosys import SynthesisError

# Assumptions, not measurements: the library has no pads and no RAM.
PORT_DELAY_NS = 0.5
RAM_ACCESS_NS = 2.0
RAM_SETUP_NS = 0.5

TIMING_LOG = "timing.log"
SDF = "netlist.sdf"

# Yosys gives a RAM a write enable for each bit. Where all are one wire, they are one pin to load.
_SINGLE_ENABLE = re.compile(
    rf"assign ({RAM_PORT_PREFIX}\d+_WR_EN)\[\d+:1\] = \{{(?: \1\[0\],?)+ \}};"
)

_SCRIPT = """\
read_liberty {cells}
read_verilog {netlist}
link_design {top}
set_cmd_units -time ns -capacitance pF
create_clock -name clock -period {period} [get_ports {{{clocks}}}]
foreach port [all_inputs] {{
  set name [get_full_name $port]
  if {{$name ni {{{clocks}}}}} {{
    set_input_delay -clock clock [expr {{[string match {ram}* $name] ? {access} : {io}}}] $port
    set_driving_cell -lib_cell {driver} $port
  }}
}}
foreach port [all_outputs] {{
  set name [get_full_name $port]
  set_output_delay -clock clock [expr {{[string match {ram}* $name] ? {setup} : {io}}}] $port
  if {{![regexp {{^({single_enables})\\[[1-9]}} $name]}} {{ set_load {load} $port }}
}}
check_setup -verbose -no_clock -loops
report_checks -path_delay max -digits 3
{sdf}
"""


def shortest_period_ns(
    design: Design, library: Library, sta: Path, work: Path, period_ns: float, sdf: bool = False
) -> float:
    script = _SCRIPT.format(
        cells=CELLS,
        netlist=NETLIST,
        top=design.core.spec.top,
        # Several are timed as one, so the figure holds for each of them.
        clocks=" ".join(each.clock for each in design.core.spec.all_clocks.values()),
        period=period_ns,
        driver=library.driver_cell,
        load=LOAD_PF,
        ram=RAM_PORT_PREFIX,
        io=PORT_DELAY_NS,
        access=RAM_ACCESS_NS,
        setup=RAM_SETUP_NS,
        sdf=f"write_sdf -digits 3 {SDF}" if sdf else "",
        single_enables="|".join(_SINGLE_ENABLE.findall((work / NETLIST).read_text())),
    )
    (work / "timing.tcl").write_text(script)
    log = work / TIMING_LOG
    status = run_logged([sta, "-no_init", "-no_splash", "-exit", "timing.tcl"], log, os.environ)
    text = log.read_text(errors="replace")
    # OpenSTA goes on after an error, and would time whatever was left.
    if trouble := re.search(
        r"^(Error.*|Warning.*(unclocked|no clock|loop|not found).*)", text, re.M
    ):
        raise SynthesisError(f"OpenSTA: {trouble[0]}")
    slacks = re.findall(r"(-?[\d.]+)\s+slack \(", text)
    if status or not slacks:
        raise SynthesisError(f"OpenSTA: {first_error(text, 'no timing path')}")
    if sdf:
        _keep_cell_delays(work / SDF)
    return period_ns - min(map(float, slacks))


def _keep_cell_delays(sdf: Path) -> None:
    """The slowest of each. There are no wires, and Icarus has no timing checks."""
    others = "VOLTAGE|PROCESS|TEMPERATURE|INTERCONNECT|SETUP|HOLD|WIDTH|RECOVERY|REMOVAL"
    text = re.sub(rf"\n *\((?:{others}) .*", "", sdf.read_text())
    text = re.sub(r"\(TIMINGCHECK\s*\)|\(DELAY\s*\(ABSOLUTE\s*\)\s*\)", "", text)
    sdf.write_text(re.sub(r"\([-\d.]+::([-\d.]+)\)", r"(\1)", text))
