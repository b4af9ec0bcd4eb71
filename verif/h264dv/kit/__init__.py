"""What benches are built from. These names are public; see docs/adding-a-core.md."""

from h264dv.kit.base_test import BaseTest
from h264dv.kit.beats import Beats, Observed
from h264dv.kit.buses import Memory, Registers
from h264dv.kit.coverage import Coverage, Coverpoint
from h264dv.kit.stalls import Stalls
from h264dv.kit.transaction import Difference, Meaning, Transaction

__all__ = [
    "BaseTest",
    "Beats",
    "Coverage",
    "Coverpoint",
    "Difference",
    "Meaning",
    "Memory",
    "Observed",
    "Registers",
    "Stalls",
    "Transaction",
]
