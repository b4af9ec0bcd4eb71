"""A regression as plain data: results.json, and what `--json` prints."""

from collections.abc import Sequence
from typing import Any

from h264dv.flow.cores.catalog import Core
from h264dv.flow.coverage.points import MergedCoverage
from h264dv.flow.regress.regression import CoreResults, Regression
from h264dv.flow.regress.revision import Identity
from h264dv.flow.sim.run import Result
from h264dv.report.identity import identity_record
from h264dv.report.replay import Replay

RESULTS_FORMAT = 1


def regression_record(
    regression: Regression, identity: Identity, seed: int, replay: Replay, limits: Sequence[str]
) -> dict[str, Any]:
    return {
        "format": RESULTS_FORMAT,
        "passed": regression.passed,
        "jobs": len(regression.results),
        "failed": len(regression.failures),
        "skipped": regression.skipped,
        "not_run": regression.not_run,
        "streams_not_run": [_declined_record(each) for each in regression.declined],
        **_stream_figures(regression.results),
        "limits": list(limits),
        "seed": seed,
        "folder": str(regression.folder),
        **identity_record(identity),
        "buckets": [
            {
                "core": bucket.core,
                "bucket": bucket.name,
                "jobs": len(bucket.results),
                "first": str(bucket.results[0].failure),
                "replay": replay.command(bucket.results[0].job),
                **_shrunk_record(regression.shrunk.get(bucket.results[0].job.name), replay),
            }
            for bucket in regression.buckets
        ],
        "cores": {core.core.name: _core_record(core) for core in regression.cores},
        "results": [_job_record(result) for result in regression.results],
    }


def _declined_record(result: Result) -> dict[str, str]:
    job = result.job
    return {
        "core": job.design.core.name,
        "stream": job.options["stream"],
        "reason": result.outcome.declined,
    }


def _stream_figures(results: Sequence[Result]) -> dict[str, int]:
    """Of the jobs of `--streams` that ran without stalls."""
    runs = [each.outcome.figures for each in results if "stream" in each.job.options]
    unstalled = [figures for figures in runs if figures.get("without_stalls")]
    names = ("macroblocks", "cycles") if unstalled else ()
    return {name: sum(figures[name] for figures in unstalled) for name in names}


def _shrunk_record(short: Result | None, replay: Replay) -> dict[str, Any]:
    if not short:
        return {}
    return {
        "shrunk": {
            "transactions": len(short.job.kept),
            "failure": str(short.failure),
            "replay": replay.command(short.job),
        }
    }


def coverage_record(coverage: MergedCoverage) -> dict[str, Any]:
    return {
        kind: {
            "percent": tally.percent,
            "hit": tally.hit,
            "holes": len(tally.holes),
            "waived": len(tally.waived),
            "by_scope": {name: each.percent for name, each in coverage.scopes[kind].items()},
        }
        for kind, tally in coverage.totals.items()
    }


def unchecked_record(core: Core) -> dict[str, Any]:
    """What a pass says nothing of."""
    return {
        "ignored_outputs": core.spec.ports.ignore,
        "protocol_waivers": [waiver.model_dump() for waiver in core.spec.protocol_waivers],
    }


def _core_record(core: CoreResults) -> dict[str, Any]:
    coverage = core.coverage
    return {
        "testplan": {feature.feature: core.status(feature) for feature in core.core.spec.testplan},
        "unplanned_tests": core.unplanned_tests,
        **unchecked_record(core.core),
        "coverage": coverage_record(coverage),
        "unused_waivers": [w.holes.pattern for w, uses in coverage.waiver_uses.items() if not uses],
    }


def _job_record(result: Result) -> dict[str, Any]:
    job = result.job
    return {
        "job": job.name,
        "core": job.design.core.name,
        "config": job.design.config,
        "sim": job.engine.simulator,
        "transport": job.engine.transport,
        "test": job.test,
        "seed": job.seed,
        "passed": result.passed,
        "failure": result.failure and str(result.failure),
        "compared": result.outcome.compared,
        "cycles": result.outcome.cycles,
        "seconds": round(result.seconds, 2),
        "figures": result.outcome.figures,
    }
