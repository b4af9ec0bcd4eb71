"""Encode a clip as H.264, with the decisions of an estimator's model or of its RTL."""

import argparse
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console

from h264dv.cli import estimate, options, outputs
from h264dv.flow.catalog import Core, load_cores, require_known
from h264dv.flow.design import elaborate
from h264dv.flow.job import WALL_SECONDS, Job
from h264dv.flow.paths import copy_atomically, for_display, new_run_dir
from h264dv.flow.run import run_job
from h264dv.flow.simulators import Engine
from h264dv.flow.toolchain import ensure_tool
from h264dv.report import terminal
from h264model.errors import InputError
from h264model.video import Clip, open_clip

if TYPE_CHECKING:  # numba is slow to load, so the encoder is imported only when it is needed
    from h264model.encoder import Encoder
    from h264model.encoder.estimators import Variant

_MP4 = {".mp4", ".m4v"}
_OTHER_FORMATS = {".mkv", ".mov", ".avi", ".webm", ".ts", ".flv", ".y4m", ".yuv", ".gif", ".mpg"}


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


def chosen_variant(name: str, gop: str | None) -> "Variant":
    from h264model.encoder import ESTIMATORS

    require_known("estimator", [name], ESTIMATORS)
    if gop == "ibpbp" and not ESTIMATORS[name].takes_b:
        raise InputError(f"--gop ibpbp: {name} takes no B pictures")
    return ESTIMATORS[name]


def run(args: argparse.Namespace, out: Console) -> options.Report:
    from h264model.encoder import Encoder
    from h264model.encoder.output import Recording

    variant = chosen_variant(args.me, args.gop)
    if args.rtl and not variant.core:
        raise InputError(f"--rtl: {args.me} is only a model; try me or fastme")
    for flag in ("hdl", "timeout"):
        if getattr(args, flag) and not args.rtl:
            raise InputError(f"--{flag}: the model runs without a simulator; add --rtl")
    clip = open_clip(args.video, args.size, args.frames)
    if clip.look_change:
        raise InputError(f"{clip.path}: {clip.look_change}; stop before that with --frames")
    encoder = Encoder.for_clip(clip, args.qp, args.gop == "ibpbp")
    job = _job(clip, variant, args) if args.rtl else None
    _check_outputs(args, job.design.core if job else None)
    out.print(estimate.described(clip))
    if encoder.size != (clip.width, clip.height):
        out.print("Note: 4:2:0 has even sides, so the stream is {}x{}".format(*encoder.size))
    if clip.rate and abs(encoder.rate / clip.rate - 1) > 0.01:
        out.print(f"Note: {clip.rate} frames a second is past the limits; taking {encoder.rate}")
    if encoder.times and args.output.suffix.lower() not in _MP4:
        out.print("Note: the frame rate varies; a bare stream has its mean, and .mp4 each time")

    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        with terminal.progress_bar("pictures", clip.frames) as advance:
            if job:
                result = run_job(job, new_run_dir("encode") / "job", advance)
                if result.failure:
                    out.print(
                        terminal.verdict(
                            False, f"{result.failure} (log: {for_display(result.log)})"
                        )
                    )
                    return {"passed": False, "failure": str(result.failure)}
                folder, figures = result.folder, result.outcome.figures
            else:
                recording = Recording(encoder, folder := Path(name), bool(args.recon))
                for coded in encoder.encode(clip.pictures(), variant.make()):
                    advance(recording.add(coded))
                figures = recording.finish()
        size = _deliver(folder, figures["order"], encoder, args)
    report = {"passed": True, "bytes": size, "frames": clip.frames, "size": list(encoder.size)}
    report |= {"kilobit_rate": round(8 * size * float(encoder.rate) / clip.frames / 1000, 1)}
    report |= {key: figures[key] for key in ("psnr_y", "level")}
    _show(report, args, out)
    return report


def _check_outputs(args: argparse.Namespace, core: Core | None) -> None:
    for path in filter(None, (args.output, args.recon)):
        outputs.check(path, args.video, core)
        if path.exists() and not path.is_char_device() and _is_standard_output(path):
            raise InputError(f"{path}: carries the messages; name a file or a named pipe")
    if args.recon and args.recon.suffix.lower() in (_OTHER_FORMATS | _MP4) - {".yuv"}:
        raise InputError(f"{args.recon}: the reconstruction is bare I420; name it .yuv")
    if args.output.suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{args.output}: only Annex B (.264) and MP4 (.mp4) can be written")
    if args.recon and args.recon.resolve() == args.output.resolve():
        raise InputError(f"{args.recon}: is both the stream and the reconstruction")


def _is_standard_output(path: Path) -> bool:
    return any(os.path.samestat(path.stat(), os.fstat(descriptor)) for descriptor in (1, 2))


def _job(clip: Clip, variant: "Variant", args: argparse.Namespace) -> Job:
    from h264model.motion.fractional import packed

    (core,) = load_cores([str(variant.core)], args.hdl)
    estimate.check_clip(core, clip)
    table = {"Positions": f"168'h{packed(variant.positions):x}"} if variant.positions else {}
    parameters: dict[str, int | str] = {**table, **({"Steered": 1} if variant.steered else {})}
    settings = {"video": outputs.pinned(args.video), "size": args.size, "frames": clip.frames}
    settings |= {"qp": args.qp, "with_b": args.gop == "ibpbp", "reconstruction": bool(args.recon)}
    engine = Engine("verilator", ensure_tool("verilator"), "batch")
    test = options.command_test(core, "encode")
    design = elaborate(core, "default", parameters)
    return Job(design, engine, test, 1, 1, settings, args.timeout or WALL_SECONDS)


def _deliver(folder: Path, order: list[int], encoder: "Encoder", args: argparse.Namespace) -> int:
    """Returns the bytes of the output."""
    from h264model.encoder.output import RECONSTRUCTION_FILE, STREAM_FILE, to_mp4

    stream = folder / STREAM_FILE
    if args.output.suffix.lower() in _MP4:
        to_mp4(stream, order, encoder, stream := stream.with_suffix(".mp4"))
    if args.recon:
        copy_atomically(folder / RECONSTRUCTION_FILE, args.recon)
        (folder / RECONSTRUCTION_FILE).unlink()  # gigabytes, for a film
    try:
        copy_atomically(stream, args.output)
    except BaseException:
        if args.recon and args.recon.is_file():
            args.recon.resolve().unlink()  # it would pass for that of an older stream
        raise
    return stream.stat().st_size


def _show(report: options.Report, args: argparse.Namespace, out: Console) -> None:
    if report["level"] is None:
        out.print(
            "Note: no level allows this frame rate or bit rate; the stream claims the highest"
        )
    quality = "exact" if report["psnr_y"] is None else f"{report['psnr_y']:.2f} dB luma PSNR"
    detail = (
        f"{args.output}: {report['bytes']:,} bytes, {report['kilobit_rate']:,} kbit/s, {quality}"
    )
    out.print(terminal.verdict(True, detail))
