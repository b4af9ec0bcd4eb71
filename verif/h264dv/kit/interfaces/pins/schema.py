"""An entry of [pins], and its wiring."""

from collections.abc import Iterator, Mapping
from keyword import iskeyword

from pydantic import NonNegativeInt

from h264dv.exchange import Interface
from h264dv.kit.interfaces.spec import Example, Guess, Spec
from h264dv.kit.interfaces.wiring import Plug, Port
from h264dv.toml_table import Identifier


class PinsSpec(Spec):
    section = "pins"
    noun = "pins"
    rank = 2
    guess_rank = 9

    inputs: dict[Identifier, NonNegativeInt] = {}  # each with its value at rest
    outputs: list[Identifier] = []
    pulses: list[Identifier] = []  # outputs too: each clock in which one is high is an event
    interrupts: list[Identifier] = []  # and each rise of these
    valid: dict[Identifier, Identifier] = {}  # an output means something while that one is high

    def wire(self, plug: Plug) -> None:
        events = [*self.pulses, *self.interrupts]
        outputs = [*self.outputs, *events]
        if not self.inputs and not outputs:
            raise plug.refusal("it names no pin")
        for port in [*self.valid, *self.valid.values()]:
            if port not in outputs:
                raise plug.refusal(f"valid: {port} is none of its outputs")

        inputs, low, rest = {}, 0, 0
        for port, value in self.inputs.items():
            width = plug.input(_role(port), port, None)
            if value >> width:
                raise plug.refusal(f"{value} does not fit port {port}")
            plug.parts.assigns[plug.signal(_role(port))] = f"{plug.signal('all')} >> {low}"
            inputs[port], rest, low = [low, width, value], rest | value << low, low + width
        parameters: dict[str, int | str] = {"Name": f'"{plug.name}"', "Inputs": low or 1}
        parameters["Rest"] = f"{low or 1}'h{rest:x}"

        levels, low = {}, 0
        for port in outputs:
            is_flag = port in events or port in self.valid.values()
            valid = _role(self.valid[port]) if port in self.valid else None
            width = plug.output(_role(port), port, 1 if is_flag else None, valid=valid)
            levels[port], low = [low, width], low + width
        parameters |= {"Outputs": low or 1, "Events": len(events) or 1, "Pulses": len(self.pulses)}

        pins = {"inputs": plug.wire("all", int(parameters["Inputs"]))}
        pins |= {"outputs": _joined(plug, outputs), "events": _joined(plug, events)}
        link = plug.link("pins_link", parameters, pins, {"events": "watch"})
        plug.parts.news.append(f"{link}.status")
        plug.settings |= {"inputs": inputs, "outputs": levels, "events": events}

    def example(self, interface: Interface) -> Example:
        pins = f'self.peer("{interface.name}")'
        given = {pin: f"self.number({interface.widths[_role(pin)]})" for pin in self.inputs}
        steps = _call(f"{pins}.pulse", given) + ["await self.wait(10)"] * bool(self.outputs)
        return Example(steps=steps + _call(f"{pins}.expect", dict.fromkeys(self.outputs, "0")))

    @classmethod
    def guess(cls, ports: Mapping[str, Port]) -> Iterator[Guess]:
        inputs = {name: 0 for name, port in ports.items() if port.is_input}
        table = {"inputs": inputs, "outputs": [name for name in ports if name not in inputs]}
        if ports:
            yield Guess("control", {key: value for key, value in table.items() if value}, [*ports])


def _role(port: str) -> str:
    """A pin may be called `data` or `valid`, and is none of a stream's for that."""
    return f"pin_{port}"


def _call(method: str, values: dict[str, str]) -> list[str]:
    words = (f'**{{"{k}": {v}}}' if iskeyword(k) else f"{k}={v}" for k, v in values.items())
    return [f"await {method}(", *(f"    {word}," for word in words), ")"] if values else []


def _joined(plug: Plug, ports: list[str]) -> str:
    signals = [plug.signal(_role(port)) for port in reversed(ports)]
    return "{" + ", ".join(signals or ["1'b0"]) + "}"


KINDS = [PinsSpec]
