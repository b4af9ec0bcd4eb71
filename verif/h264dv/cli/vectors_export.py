"""Turn a scored test, or your own clip or stream, into patterns for a tester."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rich.console import Console

from h264dv.cli import decode, estimate, options
from h264dv.flow.catalog import Core, require_known
from h264dv.flow.core_file import Pattern
from h264dv.flow.job import Job
from h264dv.flow.paths import build_dir, for_display, new_run_dir
from h264dv.flow.process import in_parallel, usable_cpus
from h264dv.flow.simulators import Engine
from h264dv.flow.toolchain import ensure_tool
from h264dv.report.terminal import progress_bar, table, verdict
from h264dv.tester.export import Exporter, ExportError
from h264dv.tester.formats import FORMATS
from h264dv.tester.profile import read_profile, shipped_profiles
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
    profile = args.profile or FORMATS[args.format].profile
    target = args.output or build_dir() / "vectors"
    if target.exists() and not target.is_dir():
        raise InputError(f"{target}: not a folder")
    exporter = Exporter(args.format, read_profile(profile, args.period), profile, target)
    wanted = [each for core in _cores(args) for each in _wanted(core, args)]
    for each in wanted:
        exporter.pinout(each.job)
    folder = new_run_dir("export")

    def export(each: _Wanted) -> list[options.Report] | str:
        on_progress = (lambda _: None) if each.source else None
        try:
            patterns = exporter.export(*each, folder / each.name, on_progress)
        except ExportError as error:
            return f"{each.name}: {error}"
        keys = {"core", "cycles", "outputs_compared"}
        return [{"file": str(p.path), **p.manifest.model_dump(include=keys)} for p in patterns]

    results = []
    with (
        progress_bar("tests", len(wanted)) as advance,
        in_parallel(export, wanted, usable_cpus()) as finished,
    ):
        for result in finished:
            results.append(result)
            advance(len(results))
    failures = sorted(each for each in results if isinstance(each, str))
    written = [pattern for each in results if not isinstance(each, str) for pattern in each]
    written.sort(key=lambda pattern: pattern["file"])
    rows = [
        (for_display(Path(p["file"])), p["cycles"], f"{p['outputs_compared']:.0%}") for p in written
    ]
    if rows:
        out.print(table(["pattern", "vectors", "outputs compared"], rows))
    out.print(verdict(not failures, "; ".join(failures) or f"all of it holds, and fits {profile}"))
    return {"passed": not failures, "patterns": written, "failures": failures}


def _cores(args: argparse.Namespace) -> list[Core]:
    for flags, needed in (("frames size weight", "video"), ("pictures", "stream")):
        for flag in flags.split():
            if getattr(args, flag) is not None and not getattr(args, needed):
                raise InputError(f"--{flag.replace('weight', 'lambda')} goes with --{needed}")
    cores = options.chosen_cores(args)
    if args.video and len(cores) > 1:
        raise InputError(f"{args.video}: name one core for it with --core")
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
        job = Job(design, engine, test, args.seed or 1, 1, settings, args.timeout)
        yield _Wanted(job, re.sub(r"\W+", "_", f"{core.name}_{source.stem[:40]}"), source)
        return
    if args.test:
        require_known("test", [args.test], core.tests, f"{core.name} has ")
    default = [Pattern(test=args.test or core.tests[0])]
    patterns = default if args.test else core.spec.vectors or default
    for number, pattern in enumerate(patterns):
        earlier = sum(each.test == pattern.test for each in patterns[:number])
        seed = pattern.seed if args.seed is None else args.seed
        job = Job(
            design, engine, pattern.test, seed, args.effort or pattern.effort, {}, args.timeout
        )
        yield _Wanted(job, f"{core.name}_{pattern.test}" + f"_{earlier + 1}" * bool(earlier))
