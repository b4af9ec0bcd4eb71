"""Finds the parameter sets of a proof, and checks that its harness holds the core's own RTL."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.cores.core_file import Proof, verilog_literal
from h264dv.flow.cores.design import compile_core
from h264dv.flow.cores.machines import integer_value
from h264dv.flow.signoff.proofs.listing import Listed
from h264model.errors import InputError


@dataclass(frozen=True)
class Case:
    """A proof with one set of parameters."""

    proof: Proof
    design: Core  # with the harness among its sources, and as its top
    parameters: dict[str, int | str]

    @property
    def settings(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.parameters.items())


class _Instance(NamedTuple):
    module: str
    parameters: tuple[tuple[str, int | None], ...]  # None for a type, a real or an array
    file: Path


def cases_of(core: Core, proofs: list[Listed], work: Path) -> list[Case]:
    """`work` takes the files that a core in Verilog-2005 needs around its sources."""
    try:
        instances = _core_instances(core)
    except InputError as error:
        begin, end = work / "begin_keywords.v", work / "end_keywords.v"
        begin.write_text('`begin_keywords "1364-2005"\n')
        end.write_text("`end_keywords\n")
        core = replace(core, sources=[begin, *core.sources, end])
        try:
            instances = _core_instances(core)
        except InputError:
            raise error from None
    return [case for proof in proofs for case in _cases(core, proof, instances)]


def _cases(core: Core, listed: Listed, in_core: list[_Instance]) -> Iterator[Case]:
    proof = listed.spec
    where = f"{core.path}: proof {proof.name}: "
    spec = core.spec.model_copy(
        update={"top": proof.top, "defines": core.spec.defines | {"FORMAL": True}}
    )
    design = replace(
        core,
        spec=spec,
        sources=list(dict.fromkeys([*core.sources, *listed.harness])),
        includes=list(dict.fromkeys([*core.includes, *(file.parent for file in listed.harness)])),
    )
    subjects: list[_Instance | None] = [each for each in in_core if each.module == proof.each]
    if proof.each and not subjects:
        raise InputError(f"{where}no config of the core has an instance of {proof.each}")
    for subject in subjects or [None]:
        parameters = dict(proof.parameters)
        for name, value in subject.parameters if subject else ():
            if value is None:
                raise InputError(f"{where}`each` needs integers, and {name} is none")
            parameters[name] = verilog_literal(value)
        in_harness = list(_instances(design, parameters))
        settable = [name for name, _ in in_harness[0].parameters]
        require_known("parameter", parameters, settable, f"{where}{proof.top} has ")
        files = {each.module: each.file for each in in_core}
        for each in in_harness:
            if files.get(each.module, each.file) != each.file:
                raise InputError(f"{each.file}: defines {each.module}, in place of the core's own")
        if not any(each.file in core.sources for each in in_harness):
            raise InputError(f"{where}{proof.top} holds no module of the core's sources")
        case = Case(proof, design, parameters)
        if subject and subject not in in_harness:
            raise InputError(f"{where}{proof.top} holds no {proof.each} with {case.settings}")
        yield case


def _core_instances(core: Core) -> list[_Instance]:
    configs = [core.spec.parameters | config for config in core.spec.configs.values()]
    return list(dict.fromkeys(each for config in configs for each in _instances(core, config)))


def _instances(core: Core, parameters: Mapping[str, int | str]) -> Iterator[_Instance]:
    """The top module comes first."""
    compilation = compile_core(core, parameters, verilog_2005=False)
    files = compilation.sourceManager

    def below(symbol: Any) -> Iterator[_Instance]:
        kind = symbol.kind.name
        if kind == "Instance":
            settable = (each for each in symbol.body.parameters if not each.isLocalParam)
            values = tuple((each.name, integer_value(each)) for each in settable)
            place = files.getFullyOriginalLoc(symbol.definition.location)
            yield _Instance(symbol.definition.name, values, Path(files.getFullPath(place.buffer)))
            yield from below(symbol.body)
        elif kind in ("InstanceBody", "InstanceArray", "GenerateBlock", "GenerateBlockArray"):
            for member in symbol:
                yield from below(member)

    yield from below(compilation.getRoot().topInstances[0])
