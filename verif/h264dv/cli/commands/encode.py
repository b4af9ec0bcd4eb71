"""`h264dv encode`"""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console

from h264dv.cli import options
from h264dv.media.clips import Video
from h264dv.report import Report, terminal
from h264model.errors import InputError

if TYPE_CHECKING:
    from h264model.enc import Settings

_OF_ENC = "keyint", "idr_at", "profile", "entropy", "interlaced", "slices", "bitrate", "buffer"
_COUNT = options.whole_number(1, 10**9)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("video", type=Path, help="y4m, raw .yuv, or anything that FFmpeg reads")
    parser.add_argument(
        "-o", "--output", type=options.output_file, required=True, metavar="F", help=".264 or .mp4"
    )
    coder = parser.add_mutually_exclusive_group()
    coder.add_argument("--core", choices=["enc"], help="the model of the hardware encoder")
    coder.add_argument("--me", metavar="E", help="jm (the default), me, fastme, or a variant")
    parser.add_argument(
        "--rtl", action="store_true", help="take the decisions from the simulated core"
    )
    parser.add_argument("--qp", type=options.whole_number(0, 51), metavar="Q", help="28 by default")
    options.add_clip(parser, least_frames=1, takes_intra=True)
    parser.add_argument(
        "--recon", type=options.output_file, metavar="F", help="the reconstruction, as I420"
    )
    parser.add_argument(
        "--hdl", type=Path, metavar="DIR", help="with --rtl: an edited copy of hdl/"
    )
    options.add_timeout(parser, "with --rtl: wall-time limit for a picture")
    parser.set_defaults(timeout=None)  # to tell whether it was given
    _add_settings(parser)


def _add_settings(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("with --core enc").add_argument
    add("--keyint", type=_COUNT, metavar="N", help="an IDR picture every N frames; else only one")
    add("--idr-at", type=_frames, action="extend", metavar="N,N", help="IDR frames, counted from 0")
    add("--profile", choices=["baseline", "main", "high"], help="high by default")
    add("--entropy", choices=["cabac", "cavlc"], help="cabac, if the profile has it")
    add("--interlaced", action="store_true", default=None, help="code field pictures")
    add("--slices", type=_COUNT, metavar="N", help="in a picture, of whole rows")
    add("--bitrate", type=_COUNT, metavar="KBIT_S", help="rate control, instead of --qp")
    add("--buffer", type=_COUNT, metavar="KBIT", help="the decoder's; one second by default")


def _frames(text: str) -> list[int]:
    return [options.whole_number(0, 10**9)(word) for word in text.split(",")]


def _settings(args: argparse.Namespace) -> "Settings | None":
    from h264model.enc import Settings

    given = {name: value for name in _OF_ENC if (value := getattr(args, name)) is not None}
    if args.core:
        return Settings(gop=args.gop or "ippp", qp=args.qp, **given)
    for name in given:
        raise InputError(f"--{name.replace('_', '-')}: only with --core enc")
    return None


def run(args: argparse.Namespace, out: Console) -> Report:
    from h264dv.media.encode import Encoded, Request, encode  # numba is slow to load
    from h264model.enc.settings import USUAL_QP

    request = Request(
        video=Video(args.video, args.size, args.frames, args.gop),
        output=args.output,
        reconstruction=args.recon,
        settings=_settings(args),
        estimator="jm" if args.me is None else args.me,
        qp=USUAL_QP if args.qp is None else args.qp,
        rtl=args.rtl,
        hdl=args.hdl,
        timeout=args.timeout,
    )
    encoded = encode(request, terminal.progress(out))
    if not isinstance(encoded, Encoded):
        return terminal.failed(out, encoded.failure, encoded.log)

    quality = "exact" if encoded.psnr_y is None else f"{encoded.psnr_y:.2f} dB luma PSNR"
    size = f"{encoded.bytes:,} bytes, {encoded.kilobit_rate:,} kbit/s"
    out.print(terminal.verdict(True, f"{request.output}: {size}, {quality}"))
    return {"passed": True, **asdict(encoded)}
