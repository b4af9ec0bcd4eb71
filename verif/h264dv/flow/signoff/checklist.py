"""The jobs of a sign-off, and the checklist that a core's evidence gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.regress.regression import CoreResults
from h264dv.flow.signoff.formal import ProofResult
from h264dv.flow.signoff.mutation.campaign import LEAST_PERCENT, Campaign
from h264dv.flow.signoff.mutation.plan import FAULTS
from h264dv.flow.sim.job import Job, Selection, plan_jobs
from h264dv.flow.sim.lint import LintRun
from h264dv.flow.synth.result import GateResult
from h264dv.plural import counted
from h264model.errors import InputError

SEEDS = 50
LEAST_COVERAGE = {"functional": 100, "line": 100, "branch": 100, "toggle": 95}
_QUICKEST = "verilator", "batch"
_NAMES_SHOWN = 3


def plan_signoff(cores: Sequence[Core], seeds: Sequence[int], wall_seconds: float) -> list[Job]:
    """The nightly level on the first seed, and each core's sweep on the others."""
    jobs = plan_jobs(cores, Selection(level="nightly"), seeds[:1], wall_seconds)
    for core in cores:
        configs = core.spec.signoff.sweep or list(core.spec.configs)[:1]
        require_known("config", configs, core.spec.configs, f"{core.path}: [signoff]: ")
        swept = plan_jobs([core], Selection(configs=configs), seeds[1:], wall_seconds)
        quick = [j for j in swept if (j.engine.simulator, j.engine.transport) == _QUICKEST]
        jobs += quick or swept
    return jobs


def require_part_of(core: Core, host: Core) -> None:
    """Else a core could borrow the killed faults of one that it has nothing in common with."""
    own = [each for each in core.sources if each not in host.sources]
    if own == core.sources or any(each.stem != core.spec.top for each in own):
        raise InputError(f"{core.path}: [signoff]: {host.name} does not hold this core's sources")


class Item(NamedTuple):
    name: str
    passed: bool
    found: str
    needed: str


@dataclass(frozen=True)
class Checklist:
    results: CoreResults
    lint: list[LintRun]
    campaign: Campaign | None  # none is run for a core that fails without faults
    proofs: Sequence[ProofResult]
    gates: GateResult

    @property
    def items(self) -> list[Item]:
        return [
            *self._of_jobs(),
            *self._of_coverage(),
            Item("gates", self.gates.passed, self.gates.detail, "the simulation's outputs"),
            *self._of_faults(),
            *self._of_proofs(),
        ]

    @property
    def passed(self) -> bool:
        return all(item.passed for item in self.items)

    def _of_jobs(self) -> Iterator[Item]:
        core, results = self.results.core, self.results.results
        yield _none_of("lint", [each.subject for each in self.lint if each.complaints], "warns")
        passing = [result.job for result in results if result.passed]
        yield Item("jobs", len(passing) == len(results), f"{len(passing)} of {len(results)}", "all")
        for simulator, proves in (
            ("icarus", "no X on a valid output"),
            ("verilator", "random power-up states"),
        ):
            count = sum(job.engine.simulator == simulator for job in passing)
            yield Item(f"{simulator}: {proves}", count > 0, counted(count, "job"), "at least one")
        seeds = len({job.seed for job in passing})
        yield Item("seeds", seeds >= SEEDS, str(seeds), str(SEEDS))
        still_open = [f.feature for f in core.spec.testplan if self.results.status(f) != "passed"]
        yield _none_of("testplan", still_open + self.results.unplanned_tests, "is open")
        yield Item("unchecked outputs", True, ", ".join(core.spec.ports.ignore) or "none", "listed")
        for waiver in core.spec.protocol_waivers:
            yield Item(f"waived: {waiver.subject}", True, waiver.reason, "a reason")

    def _of_coverage(self) -> Iterator[Item]:
        coverage = self.results.coverage
        for kind, least in LEAST_COVERAGE.items():
            tally = coverage.totals[kind]
            found = "not measured" if tally.percent is None else f"{tally.percent:g}%"
            found += f", {len(tally.waived)} waived" * bool(tally.waived)
            # A design without a branch has nothing to cover, if its lines were counted.
            empty = kind == "branch" and not tally.total and coverage.totals["line"].total > 0
            yield Item(
                f"{kind} coverage", empty or (tally.percent or 0) >= least, found, f"{least}%"
            )
        unused = [waiver.holes.pattern for waiver, uses in coverage.waiver_uses.items() if not uses]
        yield _none_of("waivers", unused, "matches nothing")

    def _of_faults(self) -> Iterator[Item]:
        if not (campaign := self.campaign):
            yield Item("faults killed", False, "not run, as a job fails", f"{LEAST_PERCENT}%")
            return
        plan = campaign.plan
        where = "" if plan.core.name == self.results.core.name else f", as part of {plan.core.name}"
        wanted = min(FAULTS, plan.sites)
        yield Item("faults", len(plan.faults) >= wanted, campaign.summary + where, str(wanted))
        percent = campaign.percent or 0
        yield Item("faults killed", percent >= LEAST_PERCENT, f"{percent:g}%", f"{LEAST_PERCENT}%")
        yield _none_of("survivors", campaign.open, "lacks a reason or a verdict")
        yield _none_of("reasons", campaign.gone, "is out of date")
        if campaign.refuted:
            names = [trial.fault.name for trial in campaign.refuted]
            yield Item("reasons for killed faults", True, _some_of(names), "to be removed")
        found = campaign.further.summary + where
        if campaign.further.open:
            found += f"; without a reason {_some_of(campaign.further.open)}"
        yield Item("further faults", True, found, "survivors to be read")

    def _of_proofs(self) -> Iterator[Item]:
        for proof in self.proofs:
            yield Item(f"proof {proof.name}", proof.passed, proof.detail, proof.claim)
        if not self.proofs:
            yield Item("proofs", True, "none is listed", "all that are listed")


def _none_of(name: str, offenders: list[str], offence: str) -> Item:
    return Item(name, not offenders, _some_of(offenders), f"none {offence}")


def _some_of(names: list[str]) -> str:
    shown = "; ".join(names[:_NAMES_SHOWN]) + "; ..." * (len(names) > _NAMES_SHOWN)
    return f"{len(names)}: {shown}" if names else "none"
