"""Compare estimators by their rate-distortion curves, against an anchor."""

import argparse
import json
from collections import defaultdict
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from rich.console import Console

from h264dv.cli import encode, estimate, options
from h264dv.flow.paths import for_display, new_run_dir
from h264dv.report import terminal
from h264model.errors import InputError
from h264model.video import Clip, open_clip

if TYPE_CHECKING:
    from h264model.encoder.quality import Point

RD_FORMAT = 1
_USUAL_QPS = 24, 28, 32, 36

Curves = dict[tuple[int, str], list["Point"]]  # by the clip's number and the estimator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("videos", type=Path, nargs="+", metavar="VIDEO")
    options.add_list(parser, "--me", "an estimator, or x264; by default me and fastme", "E")
    options.add_list(parser, "--anchor", "what they are compared with; by default jm", "E")
    options.add_list(parser, "--qp", "at least four; by default 24, 28, 32 and 36", "Q")
    options.add_clip(parser, least_frames=2)
    parser.add_argument("--whole", action="store_true", help="count the I picture too")
    options.add_jobs(parser)


def run(args: argparse.Namespace, out: Console) -> options.Report:
    from h264dv.report.curves import rate_distortion, winners  # matplotlib is slow to load
    from h264model.encoder.full_search import REACH

    anchors, qps = list(dict.fromkeys(args.anchor or ["jm"])), _qps(args.qp)
    usual = ["fastme"] if args.gop == "ibpbp" else ["me", "fastme"]
    names = list(dict.fromkeys([*anchors, *(args.me or usual)]))
    clips = _checked_clips(names, args)
    curves, folder = _measure(clips, names, qps, args), new_run_dir("rd")

    report: options.Report = {
        "passed": True,
        "format": RD_FORMAT,
        "gop": args.gop or "ippp",
        "qp": qps,
    }
    report |= {"whole": args.whole, "jm_search_range": REACH, "clips": []}
    for number, clip in enumerate(clips):
        own = {name: curves[number, name] for name in names}
        (picture := folder / f"curves-{number + 1}.png").write_bytes(
            rate_distortion(clip.path.name, own)
        )
        entry = {"video": str(clip.path), "frames": clip.frames, "picture": str(picture)}
        report["clips"].append(entry | {"estimators": {n: _entry(own, n, anchors) for n in names}})
    for anchor in anchors if len(names) > 1 else []:
        _show(report["clips"], anchor, out)
    if "me-all" in names:
        counts = sum(
            p.winners
            for n in range(len(clips))
            for p in curves[n, "me-all"]
            if p.winners is not None
        )
        assert not isinstance(counts, int)
        (picture := folder / "winners.png").write_bytes(winners(counts))
        inner = counts[1:-1, 1:-1].sum() / counts.sum()
        report |= {
            "winners": counts.tolist(),
            "within_half": inner,
            "winners_picture": str(picture),
        }
        out.print(f"Of all 49 positions, {inner:.1%} of the winners lie within half a sample")
    (folder / "rd.json").write_text(json.dumps(report, indent=1))
    counted = "all pictures" if args.whole else "the pictures after the first"
    out.print(f"Over {counted}; jm searches {REACH} samples each way round its predictor")
    out.print(terminal.verdict(True, f"the curves and rd.json are in {for_display(folder)}"))
    return report


def _qps(words: list[str]) -> list[int]:
    try:
        qps = sorted(set(map(options.whole_number(0, 51), words)) or _USUAL_QPS)
    except argparse.ArgumentTypeError as error:
        raise InputError(f"--qp: {error}") from None
    if len(qps) < len(_USUAL_QPS):
        raise InputError("--qp: a curve needs at least four different QPs")
    return qps


def _checked_clips(names: list[str], args: argparse.Namespace) -> list[Clip]:
    from h264model.encoder import Encoder
    from h264model.encoder.quality import X264

    for name in names:
        if name != X264:
            encode.chosen_variant(name, args.gop)
        elif args.gop == "ibpbp":
            raise InputError("--gop ibpbp: x264 is run as Baseline, which has no B pictures")
        elif 0 in _qps(args.qp):
            raise InputError("--qp: at 0 x264 turns lossless, which is not Baseline")
    clips = [open_clip(path, args.size, args.frames) for path in args.videos]
    for clip in clips:
        estimate.require_motion(clip)
        Encoder.for_clip(clip, 0)
    return clips


def _measure(
    clips: list[Clip], names: list[str], qps: list[int], args: argparse.Namespace
) -> Curves:
    from h264dv.flow.workers import in_processes
    from h264model.encoder.quality import measure_file

    wanted = list(product(range(len(clips)), names, qps))
    calls = [
        (
            clips[number].path,
            args.size,
            args.frames,
            name,
            qp,
            args.gop == "ibpbp",
            int(not args.whole),
        )
        for number, name, qp in wanted
    ]
    curves: Curves = defaultdict(list)
    with (
        terminal.progress_bar("points", len(wanted)) as advance,
        in_processes(measure_file, calls, options.chosen_jobs(args)) as points,
    ):
        for done, ((number, name, _), point) in enumerate(
            zip(wanted, points, strict=True), start=1
        ):
            curves[number, name].append(point)
            advance(done)
    return curves


def _entry(curves: dict[str, list["Point"]], name: str, anchors: list[str]) -> dict[str, Any]:
    from h264model.encoder.quality import bjontegaard_deltas

    deltas = {
        each: bjontegaard_deltas(curves[each], curves[name]) for each in anchors if each != name
    }
    return {
        "kilobit_rate": [point.kilobit_rate for point in curves[name]],
        "psnr_y": [point.psnr_y for point in curves[name]],
        "bd_psnr": {anchor: gain for anchor, (gain, _) in deltas.items()},
        "bd_rate": {anchor: rate for anchor, (_, rate) in deltas.items()},
    }


def _show(clips: list[dict[str, Any]], anchor: str, out: Console) -> None:
    def cell(pairs: list[tuple[float | None, float | None]]) -> str:
        known = [(gain, rate) for gain, rate in pairs if gain is not None and rate is not None]
        if len(known) < len(pairs):
            return "-"
        return "{:+.3f} dB {:+.1f}%".format(*map(fmean, zip(*known, strict=True)))

    rows = []
    for name in (each for each in clips[0]["estimators"] if each != anchor):
        entries = [clip["estimators"][name] for clip in clips]
        pairs = [(each["bd_psnr"][anchor], each["bd_rate"][anchor]) for each in entries]
        rows.append([name, *(cell([pair]) for pair in pairs), cell(pairs)])
    names = [Path(clip["video"]).stem for clip in clips]
    out.print(f"BD-PSNR and BD-rate against {anchor}; a dash where the curves are flat or apart")
    out.print(terminal.table(["estimator", *names, "mean"], rows))
