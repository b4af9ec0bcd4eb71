"""`h264dv vectors export`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.media.clips import Video
from h264dv.report import Report, terminal
from h264dv.report.vectors.export import show_export
from h264dv.tester.formats import FORMATS
from h264dv.tester.profile import shipped_profiles
from h264dv.tester.sessions.export import Request, export_patterns
from h264dv.tester.sessions.stimulus import Stimulus
from h264model.errors import InputError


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
    parser.add_argument("--seed", type=options.seed, metavar="N")
    count = options.whole_number(1, 10**9)
    parser.add_argument("--effort", type=count, metavar="N", help="a factor for a test's length")
    parser.add_argument("--pictures", type=count, metavar="N", help="only the stream's first N")
    options.add_clip(parser, least_frames=2)
    options.add_lambda(parser)
    options.add_timeout(parser, "wall-time limit of a test, or between two results of your file")


def run(args: argparse.Namespace, out: Console) -> Report:
    _check_usage(args)
    stimulus = Stimulus(
        test=args.test,
        video=args.video and Video(args.video, args.size, args.frames, args.gop, args.weight),
        stream=args.stream,
        pictures=args.pictures,
        seed=args.seed,
        effort=args.effort,
        timeout=args.timeout,
    )
    request = Request(
        cores=options.chosen_cores(args),
        parameters=options.chosen_parameters(args),
        stimulus=stimulus,
        format=args.format,
        profile=FORMATS[args.format].profile if args.profile is None else args.profile,
        period=args.period,
        output=args.output,
    )
    return show_export(out, export_patterns(request, terminal.progress(out)), request.profile)


def _check_usage(args: argparse.Namespace) -> None:
    if args.effort and (args.video or args.stream):
        raise InputError("--effort goes with a test; --frames or --pictures set your file's length")
    of_a_video = {"frames": args.frames, "size": args.size, "lambda": args.weight, "gop": args.gop}
    for flag, value in of_a_video.items():
        if value is not None and not args.video:
            raise InputError(f"--{flag} goes with --video")
    if args.pictures and not args.stream:
        raise InputError("--pictures goes with --stream")
