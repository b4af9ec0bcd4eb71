"""`h264dv encode`"""

import argparse
from dataclasses import asdict
from pathlib import Path

from rich.console import Console

from h264dv.cli import options
from h264dv.media.clips import Video
from h264dv.report import Report, terminal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("video", type=Path, help="y4m, raw .yuv, or anything that FFmpeg reads")
    parser.add_argument(
        "-o", "--output", type=options.output_file, required=True, metavar="F", help=".264 or .mp4"
    )
    parser.add_argument(
        "--me", default="jm", metavar="E", help="jm (the default), me, fastme, or a variant"
    )
    parser.add_argument(
        "--rtl", action="store_true", help="take the decisions from the simulated core"
    )
    parser.add_argument(
        "--qp", type=options.whole_number(0, 51), default=28, metavar="Q", help="28 by default"
    )
    options.add_clip(parser, least_frames=1)
    parser.add_argument(
        "--recon", type=options.output_file, metavar="F", help="the reconstruction, as I420"
    )
    parser.add_argument(
        "--hdl", type=Path, metavar="DIR", help="with --rtl: an edited copy of hdl/"
    )
    options.add_timeout(parser, "with --rtl: wall-time limit for a picture")
    parser.set_defaults(timeout=None)  # to tell whether it was given


def run(args: argparse.Namespace, out: Console) -> Report:
    from h264dv.media.encode import Encoded, Request, encode  # numba is slow to load

    request = Request(
        video=Video(args.video, args.size, args.frames, args.gop),
        output=args.output,
        reconstruction=args.recon,
        estimator=args.me,
        qp=args.qp,
        rtl=args.rtl,
        hdl=args.hdl,
        timeout=args.timeout,
    )
    encoded = encode(request, terminal.progress(out))
    if not isinstance(encoded, Encoded):
        return terminal.failed(out, encoded.failure, encoded.log)

    if encoded.level is None:
        out.print(
            "Note: no level allows this frame rate or bit rate; the stream claims the highest"
        )
    quality = "exact" if encoded.psnr_y is None else f"{encoded.psnr_y:.2f} dB luma PSNR"
    size = f"{encoded.bytes:,} bytes, {encoded.kilobit_rate:,} kbit/s"
    out.print(terminal.verdict(True, f"{request.output}: {size}, {quality}"))
    return {"passed": True, **asdict(encoded)}
