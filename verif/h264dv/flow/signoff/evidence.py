"""Runs all that a sign-off rests on: seeds, gates, proofs, faults and lint."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.choice import CoreChoice
from h264dv.flow.farm.needs import Needs
from h264dv.flow.farm.pool import Farm
from h264dv.flow.host.paths import for_display, mark_newest, new_run_dir, newest_run
from h264dv.flow.regress.entries import STATE_DIR
from h264dv.flow.regress.regression import Regression, Shortcuts
from h264dv.flow.regress.revision import Identity, Revision
from h264dv.flow.regress.run_folder import occupied
from h264dv.flow.regress.session import run_jobs
from h264dv.flow.regress.verdicts import remove_reports
from h264dv.flow.signoff.checklist import Checklist, plan_signoff, require_part_of
from h264dv.flow.signoff.formal import prove
from h264dv.flow.signoff.mutation.campaign import Campaign, hunt
from h264dv.flow.signoff.mutation.hunter import BaselineError
from h264dv.flow.signoff.mutation.plan import SEED, Plan, plan_campaign
from h264dv.flow.signoff.proofs.listing import listed_proofs, proof_files
from h264dv.flow.signoff.proofs.sby import find_solvers
from h264dv.flow.sim.lint import lint
from h264dv.flow.sim.seeds import seeds_from
from h264dv.flow.synth.result import GateResult
from h264dv.plural import counted
from h264dv.progress import Progress
from h264model.errors import InputError

# The gate simulator is the tester's, which stands above the flow, so the caller hands it in.
GatesByCore = Callable[[Regression, int, Callable[[str], None]], dict[str, GateResult]]


@dataclass(frozen=True)
class Request:
    cores: CoreChoice
    seed: int  # the first
    seeds: int
    faults: int
    timeout: int
    resume: bool


@dataclass(frozen=True)
class Evidence:
    regression: Regression
    checklists: dict[str, Checklist]  # by core
    identity: Identity  # confirmed after the last step


def gather(
    request: Request,
    farm: Farm,
    gates_by_core: GatesByCore,
    progress: Progress,
    on_campaign: Callable[[Campaign], None],
) -> Evidence:
    cores, workers = request.cores.load(), farm.local_workers
    hosts = {core.name: _host(core, request.cores) for core in cores}
    revision = Revision([*cores, *hosts.values()], proof_files(cores))
    jobs = plan_signoff(cores, seeds_from(request.seed, request.seeds), request.timeout)
    plans = _plans(hosts, request.faults)
    if any(map(listed_proofs, cores)):
        find_solvers()  # now, and not after an hour of jobs
    with farm.open(Needs.of(jobs), progress.say) as pool:
        folder = _newest() if request.resume else new_run_dir("signoff")
        with occupied(folder):
            remove_reports(folder)
            mark_newest("signoff", folder)
            progress.say(f"{counted(len(jobs), 'job')}, from seed {request.seed}")
            regression = run_jobs(jobs, revision, folder, pool, Shortcuts(request.resume), progress)

    with occupied(folder):
        gates = gates_by_core(regression, workers, progress.say)
    proofs = prove(cores, new_run_dir("formal"), (), workers, request.timeout, progress.say)
    campaigns = _campaigns(regression, plans, workers, progress, on_campaign)
    checklists = {}
    for results in regression.cores:
        name, lint_runs = results.core.name, list(lint(results.core))
        campaign = campaigns.get(plans[name].core.name)
        checklists[name] = Checklist(results, lint_runs, campaign, proofs[name], gates[name])
    return Evidence(regression, checklists, revision.confirm())


def _host(core: Core, choice: CoreChoice) -> Core:
    """The core in which this one's faults are planted."""
    if not (name := core.spec.signoff.mutated_in):
        return core
    host = choice.load_one(name)
    require_part_of(core, host)
    return host


def _plans(hosts: dict[str, Core], faults: int) -> dict[str, Plan]:
    """By core. The stages of a larger core share its plan."""
    distinct = {host.name: host for host in hosts.values()}
    by_host = {name: plan_campaign(host, SEED, faults) for name, host in distinct.items()}
    return {name: by_host[host.name] for name, host in hosts.items()}


def _newest() -> Path:
    if not (folder := newest_run("signoff", STATE_DIR)).is_dir():
        raise InputError(f"{for_display(folder)}: no sign-off to resume")
    return folder


def _campaigns(
    regression: Regression,
    plans: dict[str, Plan],
    workers: int,
    progress: Progress,
    on_campaign: Callable[[Campaign], None],
) -> dict[str, Campaign]:
    """By the core that holds the faults. One that fails without any gets none."""
    failing = {result.job.design.core.name for result in regression.failures}
    wanted = {plan.core.name: plan for name, plan in plans.items() if name not in failing}
    campaigns = {}
    for name, plan in wanted.items():
        try:
            campaigns[name] = hunt(plan, workers, progress)
            on_campaign(campaigns[name])
        except BaselineError as error:
            progress.say(f"{error} (log: {for_display(error.log)})")
    return campaigns
