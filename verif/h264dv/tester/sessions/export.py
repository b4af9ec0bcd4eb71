"""Exports the chosen cores' patterns. A core's set is put in place only if it is whole."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from h264dv.flow.cores.choice import CoreChoice, ParameterChoice
from h264dv.flow.host.paths import build_dir, for_display, new_run_dir
from h264dv.flow.host.process import in_parallel, usable_cpus
from h264dv.flow.regress.revision import Revision
from h264dv.progress import Progress
from h264dv.tester.export import Exporter, ExportError, remove_patterns
from h264dv.tester.manifest import FormatName
from h264dv.tester.pattern import Pattern
from h264dv.tester.profile import check_pins, read_profile
from h264dv.tester.publish import Destination
from h264dv.tester.sessions.stimulus import Stimulus, Wanted
from h264model.errors import InputError


@dataclass(frozen=True)
class Request:
    cores: CoreChoice
    parameters: ParameterChoice
    stimulus: Stimulus
    format: FormatName
    profile: str  # a file, or the name of one of ours
    period: float | None
    output: Path | None


@dataclass(frozen=True)
class Export:
    patterns: list[Pattern]  # in their place
    failed: dict[str, str]  # by name: why that pattern does not hold


def export_patterns(request: Request, progress: Progress) -> Export:
    stimulus, profile = request.stimulus, read_profile(request.profile, request.period)
    exporter = Exporter(request.format, profile, request.profile, progress.say)
    cores = stimulus.cores(request.cores)
    others = [file for file in (stimulus.source, Path(request.profile)) if file and file.is_file()]
    revision = Revision(cores, others)
    inputs = [*(file for core in cores for file in core.files), *others]
    destination = Destination(request.output or build_dir() / "vectors", request.format, inputs)
    wanted = [each for core in cores for each in stimulus.wanted(request.parameters.design(core))]
    _check(request, wanted, exporter, destination)

    folder, written = new_run_dir("export"), []
    try:
        made, failed = _export_all(exporter, wanted, folder, progress)
        revision.confirm()
        # A part of a core's set, beside the rest of an older one, would look like a whole.
        short = {each.job.design.core.name for each in wanted if each.name in failed}
        for name in (each.name for each in wanted if each.job.design.core.name not in short):
            placed, removed = destination.publish(name, made[name])
            written += placed
            for file in removed:
                progress.say(f"Removed {for_display(file)}, of an earlier export under this name")
    finally:
        for each in wanted:
            remove_patterns(folder / each.name)
    return Export(written, failed)


def _check(
    request: Request, wanted: list[Wanted], exporter: Exporter, destination: Destination
) -> None:
    """Refuses names and pins that will not do, before any job runs."""
    for name, count in Counter(each.name for each in wanted).items():
        if count > 1:
            raise InputError(f"{name} would be the name of two patterns; rename a test or a core")
        destination.check(name)
    designs, all_cores = [each.job.design for each in wanted], replace(request.cores, names=())
    check_pins(exporter.profile, request.profile, designs, all_cores.load)
    for each in wanted:
        exporter.pinout(each.job)


def _export_all(
    exporter: Exporter, wanted: list[Wanted], folder: Path, progress: Progress
) -> tuple[dict[str, list[Pattern]], dict[str, str]]:
    """By name: the patterns that hold, and why the others do not."""
    made, failed = {}, {}

    def export(each: Wanted) -> None:
        on_progress = (lambda _: None) if each.source else None
        try:
            made[each.name] = exporter.export(*each, folder / each.name, on_progress)
        except ExportError as error:
            failed[each.name] = str(error)

    with (
        progress.bar("tests", len(wanted)) as advance,
        in_parallel(export, wanted, usable_cpus()) as finished,
    ):
        for count, _ in enumerate(finished, 1):
            advance(count)
    return made, failed
