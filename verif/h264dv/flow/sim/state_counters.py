"""The harness's counters of states, of arcs and of events in a state."""

from collections import defaultdict
from dataclasses import dataclass, field

from h264dv.flow.cores.core_file import RESET_EVENT, STALL_KINDS
from h264dv.flow.cores.design import Design
from h264dv.flow.cores.machines import Machine


@dataclass
class Watched:
    """One machine, with the number of each of its counters."""

    path: str
    signal: str  # its copy in the harness
    width: int
    entries: dict[int, int] = field(default_factory=dict)
    arcs: dict[tuple[int, int], int] = field(default_factory=dict)
    resets: dict[int, int] = field(default_factory=dict)
    # By an expression of the harness: states and their counters.
    events: dict[str, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))


class StateCounters:
    def __init__(self, design: Design) -> None:
        self.bins: list[tuple[str, str]] = []  # each counter's coverpoint and label
        self.watched: list[Watched] = []
        self._design = design
        for path, machine in design.machines.items():
            if machine is None:
                self._counter("kit.states", f"{path} is missing")
            elif machine.states:
                self.watched.append(self._watch(path, machine))

    @property
    def reset_states(self) -> list[tuple[str, int]]:
        return [(each.signal, state) for each in self.watched for state in each.resets]

    def _counter(self, coverpoint: str, label: str) -> int:
        self.bins.append((coverpoint, label))
        return len(self.bins) - 1

    def _watch(self, path: str, machine: Machine) -> Watched:
        watched = Watched(path, f"h264dv_state_{len(self.watched)}", machine.width)
        names = machine.states
        for state, name in names.items():
            watched.entries[state] = self._counter("kit.states", f"{path} {name}")
        for source, target in machine.arcs:
            label = f"{path} {names[source]} to {names[target]}"
            watched.arcs[source, target] = self._counter("kit.arcs", label)
        if not self._design.is_plain:
            self._add_crosses(watched, names)
        return watched

    def _add_crosses(self, watched: Watched, names: dict[int, str]) -> None:
        expressions = self._expressions()
        for name, cross in self._design.core.spec.crosses.items():
            for event in dict.fromkeys(cross.events) if cross.state == watched.path else []:
                for state, state_name in names.items():
                    label = f"{event} in {state_name}"
                    if any(pattern.fullmatch(label) for pattern in cross.ignored):
                        continue
                    counter = self._counter(f"cross.{name}", label)
                    if event == RESET_EVENT:
                        watched.resets[state] = counter
                    else:
                        watched.events[expressions.get(event, "1'b0")].append((state, counter))

    def _expressions(self) -> dict[str, str]:
        design = self._design
        stalls = {
            f"{interface.name} {kind}": f"{interface.tally}.{pin}"
            for interface in design.interfaces
            for kind, pin in STALL_KINDS.items()
            if interface.tally
        }
        probes = dict(zip(design.core.spec.probes, design.probes, strict=True))
        return probes | stalls
