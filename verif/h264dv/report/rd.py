"""A comparison of estimators: its tables, its plots and rd.json."""

import json
from pathlib import Path
from statistics import fmean

import numpy as np
from rich.console import Console

from h264dv.flow.host.paths import for_display, new_run_dir
from h264dv.media.rd import Comparison, Curves
from h264dv.report import Report, terminal
from h264dv.report.curves import rate_distortion, winners
from h264model.encoder.full_search import REACH
from h264model.encoder.quality import bjontegaard_deltas

RD_FORMAT = 1
_ALL_POSITIONS = "me-all"  # the estimator whose winners are counted


def show_comparison(out: Console, comparison: Comparison) -> Report:
    request, folder = comparison.request, new_run_dir("rd")
    report: Report = {
        "passed": True,
        "format": RD_FORMAT,
        "gop": request.gop,
        "qp": comparison.qps,
        "whole": request.whole or request.is_of_encoders,
        "mean_of_frames": request.is_of_encoders,
        "jm_search_range": REACH,
        "clips": [_clip_record(comparison, n, folder) for n in range(len(comparison.clips))],
    }
    names = list(comparison.curves[0])
    if len(names) > 1:
        for anchor in comparison.anchors:
            _show_deltas(out, report["clips"], anchor)
    if _ALL_POSITIONS in names:
        report |= _show_winners(out, comparison.curves, folder)
    (folder / "rd.json").write_text(json.dumps(report, indent=1))
    if request.is_of_encoders:
        out.print("Over all pictures, each at the same QP; the PSNR is the mean of the frames'")
    else:
        counted = "all pictures" if request.whole else "the pictures after the first"
        out.print(f"Over {counted}; jm searches {REACH} samples each way round its predictor")
    out.print(terminal.verdict(True, f"the curves and rd.json are in {for_display(folder)}"))
    return report


def _clip_record(comparison: Comparison, number: int, folder: Path) -> Report:
    clip, curves = comparison.clips[number], comparison.curves[number]
    picture = folder / f"curves-{number + 1}.png"
    picture.write_bytes(rate_distortion(clip.path.name, curves))
    return {
        "video": str(clip.path),
        "frames": clip.frames,
        "picture": str(picture),
        "estimators": {name: _entry(curves, name, comparison.anchors) for name in curves},
    }


def _entry(curves: Curves, name: str, anchors: list[str]) -> Report:
    deltas = {
        each: bjontegaard_deltas(curves[each], curves[name]) for each in anchors if each != name
    }
    return {
        "kilobit_rate": [point.kilobit_rate for point in curves[name]],
        "psnr_y": [point.psnr_y for point in curves[name]],
        "bd_psnr": {anchor: gain for anchor, (gain, _) in deltas.items()},
        "bd_rate": {anchor: rate for anchor, (_, rate) in deltas.items()},
    }


def _show_deltas(out: Console, clips: list[Report], anchor: str) -> None:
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


def _show_winners(out: Console, clips: list[Curves], folder: Path) -> Report:
    points = [point for curves in clips for point in curves[_ALL_POSITIONS]]
    counts = np.sum([point.winners for point in points if point.winners is not None], axis=0)
    picture = folder / "winners.png"
    picture.write_bytes(winners(counts))
    inner = counts[1:-1, 1:-1].sum() / counts.sum()
    out.print(f"Of all 49 positions, {inner:.1%} of the winners lie within half a sample")
    return {"winners": counts.tolist(), "within_half": inner, "winners_picture": str(picture)}
