"""Turn a scored test, or your own clip or stream, into patterns for a tester."""

import argparse
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rich.console import Console

from h264dv.cli import decode, estimate, options
from h264dv.flow import core_file
from h264dv.flow.catalog import Core, load_cores, require_known
from h264dv.flow.job import Job
from h264dv.flow.paths import build_dir, for_display, new_run_dir
from h264dv.flow.process import in_parallel, usable_cpus
from h264dv.flow.revision import Revision
from h264dv.flow.simulators import Engine
from h264dv.flow.toolchain import ensure_tool
from h264dv.report.terminal import progress_bar, table, verdict
from h264dv.tester.export import Exporter, ExportError, remove_patterns
from h264dv.tester.formats import FORMATS
from h264dv.tester.pattern import Pattern
from h264dv.tester.profile import check_pins, read_profile, shipped_profiles
from h264dv.tester.publish import Destination
from h264model.errors import InputError


class _Wanted(NamedTuple):
    job: Job
    name: str
    source: Path | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    options.add_parameters(parser)
    parser.add_argument("--format", choices=FORMATS, default="stil", help="default: %(default)s")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="default: build/vectors")
    parser.add_argument(
        "--profile", metavar="P", help=f"a file, or {', '.join(shipped_profiles())}"
    )
    options.add_period(parser, "instead of the profile's")
    stimulus = parser.add_mutually_exclusive_group()
    stimulus.add_argument("--test", metavar="T", help="instead of the core's signed-off set")
    stimulus.add_argument("--video", type=Path, metavar="F", help="your clip, for an estimator")
    stimulus.add_argument("--stream", type=Path, metavar="F", help="your stream, for a decoder")
    parser.add_argument("--seed", type=options.whole_number(0, options.LARGEST_SEED), metavar="N")
    count = options.whole_number(1, 10**9)
    parser.add_argument("--effort", type=count, metavar="N", help="a factor for a test's length")
    parser.add_argument("--pictures", type=count, metavar="N", help="only the stream's first N")
    estimate.add_clip_arguments(parser)
    options.add_timeout(parser, "wall-time limit of a test, or between two results of your file")


def run(args: argparse.Namespace, out: Console) -> options.Report:
    profile = FORMATS[args.format].profile if args.profile is None else args.profile
    exporter = Exporter(args.format, read_profile(profile, args.period), profile, out.print)
    cores = _cores(args)
    others = [file for file in (args.video, args.stream, Path(profile)) if file and file.is_file()]
    revision = Revision(cores, others)
    inputs = [*(file for core in cores for file in core.files), *others]
    destination = Destination(args.output or build_dir() / "vectors", args.format, inputs)
    wanted = [each for core in cores for each in _wanted(core, args)]
    for name, count in Counter(each.name for each in wanted).items():
        if count > 1:
            raise InputError(f"{name} would be the name of two patterns; rename a test or a core")
        destination.check(name)
    designs = [each.job.design for each in wanted]
    check_pins(exporter.profile, profile, designs, lambda: load_cores((), args.hdl, args.cores))
    for each in wanted:
        exporter.pinout(each.job)

    folder, written = new_run_dir("export"), list[options.Report]()
    try:
        made, failed = _export_all(exporter, wanted, folder)
        revision.confirm()
        # A part of a core's set, beside the rest of an older one, would look like a whole.
        short = {each.job.design.core.name for each in wanted if each.name in failed}
        for name in (each.name for each in wanted if each.job.design.core.name not in short):
            placed, removed = destination.publish(name, made[name])
            written += map(_described, placed)
            for file in removed:
                out.print(f"Removed {for_display(file)}, of an earlier export under this name")
    finally:
        for each in wanted:
            remove_patterns(folder / each.name)

    failures = [f"{name}: {cause}" for name, cause in sorted(failed.items())]
    written.sort(key=lambda pattern: pattern["file"])
    rows = [
        (for_display(Path(p["file"])), p["cycles"], f"{p['outputs_compared']:.0%}") for p in written
    ]
    if rows:
        out.print(table(["pattern", "vectors", "outputs compared"], rows))
    out.print(verdict(not failures, "; ".join(failures) or f"all of it holds, and fits {profile}"))
    return {"passed": not failures, "patterns": written, "failures": failures}


def _export_all(
    exporter: Exporter, wanted: list[_Wanted], folder: Path
) -> tuple[dict[str, list[Pattern]], dict[str, str]]:
    """By name: the patterns that hold, and why the others do not."""
    made, failed = {}, {}

    def export(each: _Wanted) -> None:
        on_progress = (lambda _: None) if each.source else None
        try:
            made[each.name] = exporter.export(*each, folder / each.name, on_progress)
        except ExportError as error:
            failed[each.name] = str(error)

    with (
        progress_bar("tests", len(wanted)) as advance,
        in_parallel(export, wanted, usable_cpus()) as finished,
    ):
        for count, _ in enumerate(finished, 1):
            advance(count)
    return made, failed


def _described(pattern: Pattern) -> options.Report:
    keys = {"core", "cycles", "outputs_compared"}
    return {"file": str(pattern.path), **pattern.manifest.model_dump(include=keys)}


def _cores(args: argparse.Namespace) -> list[Core]:
    if args.effort and (args.video or args.stream):
        raise InputError("--effort goes with a test; --frames or --pictures set your file's length")
    for flags, needed in (("frames size weight gop", "video"), ("pictures", "stream")):
        for flag in flags.split():
            if getattr(args, flag) is not None and not getattr(args, needed):
                raise InputError(f"--{flag.replace('weight', 'lambda')} goes with --{needed}")
    cores = options.chosen_cores(args)
    if len(cores) > 1 and (args.video or (args.stream and args.core)):
        raise InputError(f"{args.video or args.stream}: name one core for it with --core")
    return [decode.decoder_among(cores)] if args.stream else cores


def _wanted(core: Core, args: argparse.Namespace) -> Iterator[_Wanted]:
    design = options.chosen_design(core, args)
    engine = Engine("verilator", ensure_tool("verilator"), "batch")
    if source := args.video or args.stream:
        test = options.command_test(core, "estimate" if args.video else "decode")
        if args.video:
            settings = estimate.clip_settings(core, args)[1]
        else:
            decode.stream_bytes(source)
            settings = {
                "stream": str(source.absolute()),
                "pictures": args.pictures,
                "measure": True,
            }
        seed = 1 if args.seed is None else args.seed
        job = Job(design, engine, test, seed, 1, settings, args.timeout)
        yield _Wanted(job, re.sub(r"\W+", "_", f"{core.name}_{source.stem[:40]}"), source)
        return
    if args.test is not None:
        require_known("test", [args.test], core.tests, f"{core.name} has ")
    default = [core_file.Pattern(test=args.test or core.tests[0])]
    patterns = default if args.test else core.spec.vectors or default
    for number, pattern in enumerate(patterns):
        earlier = sum(each.test == pattern.test for each in patterns[:number])
        seed = pattern.seed if args.seed is None else args.seed
        job = Job(
            design, engine, pattern.test, seed, args.effort or pattern.effort, {}, args.timeout
        )
        yield _Wanted(job, f"{core.name}_{pattern.test}" + f"_{earlier + 1}" * bool(earlier))
