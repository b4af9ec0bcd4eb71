"""Pictures of what the RTL put out."""

import io
import json
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from h264dv.exchange import COSTS_FILE, DUMP_FILE, PICTURE_FILE
from h264model.blocks import MB_SIZE

_MOST_ARROWS_ACROSS = 64


def vector_field(folder: Path) -> bytes | None:
    """A PNG of the first predicted frame of a job's dump, or None if the job has none."""
    if not ((folder / PICTURE_FILE).exists() and (folder / DUMP_FILE).exists()):
        return None
    luma = np.load(folder / PICTURE_FILE)
    height, width = luma.shape
    arrows = np.array(list(_arrows(folder / DUMP_FILE, width)), float)
    if not len(arrows):
        return None
    x, y, dx, dy, error = arrows.T

    across = min(max(7.0, width / 110), 20.0)
    down = min(max(2.5, (across - 1.6) * height / width + 1), 14.0)
    figure = Figure(figsize=(across, down), dpi=110, layout="constrained")
    axes = figure.subplots()
    axes.imshow(luma, cmap="gray", vmin=0, vmax=340)  # dimmed, for the arrows' sake
    colours: dict[str, Any] = {"cmap": "cool", "clim": (0, max(1.0, np.percentile(error, 98)))}
    dots = axes.scatter(x, y, c=error, s=5, linewidths=0, **colours)
    moving = (dx != 0) | (dy != 0)
    if moving.any():
        parts = (each[moving] for each in (x, y, dx, dy, error))
        axes.quiver(*parts, angles="xy", scale_units="xy", scale=1, width=0.02 / across, **colours)
    axes.set(xlim=(-0.5, width - 0.5), ylim=(height - 0.5, -0.5))
    axes.set_title("Frame 1: the RTL's vectors into frame 0, to scale", fontsize=10)
    figure.colorbar(dots, label="SAD per sample", shrink=0.8)
    return _png(figure)


def decoding_costs(folder: Path) -> bytes:
    """A PNG of a decoder's clocks and bits, by part of the syntax and by place in the picture."""
    figure = Figure(figsize=(11, 7), dpi=100, layout="constrained")
    with np.load(folder / COSTS_FILE) as costs:
        rows = figure.subplots(2, 2), ("clocks", "bits"), costs["parts"], costs["maps"]
        for (bars, picture), unit, parts, places in zip(*rows, strict=True):
            bars.bar_label(bars.barh(costs["names"][::-1], parts[::-1]), fmt=" %.1f")
            bars.margins(x=0.12)
            bars.set_title(f"{parts.sum():.1f} {unit} a macroblock")
            figure.colorbar(picture.imshow(places, cmap="magma", vmin=0), label=unit, shrink=0.8)
            picture.set_title("Mean for each macroblock of the picture")
    return _png(figure)


def _png(figure: Figure) -> bytes:
    png = io.BytesIO()
    figure.savefig(png, format="png")
    return png.getvalue()


def _arrows(dump: Path, width: int) -> Iterator[tuple[float, ...]]:
    """Where a core lists all 41 blocks, one size is drawn: 8x8 if there is room."""
    side = 8 if width <= 8 * _MOST_ARROWS_ACROSS else MB_SIZE
    with dump.open() as lines:
        whole_lines = (json.loads(line) for line in lines if line.endswith("\n"))
        for macroblock in takewhile(lambda each: each["frame"] == 1, whole_lines):
            left, top = (MB_SIZE * each - 0.5 for each in macroblock["mb"])
            for block in macroblock["blocks"]:
                if block["w"] == block["h"] == side:
                    centre = left + block["x"] + side / 2, top + block["y"] + side / 2
                    yield *centre, *block["imv"], block["sad"] / side**2
