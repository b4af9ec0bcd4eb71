"""Plots the decoder's cycles for a macroblock against QP, and prints them as a table.

Usage: plot_vld_cycles.py OUT.png CLIP...
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib.figure import Figure

from h264model.stimulus.x264 import x264_baseline

QPS = (12, 16, 20, 24, 28, 32, 36, 40, 51)
FRAMES = 30
REAL_TIME_CYCLES = 490  # 1920x1088 at 30 frames a second and 120 MHz


def cycles_per_macroblock(clip: Path, qp: int) -> float:
    with tempfile.NamedTemporaryFile(suffix=".264") as stream:
        stream.write(x264_baseline(clip, qp, FRAMES))
        stream.flush()
        command = [sys.executable, "-m", "h264dv", "decode", stream.name, "--json"]
        done = subprocess.run(command, capture_output=True, check=True)
    return float(json.loads(done.stdout)["cycles_per_macroblock"])


def main(picture: Path, *clips: Path) -> None:
    figure = Figure(figsize=(7, 4), dpi=100, layout="constrained")
    axes = figure.subplots()
    print("| QP |", " | ".join(map(str, QPS)), "|")
    for clip in clips:
        cycles = [cycles_per_macroblock(clip, qp) for qp in QPS]
        print(f"| {clip.stem} |", " | ".join(f"{each:.0f}" for each in cycles), "|", flush=True)
        axes.plot(QPS, cycles, marker="o", label=clip.stem)
    axes.axhline(REAL_TIME_CYCLES, color="grey", linestyle="--", label="1080p30 at 120 MHz")
    axes.set(xlabel="QP", ylabel="cycles for a macroblock", xticks=QPS, ylim=(0, None))
    axes.legend(loc="center right")
    figure.savefig(picture)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
