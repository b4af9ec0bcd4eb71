"""Gather the evidence for a tape-out, and fail if any of it falls short."""

import argparse
import json
from pathlib import Path

from rich.console import Console

from h264dv.cli import mutate, options, regress
from h264dv.flow.catalog import Core, load_cores
from h264dv.flow.formal import prove
from h264dv.flow.journal import STATE_DIR
from h264dv.flow.lint import lint
from h264dv.flow.mutation.campaign import Campaign
from h264dv.flow.mutation.hunter import BaselineError
from h264dv.flow.mutation.plan import SEED, Plan, plan_campaign
from h264dv.flow.paths import for_display, mark_newest, new_run_dir, newest_run
from h264dv.flow.pool import Needs, open_pool
from h264dv.flow.proofs.listing import listed_proofs, proof_files
from h264dv.flow.proofs.sby import find_solvers
from h264dv.flow.regression import Regression
from h264dv.flow.revision import Revision
from h264dv.flow.run_folder import occupied
from h264dv.flow.signoff import SEEDS, Checklist, plan_signoff, require_part_of
from h264dv.plural import counted
from h264dv.report import terminal
from h264dv.report.identity import identity_text
from h264dv.report.mutation import show_campaign
from h264dv.report.replay import Replay
from h264dv.report.signoff import show_checklists, signoff_record
from h264dv.report.verdicts import REPORT_FILE, SIGNOFF_FILE, remove_reports, withdraw
from h264model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    seed, count = options.whole_number(0, options.LARGEST_SEED), options.whole_number(1, 1000)
    parser.add_argument("--seed", type=seed, default=1, metavar="N", help="the first; 1 by default")
    parser.add_argument(
        "--seeds", type=count, default=SEEDS, metavar="N", help="a pass needs %(default)s"
    )
    mutate.add_faults(parser)
    regress.add_where_to_run(parser)
    options.add_timeout(parser, "wall-time limit of one simulation or proof")
    parser.add_argument(
        "--resume", action="store_true", help="keep the newest sign-off's jobs that still hold"
    )


def run(args: argparse.Namespace, out: Console) -> options.Report:
    from h264dv.report.files import write_reports  # matplotlib is slow to load
    from h264dv.tester.gates.evidence import gates_by_core  # and so is numba

    withdraw("signoff")
    cores, workers = options.chosen_cores(args), options.chosen_jobs(args)
    hosts = {core.name: _host(core, args) for core in cores}
    revision = Revision([*cores, *hosts.values()], proof_files(cores))
    jobs = plan_signoff(cores, options.seeds_from(args.seed, args.seeds), args.timeout)
    plans = _plans(hosts, args)
    if any(map(listed_proofs, cores)):
        find_solvers()  # now, and not after an hour of jobs
    with open_pool(args.scheduler, args.jobs, Needs.of(jobs), out.print, args.wait) as pool:
        folder = _newest() if args.resume else new_run_dir("signoff")
        with occupied(folder):
            remove_reports(folder)
            mark_newest("signoff", folder)
            out.print(f"{counted(len(jobs), 'job')}, from seed {args.seed}")
            regression = regress.run_jobs(jobs, revision, folder, pool, args.resume, out)

    with occupied(folder):
        gates = gates_by_core(regression, workers, out.print)
    proofs = prove(cores, new_run_dir("formal"), (), workers, args.timeout, out.print)
    campaigns = _campaigns(regression, plans, workers, out)
    checklists = {
        (name := each.core.name): Checklist(
            each,
            list(lint(each.core)),
            campaigns.get(plans[name].core.name),
            proofs[name],
            gates[name],
        )
        for each in regression.cores
    }
    identity = revision.confirm()
    replay = Replay(regress.replay_context(args))
    write_reports(regression, identity, args.seed, replay, checklists)
    record = signoff_record(checklists, identity, args.seed, folder)
    (folder / SIGNOFF_FILE).write_text(json.dumps(record, indent=1) + "\n")

    terminal.show_regression(out, regression, replay)
    show_checklists(out, checklists)
    out.print(identity_text(identity))
    out.print(f"Report: {for_display(folder / REPORT_FILE)}")
    short = [name for name, checklist in checklists.items() if not checklist.passed]
    detail = f"short: {', '.join(short)}" if short else f"signed off: {', '.join(checklists)}"
    out.print(terminal.verdict(record["passed"], detail))
    return record


def _host(core: Core, args: argparse.Namespace) -> Core:
    """The core in which this one's faults are planted."""
    if not (name := core.spec.signoff.mutated_in):
        return core
    (host,) = load_cores([name], args.hdl, args.cores)
    require_part_of(core, host)
    return host


def _plans(hosts: dict[str, Core], args: argparse.Namespace) -> dict[str, Plan]:
    """By core. The stages of a larger core share its plan."""
    distinct = {host.name: host for host in hosts.values()}
    by_host = {name: plan_campaign(host, SEED, args.faults) for name, host in distinct.items()}
    return {name: by_host[host.name] for name, host in hosts.items()}


def _newest() -> Path:
    if not (folder := newest_run("signoff", STATE_DIR)).is_dir():
        raise InputError(f"{for_display(folder)}: no sign-off to resume")
    return folder


def _campaigns(
    regression: Regression, plans: dict[str, Plan], workers: int, out: Console
) -> dict[str, Campaign]:
    """By the core that holds the faults. One that fails without any gets none."""
    failing = {result.job.design.core.name for result in regression.failures}
    wanted = {plan.core.name: plan for name, plan in plans.items() if name not in failing}
    campaigns = {}
    for name, plan in wanted.items():
        try:
            campaigns[name] = mutate.hunt(plan, new_run_dir("mutate"), workers, out)
            show_campaign(out, campaigns[name])
        except BaselineError as error:
            out.print(f"{error} (log: {for_display(error.log)})")
    return campaigns
