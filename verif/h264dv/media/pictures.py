"""Pictures of what the RTL put out."""

import io
import json
import warnings
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from h264dv.exchange import COSTS_FILE, DUMP_FILE, PICTURE_FILE, PREDICTION_FILE
from h264model.blocks import BLOCK_SIZES, MB_SIZE, Samples

if TYPE_CHECKING:  # matplotlib is slow to load, and many runs have nothing to draw
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ARROWS_ACROSS = 64
_SIZE_COLOURS = ("#9aa5b1", "#00c2ff", "#2ee66b", "#ffe119", "#ff9d00", "#ff5ce1", "#ff2d2d")


def vector_field(folder: Path) -> bytes | None:
    """A PNG of the first predicted frame of a job's dump, or None if the job has none."""
    if not (blocks := _first_frame(folder)):
        return None
    luma = np.load(folder / PICTURE_FILE)
    # Where a core decides no mode, one size is drawn: 8x8 if there is room.
    side = 8 if luma.shape[1] <= 8 * _MOST_ARROWS_ACROSS else MB_SIZE
    drawn = [b for b in blocks if b.get("chosen", b["w"] == side)] or blocks
    x, y, dx, dy, error = np.array([_arrow(block) for block in drawn]).T

    figure, axes = _canvas(luma, "Frame 1: the RTL's vectors into frame 0, to scale")
    colours: dict[str, Any] = {"cmap": "cool", "clim": (0, max(1.0, np.percentile(error, 98)))}
    dots = axes.scatter(x, y, c=error, s=5, linewidths=0, **colours)
    moving = (dx != 0) | (dy != 0)
    if moving.any():
        parts = (each[moving] for each in (x, y, dx, dy, error))
        width = 0.02 / figure.get_figwidth()
        axes.quiver(*parts, angles="xy", scale_units="xy", scale=1, width=width, **colours)
    figure.colorbar(dots, label="SAD per sample", shrink=0.8)
    return as_png(figure)


def partitions(folder: Path) -> bytes | None:
    """Likewise, the blocks that the core chose."""
    if not (chosen := [block for block in _first_frame(folder) if block.get("chosen")]):
        return None
    from matplotlib.collections import PolyCollection

    figure, axes = _canvas(np.load(folder / PICTURE_FILE), "Frame 1: the RTL's partitions")
    for number, (w, h) in enumerate(BLOCK_SIZES):
        corners = [(b["left"], b["top"]) for b in chosen if (b["w"], b["h"]) == (w, h)]
        outlines = np.reshape(corners, (-1, 1, 2)) + np.array([(0, 0), (w, 0), (w, h), (0, h)])
        colour = _SIZE_COLOURS[number]
        style: dict[str, Any] = {"edgecolor": colour, "facecolor": (colour, 0.25 if number else 0)}
        label = f"{w}x{h}: {len(corners):,}"
        axes.add_collection(PolyCollection(list(outlines), linewidth=0.5, label=label, **style))
    figure.legend(loc="outside right center", fontsize=9)
    return as_png(figure)


def residual(folder: Path) -> bytes | None:
    """Likewise, the frame less its prediction."""
    if not (folder / PREDICTION_FILE).exists():
        return None
    luma = np.load(folder / PICTURE_FILE)
    difference = luma.astype(np.int16) - np.load(folder / PREDICTION_FILE)
    figure, axes = _canvas(luma, "Frame 1 less its prediction")
    limit = max(4.0, float(np.percentile(abs(difference), 99.8)))
    shown = axes.imshow(difference, cmap="RdBu_r", vmin=-limit, vmax=limit)
    figure.colorbar(shown, label="residual", shrink=0.8)
    return as_png(figure)


def decoding_costs(folder: Path) -> bytes:
    """A PNG of a decoder's clocks and bits, by part of the syntax and by place in the picture."""
    figure = new_figure((11, 7), dpi=100)
    with np.load(folder / COSTS_FILE) as costs:
        rows = figure.subplots(2, 2), ("clocks", "bits"), costs["parts"], costs["maps"]
        for (bars, picture), unit, parts, places in zip(*rows, strict=True):
            bars.bar_label(bars.barh(costs["names"][::-1], parts[::-1]), fmt=" %.1f")
            bars.margins(x=0.12)
            bars.set_title(f"{parts.sum():.1f} {unit} a macroblock")
            figure.colorbar(picture.imshow(places, cmap="magma", vmin=0), label=unit, shrink=0.8)
            picture.set_title("Mean for each macroblock of the picture")
    return as_png(figure)


def new_figure(inches: tuple[float, float], dpi: int) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=inches, dpi=dpi, layout="constrained")


def as_png(figure: "Figure") -> bytes:
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a file's name may be in any script
        figure.savefig(png, format="png")
    return png.getvalue()


def _canvas(luma: Samples, title: str) -> tuple["Figure", "Axes"]:
    height, width = luma.shape
    across = min(max(7.0, width / 110), 20.0)
    down = min(max(2.5, (across - 1.6) * height / width + 1), 14.0)
    figure = new_figure((across, down), dpi=110)
    axes = figure.subplots()
    axes.imshow(luma, cmap="gray", vmin=0, vmax=340)  # dimmed, for the sake of what goes on top
    axes.set(xlim=(-0.5, width - 0.5), ylim=(height - 0.5, -0.5))
    axes.set_title(title, fontsize=10)
    return figure, axes


def _first_frame(folder: Path) -> list[dict[str, Any]]:
    """The dump's blocks, each with its `left` and `top` in the picture."""
    if not ((folder / PICTURE_FILE).exists() and (folder / DUMP_FILE).exists()):
        return []
    blocks = []
    with (folder / DUMP_FILE).open() as lines:
        whole_lines = (json.loads(line) for line in lines if line.endswith("\n"))
        for macroblock in takewhile(lambda each: each["frame"] == 1, whole_lines):
            left, top = (MB_SIZE * each - 0.5 for each in macroblock["mb"])
            for block in macroblock["blocks"]:
                if block.get("chosen", block["w"] == block["h"] >= 8):
                    blocks.append(block | {"left": left + block["x"], "top": top + block["y"]})
    return blocks


def _arrow(block: dict[str, Any]) -> tuple[float, ...]:
    vector = [each / 4 for each in block["mv"]] if "mv" in block else block["imv"]
    centre = block["left"] + block["w"] / 2, block["top"] + block["h"] / 2
    return *centre, *vector, block["sad"] / (block["w"] * block["h"])
