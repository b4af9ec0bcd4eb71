"""Runs the formal proofs that cores list. docs/formal.md says what a pass means."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.cores.choice import CoreChoice
from h264dv.flow.cores.core_file import Proof
from h264dv.flow.host.paths import for_display, new_run_dir
from h264dv.flow.host.process import OutOfTimeError, in_parallel
from h264dv.flow.regress.revision import Revision
from h264dv.flow.signoff.proofs.cases import Case, cases_of
from h264dv.flow.signoff.proofs.listing import listed_proofs, proof_files
from h264dv.flow.signoff.proofs.model import Model, ProofError, build_model
from h264dv.flow.signoff.proofs.sby import Prover, Solvers, find_solvers
from h264dv.flow.sim.job import WALL_SECONDS
from h264model.errors import InputError


@dataclass(frozen=True)
class ProofResult:
    """Of one proof in one core, over all its parameter sets."""

    name: str
    claim: str
    passed: bool
    kind: str  # "k-induction", "pdr" or "bounded to N clocks"
    bounded: bool
    seconds: float  # of wall time; a run that cores share counts in each
    detail: str
    trace: Path | None  # of the failure that `detail` names
    assumptions: list[str]
    parameter_sets: list[dict[str, int | str]]


@dataclass(frozen=True)
class Claims:
    cores: list[Core]
    results: dict[str, list[ProofResult]]  # by core
    folder: Path


@dataclass(frozen=True)
class _Outcome:
    seconds: float
    failure: ProofError | None
    assumptions: list[str]


def check_claims(
    choice: CoreChoice,
    only: Sequence[str],
    workers: int,
    seconds: float,
    say: Callable[[str], None],
) -> Claims:
    """Proves them in a new run's folder, and confirms that no file changed meanwhile."""
    cores = choice.load()
    for core in cores:
        if choice.names and not core.spec.proofs:
            raise InputError(f"{core.path}: no [[proofs]], so nothing would be proved")
    revision, folder = Revision(cores, proof_files(cores)), new_run_dir("formal")
    results = prove(cores, folder, only, workers, seconds, say)
    revision.confirm()
    return Claims(cores, results, folder)


def prove(
    cores: Sequence[Core],
    folder: Path,
    only: Sequence[str] = (),
    workers: int = 1,
    seconds: float = WALL_SECONDS,
    progress: Callable[[str], object] = lambda line: None,
) -> dict[str, list[ProofResult]]:
    """The results by core; none for a core that lists no proof. `seconds` limits each run.

    `folder` must hold no earlier run. Bad input and missing tools raise InputError.
    """
    listed = {core.name: listed_proofs(core) for core in cores}
    if known := [each.spec.name for proofs in listed.values() for each in proofs]:
        require_known("proof", only, known)
    results: dict[str, list[ProofResult]] = {core.name: [] for core in cores}
    if not known:
        return results
    solvers = find_solvers()
    cases: dict[Path, Case] = {}
    for core in cores:
        if chosen := [each for each in listed[core.name] if not only or each.spec.name in only]:
            (work := folder.absolute() / core.name).mkdir(parents=True)
            for n, case in enumerate(cases_of(core, chosen, work)):
                cases[work / case.proof.name / str(n)] = case

    outcomes = _run(cases, solvers, workers, seconds, progress)
    groups: dict[Path, list[Path]] = {}
    for place in cases:
        groups.setdefault(place.parent, []).append(place)
    for group, places in groups.items():
        results[group.parent.name].append(_result([(cases[p], outcomes[p]) for p in places]))
    return results


def _run(
    cases: dict[Path, Case],
    solvers: Solvers,
    workers: int,
    seconds: float,
    progress: Callable[[str], object],
) -> dict[Path, _Outcome]:
    late = ProofError(f"no answer in {seconds:g} s")
    outcomes: dict[Path, _Outcome] = {}
    alike: dict[tuple[object, ...], list[Model]] = {}
    for place, case in cases.items():
        try:
            model = build_model(case, solvers.yosys, place, seconds)
        except (ProofError, OutOfTimeError) as error:
            outcomes[place] = _Outcome(0, error if isinstance(error, ProofError) else late, [])
        else:
            key = model.digest, case.proof.engine, case.proof.depth, case.proof.induction_depth
            alike.setdefault(key, []).append(model)

    def solve(models: list[Model]) -> tuple[list[Model], _Outcome]:
        model, start, failure = models[0], time.monotonic(), None
        prover = Prover(cases[model.folder].proof, model, solvers, seconds)
        try:
            prover.check_assertions()
            prover.check_covers()
        except (ProofError, OutOfTimeError) as error:
            failure = error if isinstance(error, ProofError) else late
        return models, _Outcome(time.monotonic() - start, failure, model.assumptions)

    with in_parallel(solve, alike.values(), workers) as answers:
        for count, (models, outcome) in enumerate(answers, 1):
            outcomes |= {model.folder: outcome for model in models}
            case = cases[models[0].folder]
            subject = f"{case.proof.name} {case.settings}".strip()
            progress(
                f"[{count}/{len(alike)}] {subject}: {'failed' if outcome.failure else 'passed'}"
            )
    return outcomes


def _result(runs: list[tuple[Case, _Outcome]]) -> ProofResult:
    proof = runs[0][0].proof
    failures = [(case, outcome.failure) for case, outcome in runs if outcome.failure]
    bounded, trace = proof.engine == "bounded", None
    if failures:
        case, failure = failures[0]
        detail, trace = (
            f"with {case.settings}: " * bool(case.settings) + str(failure),
            failure.trace,
        )
        detail += f"; trace: {for_display(trace)}" if trace else ""
    else:
        detail = f"holds, {_kind(proof)}" if bounded else f"proved by {_kind(proof)}"
        detail += f", for {len(runs)} parameter sets" * (len(runs) > 1)
    return ProofResult(
        name=proof.name,
        claim=proof.claim,
        passed=not failures,
        kind=_kind(proof),
        bounded=bounded,
        seconds=round(sum(outcome.seconds for _, outcome in runs), 1),
        detail=detail,
        trace=trace,
        assumptions=sorted({name for _, outcome in runs for name in outcome.assumptions}),
        parameter_sets=[case.parameters for case, _ in runs],
    )


def _kind(proof: Proof) -> str:
    kinds = {
        "induction": "k-induction",
        "pdr": "pdr",
        "bounded": f"bounded to {proof.depth} clocks",
    }
    return kinds[proof.engine]
