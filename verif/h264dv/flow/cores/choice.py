"""Which cores a user asks for, and with which parameters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.additions import NO_ADDITIONS, Additions
from h264dv.flow.cores.catalog import Core, load_cores, require_known
from h264dv.flow.cores.core_file import verilog_literal
from h264dv.flow.cores.design import Design, as_verilog, elaborate
from h264model.errors import InputError

_SIZED = re.compile(
    r"[1-9][0-9]{0,3}'(?:h[0-9a-f][0-9a-f_]*|d[0-9][0-9_]*|b[01][01_]*)", re.IGNORECASE
)


@dataclass(frozen=True)
class CoreChoice:
    names: Sequence[str] = ()  # none stands for all
    hdl: Path | None = None  # an edited copy of hdl/
    folders: Sequence[Path] = ()  # of the user's own cores
    additions: Additions = NO_ADDITIONS

    def load(self) -> list[Core]:
        return load_cores(self.names, self.hdl, self.folders, self.additions)

    def load_one(self, name: str) -> Core:
        """From the same places, whether it is among the names or not."""
        (core,) = load_cores([name], self.hdl, self.folders, self.additions)
        return core


@dataclass(frozen=True)
class ParameterChoice:
    config: str | None = None
    settings: Sequence[str] = ()  # NAME=VALUE; they go over the config's

    def design(self, core: Core) -> Design:
        parameters: dict[str, int | str] = {}
        if self.config is not None:
            require_known("config", [self.config], core.spec.configs, f"{core.name} has ")
            parameters |= core.spec.configs[self.config]
        for setting in self.settings:
            name, _, value = setting.partition("=")
            is_text = as_verilog(core, {name: value})[name] != value  # only such a one gets quotes
            try:
                is_number = not (is_text or _SIZED.fullmatch(value))
                parameters[name] = verilog_literal(int(value)) if is_number else value
            except ValueError:
                raise InputError(
                    f"--param {setting}: write NAME=VALUE, with a whole number or as 8'h1f"
                ) from None
        return elaborate(core, self.config or "default", parameters)


def command_test(core: Core, command: str) -> str:
    test: str | None = getattr(core.spec.commands, command)
    if test is None:
        raise InputError(f"{core.path}: [commands] names no test for {command}")
    return test
