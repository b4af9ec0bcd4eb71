"""What a kind of interface tells the flow. Each folder's schema.py has subclasses of `Spec`."""

import pkgutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from h264dv.exchange import CHANNEL_RULES, RESET_RULES, Interface
from h264dv.kit.interfaces.wiring import Plug, Port
from h264dv.toml_table import Identifier, Table

INTERFACES_DIR = Path(__file__).parent


class Guess(NamedTuple):
    """An entry that `h264dv init` proposes."""

    name: str
    table: dict[str, Any]
    ports: list[str]  # that it accounts for


@dataclass(frozen=True)
class Example:
    """An interface's part in the bench that `h264dv init` writes."""

    given: list[tuple[str, int]] = field(
        default_factory=list
    )  # the name and width of a stream to feed
    wanted: list[tuple[str, int]] = field(default_factory=list)  # of one to score
    steps: list[str] = field(default_factory=list)  # lines of `stimulus`


class Spec(Table):
    """One entry of core.toml."""

    section: ClassVar[str]  # the table that it stands in
    kind_name: ClassVar[str | None] = None  # its `kind`, where several share that table
    noun: ClassVar[str]
    rank: ClassVar[int]  # tables are wired from the lowest
    guess_rank: ClassVar[int] = 0  # and kinds take their pick of unknown ports from the lowest
    rules: ClassVar[dict[str, str]] = {}  # beside CHANNEL_RULES, and at most nine

    clock: Identifier | None = None

    def wire(self, plug: Plug) -> None:
        raise NotImplementedError

    @property
    def shape(self) -> str:
        """What an entry must have in common with that of a bench which it borrows."""
        return self.kind_name or self.noun

    def files(self, folder: Path) -> list[Path]:
        """Those that it names, as inputs of a run."""
        return []

    def borrowing(self, lender: "Spec", folder: Path, lenders_folder: Path) -> "Spec":
        """With what a borrowed bench needs of its own entry."""
        return self

    @classmethod
    def guess(cls, ports: Mapping[str, Port]) -> Iterator[Guess]:
        return iter(())

    def example(self, interface: Interface) -> Example:
        return Example()

    @classmethod
    def folder(cls) -> str:
        return cls.__module__.split(".")[-2]


@cache
def kinds() -> list[type[Spec]]:
    folders = (each.name for each in pkgutil.iter_modules([str(INTERFACES_DIR)]) if each.ispkg)
    modules = (import_module(f"{__package__}.{folder}.schema") for folder in folders)
    return sorted((kind for module in modules for kind in module.KINDS), key=lambda kind: kind.rank)


def sections() -> list[str]:
    return list(dict.fromkeys(kind.section for kind in kinds()))


def all_rules() -> dict[str, str]:
    own = {name: bucket for kind in kinds() for name, bucket in kind.rules.items()}
    return CHANNEL_RULES | own | RESET_RULES


def parse_entry(section: str, table: object) -> Spec:
    choices = {kind.kind_name: kind for kind in kinds() if kind.section == section}
    if None in choices or not isinstance(table, dict):
        return next(iter(choices.values())).model_validate(table)
    name = table.get("kind")
    if not isinstance(name, str) or name not in choices:
        raise ValueError(f"kind: give one of {', '.join(map(str, choices))}")
    return choices[name].model_validate({key: table[key] for key in table if key != "kind"})


def prefixes_before(ending: str, ports: Mapping[str, Port]) -> list[str]:
    return [port.removesuffix(ending) for port in ports if port.endswith(ending)]


def name_for(prefix: str, default: str) -> str:
    return prefix.removesuffix("_t").strip("_") or default
