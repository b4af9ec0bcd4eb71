"""`h264dv decode`"""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.media.decode import Request, decode
from h264dv.media.golden_decode import decode_with_model
from h264dv.report import Report, terminal
from h264dv.report.decode import show_decoding, show_frames
from h264model.errors import InputError

_FOR_THE_RTL = ("core", "hdl", "cores", "source", "include", "define", "config", "param", "dump")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stream", type=Path, help="H.264, bare or in a container")
    parser.add_argument(
        "--model", action="store_true", help="the golden decoder alone, with no RTL"
    )
    parser.add_argument(
        "--yuv", type=options.output_file, metavar="F", help="the pictures, as I420 or as .y4m"
    )
    options.add_core(parser)
    options.add_parameters(parser)
    options.add_dump(parser)
    options.add_timeout(parser, "wall-time limit between two results")


def run(args: argparse.Namespace, out: Console) -> Report:
    if args.model:
        for name in _FOR_THE_RTL:
            if getattr(args, name):
                raise InputError(f"--{name} is for the RTL, and --model runs none")
        return show_frames(out, decode_with_model(args.stream, args.yuv, terminal.progress(out)))
    request = Request(
        stream=args.stream,
        cores=options.chosen_cores(args),
        parameters=options.chosen_parameters(args),
        dump=args.dump,
        yuv=args.yuv,
        timeout=args.timeout,
    )
    return show_decoding(out, decode(request, terminal.progress(out)))
