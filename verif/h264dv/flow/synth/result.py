"""What the replay of a sign-off's jobs on the gates has found."""

from dataclasses import dataclass
from math import floor

from h264dv.plural import counted


@dataclass(frozen=True)
class ConfigGates:
    """Of one parameter set."""

    config: str
    gates: int
    toggled: int
    jobs: int
    jobs_cut: int  # of those: too long to be replayed to their end
    cycles: int


@dataclass(frozen=True)
class GateResult:
    configs: list[ConfigGates]  # those that passed
    failure: str | None = None

    @property
    def passed(self) -> bool:
        return self.failure is None and bool(self.configs)

    @property
    def percent(self) -> float | None:
        """Of all parameter sets' gates, those that toggled; rounded down."""
        if not self.passed:
            return None
        gates = sum(each.gates for each in self.configs)
        return floor(1000 * sum(each.toggled for each in self.configs) / max(gates, 1)) / 10

    @property
    def detail(self) -> str:
        if not self.passed:
            return self.failure or "no job was replayed"
        jobs, cut = sum(c.jobs for c in self.configs), sum(c.jobs_cut for c in self.configs)
        return (
            f"{self.percent:g}% of the gates toggled, in {sum(c.cycles for c in self.configs):,} "
            f"clocks of {counted(jobs, 'job')}{f' ({cut} cut short)' * bool(cut)} "
            f"and {counted(len(self.configs), 'parameter set')}"
        )
