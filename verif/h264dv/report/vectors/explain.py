"""The transactions that a log points to, chip by chip."""

import shlex
from itertools import islice

from rich.console import Console

from h264dv.flow.host.paths import program
from h264dv.report import Report
from h264dv.report.terminal import verdict
from h264dv.tester.explain import explain
from h264dv.tester.log_sites import Site
from h264dv.tester.sessions.diagnosis import Diagnosis, Request


def show_diagnosis(out: Console, diagnosis: Diagnosis) -> Report:
    sites, notes = diagnosis.sites, diagnosis.notes
    for note in notes:
        out.print(f"Note: {note}")
    reports = [_show_site(out, diagnosis, site) for site in sites]
    failed = [each for each in reports if each["passed"] is False]
    report: Report = {
        "passed": not failed,
        "failing_cycles": sum(each["failing_cycles"] for each in reports),
        "notes": notes + [note for each in reports for note in each["notes"]],
        "failures": [failure for each in reports for failure in each["failures"]],
        "sites": reports,
    }
    if len(sites) > 1:
        out.print(verdict(not failed, f"{len(failed):,} of {len(sites):,} sites fail"))
    return report | ({"waves": failed[0]["waves"]} if failed else {})


def _show_site(out: Console, diagnosis: Diagnosis, site: Site) -> Report:
    request, is_one_of_many = diagnosis.request, len(diagnosis.sites) > 1
    whose = f"{site.name}: " * is_one_of_many
    doubt = site.doubt and f"line {site.doubt.line} {site.doubt.cause}"
    notes = [whose + note for note in [*site.notes, doubt] if note]
    shown = list(islice(explain(diagnosis.pattern, site.misses), request.most))
    for line in [*(f"Note: {note}" for note in notes), *(f"{whose}{each}" for each in shown)]:
        out.print(line)
    report: Report = {
        "site": site.name,
        "passed": site.passed,
        "failing_cycles": site.failing_cycles,
        "notes": notes,
        "failures": [
            {"cycle": cycle, "transaction": transaction, "pins": [miss.pin for miss in misses]}
            | ({"site": site.name} if is_one_of_many else {})
            for cycle, transaction, misses in shown
        ],
    }
    if site.passed is None:
        out.print(f"No verdict for {whose}no failure is listed, but nothing shows that it passed")
    elif site.passed:
        out.print(verdict(True, f"{whose}{request.log} shows no failure"))
    else:
        report["waves"] = _waves_command(request, shown[0].cycle)
        out.print(f"Waveform: {report['waves']}")
        counts = (
            f"failing cycles: {site.failing_cycles:,}; failing pins: {len(site.failing_pins):,}"
        )
        out.print(verdict(False, f"{whose}{counts}; first {shown[0].transaction}"))
    return report


def _waves_command(request: Request, cycle: int) -> str:
    words = [*program(), "vectors", "replay", str(request.pattern), "--waves", str(cycle)]
    words += [f"--cores={each}" for each in request.cores.folders]
    if request.cores.hdl:
        words.append(f"--hdl={request.cores.hdl}")
    if request.edited:
        words.append("--edited")
    return shlex.join(words)
