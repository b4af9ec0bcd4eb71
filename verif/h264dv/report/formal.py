"""The results of proofs, for the terminal and as plain data."""

from dataclasses import asdict

from rich.console import Console

from h264dv.flow.host.paths import for_display
from h264dv.flow.signoff.formal import Claims, ProofResult
from h264dv.report import Report
from h264dv.report.terminal import table, verdict


def show_claims(out: Console, claims: Claims) -> Report:
    runs = [(core, each) for core, proofs in claims.results.items() for each in proofs]
    rows = [(c, r.name, r.detail if r.passed else "FAILED", r.seconds) for c, r in runs]
    out.print(table(["core", "proof", "result", "seconds"], rows, numbers_from=3))
    if without := [core.name for core in claims.cores if not core.spec.proofs]:
        out.print(f"No proofs are listed for {', '.join(without)}")
    failed = [(core, each) for core, each in runs if not each.passed]
    for name, each in failed:
        out.print(f"{name}, {each.name}: {each.detail}")
    passed = bool(runs) and not failed
    tally = f"{len(runs) - len(failed)} of {len(runs)} claims hold"
    if bounded := sum(each.passed and each.bounded for _, each in runs):
        tally += f", {bounded} of them only to a bound"
    out.print(verdict(passed, f"{tally}; logs are in {for_display(claims.folder)}"))
    described = {core: list(map(proof_record, proofs)) for core, proofs in claims.results.items()}
    return {"passed": passed, "proofs": len(runs), "failed": len(failed), "cores": described}


def proof_record(result: ProofResult) -> Report:
    return asdict(result) | {"trace": result.trace and str(result.trace)}
