"""Run a clip through a motion estimator's RTL, scored against the model."""

import argparse
from pathlib import Path
from typing import Any

from rich.console import Console

from h264dv.cli import options, outputs
from h264dv.exchange import DUMP_FILE
from h264dv.flow.catalog import Core
from h264dv.flow.job import Job
from h264dv.flow.paths import copy_atomically, for_display, new_run_dir
from h264dv.flow.run import Result, run_job
from h264dv.flow.simulators import Engine
from h264dv.flow.toolchain import ensure_tool
from h264dv.plural import counted
from h264dv.report import terminal
from h264model.blocks import MB_SIZE
from h264model.errors import InputError
from h264model.video import MAX_SIDE, Clip, open_clip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("video", type=Path, help="y4m, raw .yuv, or anything that FFmpeg reads")
    options.add_core(parser, single=True)
    options.add_parameters(parser)
    add_clip_arguments(parser)
    parser.add_argument(
        "--dump", type=options.output_file, metavar="F", help="the RTL's output, as JSON Lines"
    )
    options.add_timeout(parser, "wall-time limit between two results")


def add_clip_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_clip(parser, least_frames=2)
    weight = options.whole_number(0, 65535)
    parser.add_argument(
        "--lambda", type=weight, dest="weight", metavar="L", help="of a vector's bits"
    )


def clip_settings(core: Core, args: argparse.Namespace) -> tuple[Clip, dict[str, Any]]:
    """The clip, checked, and the options that give it to the bench."""
    clip = open_clip(args.video, args.size, args.frames)
    check_clip(core, clip, args.weight)
    if args.gop == "ibpbp" and core.spec.limits.references < 2:
        raise InputError(f"--gop ibpbp: {core.name} takes no B pictures")
    return clip, {
        "video": outputs.pinned(args.video),
        "size": args.size,
        "frames": clip.frames,
        "lambda": args.weight,
        "gop": args.gop,
    }


def run(args: argparse.Namespace, out: Console) -> options.Report:
    (core,) = options.chosen_cores(args)
    test, design = options.command_test(core, "estimate"), options.chosen_design(core, args)
    clip, settings = clip_settings(core, args)
    if args.dump:
        outputs.check(args.dump, args.video, core)

    engine = Engine("verilator", ensure_tool("verilator"), "batch")
    job = Job(design, engine, test, seed=1, options=settings, wall_seconds=args.timeout)
    out.print(described(clip))
    total = (clip.frames - 1) * -(-clip.width // MB_SIZE) * -(-clip.height // MB_SIZE)
    with terminal.progress_bar("macroblocks", total) as advance:
        result = run_job(job, new_run_dir("estimate") / "job", advance)
    return _report(result, args.dump, out)


def described(clip: Clip) -> str:
    layout = f", read as {clip.assumed_layout}" if clip.assumed_layout else ""
    return f"{clip.path}: {clip.width}x{clip.height}, {counted(clip.frames, 'frame')}{layout}"


def require_motion(clip: Clip) -> None:
    if clip.frames < 2:
        raise InputError(f"{clip.path}: a single frame; motion estimation needs at least two")


def check_clip(core: Core, clip: Clip, weight: int | None = None) -> None:
    require_motion(clip)
    limits = core.spec.limits
    width, height = limits.width or MAX_SIDE, limits.height or MAX_SIDE
    if clip.width > width or clip.height > height:
        raise InputError(
            f"{clip.path}: a picture of {clip.width}x{clip.height} is past the limit of "
            f"{core.name}, {width}x{height}"
        )
    if weight and limits.weight == 0:
        raise InputError(f"--lambda {weight}: {core.name} has no vector cost")
    if weight and limits.weight and weight > limits.weight:
        raise InputError(f"--lambda {weight}: past the limit of {core.name}, {limits.weight}")


def _report(result: Result, dump_to: Path | None, out: Console) -> options.Report:
    from h264dv.report.pictures import (
        partitions,
        residual,
        vector_field,
    )  # matplotlib is slow to load

    report: options.Report = {"passed": result.passed, "macroblocks": 0, **result.outcome.figures}
    for key, name, draw in (
        ("picture", "vectors", vector_field),
        ("partitions_picture", "partitions", partitions),
        ("residual_picture", "residual", residual),
    ):
        if png := draw(result.folder):
            report[key] = str(picture := result.folder.parent / f"{name}.png")
            picture.write_bytes(png)
            out.print(f"Picture of the {name}: {for_display(picture)}")
    if (dump := result.folder / DUMP_FILE).exists():
        with dump.open("rb") as lines:
            report["macroblocks"] = sum(1 for _ in lines)
        if dump_to:
            copy_atomically(dump, dump_to)
        dump.unlink()  # gigabytes, for a film
    for note in report.get("notes", []):
        out.print(f"Note: {note}")

    if result.failure:
        out.print(terminal.verdict(False, f"{result.failure} (log: {for_display(result.log)})"))
        return report | {"failure": str(result.failure)}
    if not report["macroblocks"] or "cycles" not in report:
        raise InputError(f"{result.job.design.core.path}: the test gave no dump or no cycles")
    report["cycles_per_macroblock"] = round(report["cycles"] / report["macroblocks"], 1)
    if "bytes_read" in report:
        each = report["bytes_read"] / report["macroblocks"]
        out.print(f"Bytes read: {report['bytes_read']:,}, or {each:,.0f} a macroblock")
    if "hit_ratio" in report:
        out.print(
            "Shared memory: {hit_ratio:.1%} hits ({hits:,}; {misses:,} misses)".format_map(report)
        )
    if "psnr_y" in report:
        psnr = "exact" if report["psnr_y"] is None else f"{report['psnr_y']} dB luma PSNR"
        out.print(f"Prediction: {psnr}")
    matching, cycles = terminal.matching(report["macroblocks"]), report["cycles_per_macroblock"]
    out.print(terminal.verdict(True, f"{matching}, in {cycles:,} cycles each"))
    return report
