"""Prove the claims that the cores list, with SymbiYosys."""

import argparse
from dataclasses import asdict

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.formal import ProofResult, prove
from h264dv.flow.paths import for_display, new_run_dir
from h264dv.flow.proofs.listing import proof_files
from h264dv.flow.revision import Revision
from h264dv.report.terminal import table, verdict
from h264model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_list(parser, "--proof", "only this proof")
    options.add_jobs(parser)
    options.add_timeout(parser, "wall-time limit of one proof with one parameter set")


def run(args: argparse.Namespace, out: Console) -> options.Report:
    cores = options.chosen_cores(args)
    for core in cores:
        if args.core and not core.spec.proofs:
            raise InputError(f"{core.path}: no [[proofs]], so nothing would be proved")
    revision, folder = Revision(cores, proof_files(cores)), new_run_dir("formal")
    results = prove(cores, folder, args.proof, options.chosen_jobs(args), args.timeout, out.print)
    revision.confirm()

    runs = [(core, each) for core, proofs in results.items() for each in proofs]
    rows = [(c, r.name, r.detail if r.passed else "FAILED", r.seconds) for c, r in runs]
    out.print(table(["core", "proof", "result", "seconds"], rows, numbers_from=3))
    if without := [core.name for core in cores if not core.spec.proofs]:
        out.print(f"No proofs are listed for {', '.join(without)}")
    failed = [(core, each) for core, each in runs if not each.passed]
    for name, each in failed:
        out.print(f"{name}, {each.name}: {each.detail}")
    passed = bool(runs) and not failed
    tally = f"{len(runs) - len(failed)} of {len(runs)} claims hold"
    if bounded := sum(each.passed and each.bounded for _, each in runs):
        tally += f", {bounded} of them only to a bound"
    out.print(verdict(passed, f"{tally}; logs are in {for_display(folder)}"))
    described = {core: list(map(_as_json, proofs)) for core, proofs in results.items()}
    return {"passed": passed, "proofs": len(runs), "failed": len(failed), "cores": described}


def _as_json(result: ProofResult) -> options.Report:
    return asdict(result) | {"trace": result.trace and str(result.trace)}
