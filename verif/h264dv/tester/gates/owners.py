"""Says which module a cell of the flat netlist belongs to.

Mapping keeps the names of registers only. So a cell counts to the module of the nearest register,
RAM or output that it feeds.
"""

import re
from collections import deque

from h264dv.flow.cores.design import instance_modules
from h264dv.tester.gates.cells import REGISTERS
from h264dv.tester.gates.netlist import RAM_PINS, Netlist


def owners(netlist: Netlist) -> dict[str, str]:
    """By the cell's name."""
    design, library = netlist.design, netlist.library
    modules = instance_modules(design)

    def module_of(path: str) -> str:
        while (path := path.rpartition(".")[0]) not in modules:
            pass
        return modules[path]

    drivers = {
        instance.nets[pin]: instance
        for instance in netlist.instances
        for pin in library[instance.cell].outputs.keys() & instance.nets.keys()
    }
    stateful = {
        name for name, cell in library.items() if any(g.kind in REGISTERS for g in cell.gates)
    }
    reached = deque[tuple[str, str]]()
    for net, register in (each for each in drivers.items() if each[1].cell in stateful):
        # A register's net may have the name that it has in a module further up.
        file = re.match(r'"source\d+_(\w+)\.', register.source)
        if file and file[1] in modules.values():
            reached.append((net, file[1]))
        elif "$" not in net:
            reached.append((net, module_of(net)))
    for ram in netlist.rams:
        user = module_of(ram.path.rpartition(".")[0])  # not the wrapper around the array
        reached += [(net, user) for pin in RAM_PINS for net in netlist.bits(f"{ram.name}_{pin}")]
    reached += [(net, modules[""]) for net in netlist.ports]

    found: dict[str, str] = {}
    while reached:
        net, module = reached.popleft()
        while net in netlist.aliases:
            net = netlist.aliases[net]
        if (driver := drivers.get(net)) and driver.name not in found:
            found[driver.name] = module
            reached += [(driver.nets[pin], module) for pin in library[driver.cell].inputs]
    return {each.name: found.get(each.name, modules[""]) for each in netlist.instances}
