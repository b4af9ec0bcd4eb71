"""A verdict for each chip in a log."""

from collections import defaultdict
from dataclasses import dataclass, field

from h264dv.flow.host.toml_file import brief
from h264dv.plural import counted
from h264dv.tester.failures import Miss
from h264dv.tester.log import Chip, Claim, Log, Row, passes
from h264dv.tester.text import quoted
from h264model.errors import InputError


@dataclass
class Site:
    chip: Chip
    was_compared: bool = False
    doubt: Claim | None = None  # the first line that stands against a pass
    failures: int = 0
    failing_cycles: int = 0
    failing_pins: set[str] = field(default_factory=set)
    misses: list[Miss] = field(default_factory=list)  # of its first failing cycles
    last_cycle: int | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return ", ".join(f"{kind} {name}" for kind, name in sorted(self.chip)) or "unnamed site"

    @property
    def passed(self) -> bool | None:
        """None, if the log does not settle it."""
        if self.failures:
            return False
        return True if self.was_compared and not self.doubt else None


class Sites:
    def __init__(self, log: Log, most: int) -> None:
        """It keeps the misses of each chip's first `most` failing cycles."""
        self._log, self._most = log, most
        self._sites: dict[Chip, Site] = {}
        self._claims: dict[tuple[Chip, float | None], Claim] = {}
        self._first_left_out: Row | None = None
        self._left_out = 0
        self.notes: list[str] = []

    def of(self, chip: Chip) -> Site:
        if chip not in self._sites:
            self._sites[chip] = Site(chip)
        return self._sites[chip]

    def hear(self, claim: Claim | None) -> None:
        if claim:
            self._claims.setdefault((claim.chip, claim.failures), claim)

    def leave_out(self, row: Row) -> None:
        """A row of another pattern blames no transaction of this one, but its chip is not good."""
        self._first_left_out, self._left_out = self._first_left_out or row, self._left_out + 1
        results = [passes(row.cells[at]) for at in row.heading.results]
        if not (results and all(results)):
            cause = f"belongs to {quoted(row.pattern or '')}; explain the log with that pattern"
            self.hear(Claim.doubt(row.line, row.chip, cause))

    def fail(self, chip: Chip, miss: Miss) -> None:
        """A chip's cycles must come in their order."""
        site = self.of(chip)
        site.failures += 1
        site.failing_cycles += miss.cycle != site.last_cycle
        site.last_cycle = miss.cycle
        site.failing_pins.add(miss.pin)
        if site.failing_cycles <= self._most:
            site.misses.append(miss)

    def verdicts(self) -> list[Site]:
        """Refuses a log in which no chip failed, unless each one passed."""
        log, has_rows = self._log, bool(self._sites)
        sites = self._weigh_claims()
        if other := self._first_left_out:
            if not (has_rows or any(site.was_compared for site in sites)):
                name, ours = quoted(other.pattern or ""), brief(log.pattern.manifest.name)
                raise InputError(f"{log.path}: a log of {name}, not of {ours}")
            self.notes.append(f"left out {counted(self._left_out, 'row')} of other patterns")
        if any(site.passed is False for site in sites):
            return sites
        for site in sites:
            if site.doubt:
                raise log.error(site.doubt.line, site.doubt.cause)
            if not site.was_compared:
                whose = f" for {brief(site.name)}" * bool(site.chip)
                raise InputError(
                    f"{log.path}: it holds no output that the pattern compares{whose}, "
                    "and no line such as 'Total failures: 0'"
                )
        return sites

    def _weigh_claims(self) -> list[Site]:
        scopes = dict.fromkeys([Chip(), *(chip for chip, _ in self._claims)])
        kinds = {frozenset(kind for kind, _ in scope) for scope in scopes}

        def around(chip: Chip) -> set[Chip]:
            return {Chip(each for each in chip if each[0] in some) for some in kinds}

        # A claim that holds for no narrower chip is about a chip that has no row.
        wider = {each for chip in [*self._sites, *scopes] for each in around(chip) if each != chip}
        for scope in (scope for scope in scopes if scope not in wider):
            self.of(scope)
        inside: dict[Chip, list[Site]] = defaultdict(list)
        for site in self._sites.values():
            for scope in around(site.chip):
                inside[scope].append(site)
        listed = {scope: sum(site.failures for site in inside[scope]) for scope in scopes}
        doubted: set[Chip] = set()
        for claim in sorted(self._claims.values(), key=lambda claim: claim.line):
            if claim.failures == 0:
                for site in inside[claim.chip]:
                    site.was_compared |= self._log.heading.lists_failures
            elif (claim.failures or 0) > listed[claim.chip] and claim.chip not in doubted:
                doubted.add(claim.chip)
                for site in inside[claim.chip]:
                    site.doubt = site.doubt or claim
        return list(self._sites.values())
