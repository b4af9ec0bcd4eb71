"""Elaborates a core with pyslang, to learn its ports, parameters and names of states."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pyslang

from h264dv.exchange import Interface
from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.cores.core_file import RESET_EVENT, STALL_KINDS
from h264dv.flow.cores.machines import Machine, arcs_of, integer_value
from h264dv.flow.cores.port_map import connect
from h264dv.flow.cores.sources import as_utf8
from h264dv.kit.interfaces.wiring import Connection, Port, Wired
from h264model.errors import InputError

_slang: Any = pyslang  # its stubs do not describe the submodules


class UnknownModuleError(InputError):
    module = ""


@dataclass(frozen=True)
class Signal:
    width: int
    bits: str  # as declared, such as "[7:0]"; empty for a scalar
    states: dict[int, str]


@dataclass(frozen=True)
class Design:
    """A core with one set of parameters."""

    core: Core
    config: str
    overrides: dict[str, int | str]
    parameters: dict[str, int]  # as the bench sees them: defaults and [bench_parameters] too
    wired: list[Wired]
    ports: dict[str, Port]  # the clock, then the other inputs, then the outputs
    connections: dict[str, Connection]  # by port
    signals: dict[str, Signal]  # the ports, and what [waves] names
    probes: list[str]  # an expression of the harness for each of [probes]
    machines: dict[str, Machine | None]  # those of waves.states; None if the signal is missing
    verilog_2005: bool  # it uses keywords of SystemVerilog, such as `ref`, as names
    is_plain: bool = False  # for a plain cocotb test, which drives the ports itself

    @property
    def interfaces(self) -> list[Interface]:
        return [each.interface for each in self.wired]

    @cached_property
    def builds(self) -> dict[object, Any]:
        """For flow/sim/build.py. A copy starts with none."""
        return {}

    @property
    def variant(self) -> str:
        """What `cover_by` adds to the name of each bin."""
        return "".join(f" [{name}={self.parameters[name]}]" for name in self.core.spec.cover_by)


def elaborate(core: Core, config: str, parameters: Mapping[str, int | str]) -> Design:
    overrides = as_verilog(core, {**core.spec.parameters, **parameters})
    verilog_2005, compilation = _in_either_language(core, overrides)
    top = compilation.getRoot().topInstances[0].body

    settable = [each for each in top.parameters if not each.isLocalParam]
    where = f"{core.path}: module {core.spec.top} has "
    require_known("parameter", overrides, [each.name for each in settable], where)
    values = {p.name: value for p in settable if (value := integer_value(p)) is not None}
    for name, source in core.spec.bench_parameters.items():
        if isinstance(source, str):
            require_known("integer parameter", [source], values, where)
        values[name] = values[source] if isinstance(source, str) else source
    require_known("integer parameter", core.spec.cover_by, values, where)

    ports = {port.name: _port(core, port) for port in top.portList}
    wired, connections = connect(core, ports, partial(_width_inside, top))
    in_order = sorted(
        ports, key=lambda name: (connections[name].signal != "clk", not ports[name].is_input)
    )
    _check_crosses(core, wired)
    waves = core.spec.waves
    names = [*connections, *(name for group in waves.groups.values() for name in group)]
    names += [name for each in wired for name in each.parts.shown]
    signals = {n: signal for n in names if (signal := _signal(top, n, waves.states.get(n)))}
    probes = [_probe(top, text) for text in core.spec.probes.values()]
    return Design(
        core,
        config,
        overrides,
        values,
        wired,
        {name: ports[name] for name in in_order},
        connections,
        signals,
        probes,
        {name: _machine(top, name, prefix) for name, prefix in waves.states.items()},
        verilog_2005,
    )


def _check_crosses(core: Core, wired: list[Wired]) -> None:
    counting = (each.interface.name for each in wired if each.interface.channels)
    stalls = [f"{name} {kind}" for name in counting for kind in STALL_KINDS]
    for name, cross in core.spec.crosses.items():
        where = f"{core.path}: crosses.{name}: "
        require_known("machine of waves.states", [cross.state], core.spec.waves.states, where)
        require_known("event", cross.events, [RESET_EVENT, *stalls, *core.spec.probes], where)


def _in_either_language(core: Core, overrides: Mapping[str, int | str]) -> tuple[bool, Any]:
    """Whether it took Verilog-2005, and the compilation."""
    try:
        return False, compile_core(core, overrides, verilog_2005=False)
    except InputError as error:
        try:
            return True, compile_core(core, overrides, verilog_2005=True)
        except InputError:
            raise error from None


def ports_of(core: Core) -> dict[str, Port]:
    """With the default parameters, and whether or not core.toml maps them."""
    _, compilation = _in_either_language(core, {})
    top = compilation.getRoot().topInstances[0].body
    return {port.name: _port(core, port) for port in top.portList}


def compilation_of(design: Design) -> Any:
    return compile_core(design.core, design.overrides, design.verilog_2005)


def instance_modules(design: Design) -> dict[str, str]:
    """The module of each instance, by its path below the top module."""
    compilation = compilation_of(design)
    modules = {}

    def note(symbol: Any) -> None:
        if isinstance(symbol, _slang.ast.InstanceSymbol):
            modules[symbol.hierarchicalPath.partition(".")[2]] = symbol.definition.name

    for top in compilation.getRoot().topInstances:
        top.visit(note)
    return modules


def as_verilog(core: Core, overrides: Mapping[str, int | str]) -> dict[str, int | str]:
    """A parameter whose default is a string takes plain text too, which gets its quotes here."""
    texts = {n: v for n, v in overrides.items() if isinstance(v, str) and not re.search("[\"']", v)}
    if not texts:
        return dict(overrides)
    others = {name: value for name, value in overrides.items() if name not in texts}
    _, compilation = _parse(core, others, verilog_2005=False)
    quoted = {
        each.name: '"' + texts[each.name].replace("\\", "\\\\").replace("\n", "\\n") + '"'
        for top in compilation.getRoot().topInstances
        for each in top.body.parameters
        if each.name in texts and _is_string(each)
    }
    return {**overrides, **quoted}


def _is_string(parameter: Any) -> bool:
    default = getattr(parameter, "initializer", None)
    return default is not None and bool(default.isImplicitString)


def _parse(core: Core, overrides: Mapping[str, int | str], verilog_2005: bool) -> tuple[Any, Any]:
    preprocessor, options = _slang.parsing.PreprocessorOptions(), _slang.ast.CompilationOptions()
    preprocessor.predefines = core.defines
    preprocessor.additionalIncludePaths = list(map(_for_slang, core.includes))
    if verilog_2005:
        preprocessor.languageVersion = _slang.LanguageVersion.v1364_2005
    options.topModules = {core.spec.top}
    options.paramOverrides = [f"{name}={value}" for name, value in overrides.items()]
    bag, files = _slang.Bag([preprocessor, options]), _slang.SourceManager()
    for file in dict.fromkeys([*core.sources, *core.headers]):
        # After a byte that is not UTF-8, slang would skip the end of a comment.
        if (clean := as_utf8(data := file.read_bytes())) != data:
            files.assignText(_for_slang(file), clean.decode())
    tree = _slang.syntax.SyntaxTree.fromFiles(list(map(_for_slang, core.sources)), files, bag)
    compilation = _slang.ast.Compilation(bag)
    compilation.addSyntaxTree(tree)
    return tree, compilation


def compile_core(core: Core, overrides: Mapping[str, int | str], verilog_2005: bool) -> Any:
    tree, compilation = _parse(core, as_verilog(core, overrides), verilog_2005)
    files = compilation.sourceManager
    _require_one_definition(tree, files)

    # slang is stricter than the simulators, so only what no tool could take is fatal.
    codes = _slang.Diags
    hopeless = (codes.UnknownModule, codes.InvalidTopModule, codes.InvalidParamOverrideOpt)
    faults = [each for each in tree.diagnostics if each.isError()]
    faults += [each for each in compilation.getAllDiagnostics() if each.code in hopeless]
    if faults:
        location = files.getFullyOriginalLoc(faults[0].location)
        name = files.getFileName(location)
        line = files.getLineNumber(location)
        cause = _slang.DiagnosticEngine(files).formatMessage(faults[0])
        if name and not _is_utf8(Path(name), line):
            cause = "this line is not UTF-8; save the file as UTF-8"
        message = f"{f'{name}:{line}' if name else core.path}: {cause}"
        if faults[0].code != codes.UnknownModule:
            raise InputError(message)
        error = UnknownModuleError(message)
        error.module = str(faults[0].args[0])
        raise error
    return compilation


def _require_one_definition(tree: Any, files: Any) -> None:
    """Each tool would pick its own of the two, and Verilator would only warn."""
    places: dict[tuple[bool, str], str] = {}
    for member in getattr(tree.root, "members", ()):
        is_primitive = member.kind == _slang.syntax.SyntaxKind.UdpDeclaration
        if not is_primitive and not isinstance(member, _slang.syntax.ModuleDeclarationSyntax):
            continue
        name = member.name if is_primitive else member.header.name
        location = files.getFullyExpandedLoc(name.location)
        place = f"{files.getFullPath(location.buffer)}:{files.getLineNumber(location)}"
        key = member.kind == _slang.syntax.SyntaxKind.PackageDeclaration, name.valueText
        if name.valueText and key in places:
            raise InputError(f"{place}: {name.valueText} is defined here and in {places[key]}")
        places[key] = place


def _for_slang(path: Path) -> str:
    """slang takes UTF-8, whatever the locale."""
    try:
        return os.fsencode(path).decode("utf-8")
    except UnicodeDecodeError:
        raise InputError(f"{path}: the path is not UTF-8; rename it") from None


def _is_utf8(path: Path, line: int) -> bool:
    lines = path.read_text("utf-8", "replace").split("\n") if path.is_file() else []
    return "\ufffd" not in "".join(lines[line - 1 : line]).partition("//")[0]


def _port(core: Core, port: Any) -> Port:
    plain = port.kind == _slang.ast.SymbolKind.Port and port.type.isIntegral
    if not plain:
        raise InputError(
            f"{core.path}: port {port.name} of {core.spec.top} is not a plain vector; "
            "wrap the core in a module without interfaces or arrays"
        )
    return Port(port.direction == _slang.ast.ArgumentDirection.In, port.type.bitWidth)


def _probe(top: Any, text: str) -> str:
    """A signal that an edit has renamed leaves a hole, and does not stop the run."""
    path = text.removeprefix("!")
    return f"(|dut.{path}) === 1'b{int(path == text)}" if _signal(top, path, None) else "1'b0"


def _machine(top: Any, name: str, prefix: str) -> Machine | None:
    if not (signal := _signal(top, name, prefix)):
        return None
    states = {
        value: state for value, state in signal.states.items() if 0 <= value < 2**signal.width
    }
    return Machine(signal.width, states, arcs_of(top.lookupName(name), states))


def _width_inside(top: Any, name: str) -> int | None:
    return signal.width if (signal := _signal(top, name, None)) else None


def _states(scope: Any, prefix: str) -> dict[int, str]:
    """Beside `StIdle`, a `Status` is no state."""
    named = [
        (value, member.name.removeprefix(prefix))
        for member in scope
        if member.name.startswith(prefix) and (value := integer_value(member)) is not None
    ]
    new_words = [each for each in named if not each[1][:1].islower()]
    return dict(new_words if new_words and prefix[-1].isalpha() else named)


def _signal(top: Any, name: str, state_prefix: str | None) -> Signal | None:
    """None if an edit has renamed the signal: a waveform's labels must not stop a run."""
    symbol = top.lookupName(name)
    if symbol is None or not symbol.isValue or not symbol.type.isIntegral:
        return None
    bits = symbol.type.fixedRange
    states = _states(symbol.parentScope, state_prefix) if state_prefix else {}
    return Signal(bits.width, "" if symbol.type.isScalar else f"[{bits.left}:{bits.right}]", states)
