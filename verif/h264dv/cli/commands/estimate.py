"""`h264dv estimate`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.media.clips import Video
from h264dv.media.estimate import Request, estimate
from h264dv.report import Report, terminal
from h264dv.report.estimate import show_estimate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("video", type=Path, help="y4m, raw .yuv, or anything that FFmpeg reads")
    options.add_core(parser, single=True)
    options.add_parameters(parser)
    options.add_clip(parser, least_frames=2)
    options.add_lambda(parser)
    options.add_dump(parser)
    options.add_timeout(parser, "wall-time limit between two results")


def run(args: argparse.Namespace, out: Console) -> Report:
    request = Request(
        video=Video(args.video, args.size, args.frames, args.gop, args.weight),
        cores=options.chosen_cores(args),
        parameters=options.chosen_parameters(args),
        dump=args.dump,
        timeout=args.timeout,
    )
    return show_estimate(out, estimate(request, terminal.progress(out)))
