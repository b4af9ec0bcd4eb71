"""`h264dv rd`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.report import Report, terminal
from h264model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("videos", type=Path, nargs="+", metavar="VIDEO")
    parser.add_argument(
        "--core", choices=["enc"], help="the hardware encoder beside x264's presets"
    )
    options.add_list(
        parser, "--me", "an estimator, x264 or x264-PRESET; by default me and fastme", "E"
    )
    options.add_list(
        parser, "--anchor", "what they are compared with: jm, or for enc x264-veryfast", "E"
    )
    options.add_list(parser, "--qp", "at least four; by default 24, 28, 32 and 36", "Q")
    options.add_clip(parser, least_frames=2, takes_intra=True)
    parser.add_argument("--whole", action="store_true", help="count the I picture too")
    options.add_jobs(parser)


def run(args: argparse.Namespace, out: Console) -> Report:
    from h264dv.media.rd import Request, compare  # numba is slow to load
    from h264dv.report.rd import show_comparison

    try:
        qps = [options.whole_number(0, 51)(word) for word in args.qp]
    except argparse.ArgumentTypeError as error:
        raise InputError(f"--qp: {error}") from None
    request = Request(
        videos=args.videos,
        size=args.size,
        frames=args.frames,
        gop=args.gop or "ippp",
        core=args.core,
        estimators=args.me,
        anchors=args.anchor,
        qps=qps,
        whole=args.whole,
    )
    return show_comparison(out, compare(request, options.chosen_jobs(args), terminal.progress(out)))
