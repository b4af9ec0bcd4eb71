"""What benches are built from. These names are public; see docs/kit.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from h264dv.kit.agent import Agent, Driver, Monitor
    from h264dv.kit.base_test import BaseTest
    from h264dv.kit.beats import Beats, Observed
    from h264dv.kit.bins import Coverpoint, Cross, Transitions
    from h264dv.kit.coverage import Coverage
    from h264dv.kit.environment import Environment
    from h264dv.kit.layout import Field, Layout
    from h264dv.kit.memory import Memory, Writes
    from h264dv.kit.registers.access import Registers
    from h264dv.kit.scoreboard import Scoreboard
    from h264dv.kit.stalls import Stalls
    from h264dv.kit.transaction import Difference, Meaning, Transaction

__all__ = [
    "Agent",
    "BaseTest",
    "Beats",
    "Coverage",
    "Coverpoint",
    "Cross",
    "Difference",
    "Driver",
    "Environment",
    "Field",
    "Layout",
    "Meaning",
    "Memory",
    "Monitor",
    "Observed",
    "Registers",
    "Scoreboard",
    "Stalls",
    "Transaction",
    "Transitions",
    "Writes",
]

_MODULES = (
    *("agent", "base_test", "beats", "bins", "coverage", "environment", "layout", "memory"),
    *("registers.access", "scoreboard", "stalls", "transaction"),
)


def __getattr__(name: str) -> Any:
    """The flow reads the schemas in interfaces/, and must not load cocotb and pyuvm for that."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"{__name__}.{module}") for module in _MODULES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
