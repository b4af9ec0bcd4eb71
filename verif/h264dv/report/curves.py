"""The plots of `h264dv rd`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from h264dv.media.pictures import as_png, new_figure
from h264model.blocks import Integers
from h264model.encoder.quality import Point


def rate_distortion(title: str, curves: Mapping[str, Sequence[Point]]) -> bytes:
    figure = new_figure((8, 5), dpi=110)
    axes = figure.subplots()
    for number, (name, points) in enumerate(curves.items()):
        rates, qualities = zip(
            *((each.kilobit_rate, each.psnr_y or np.nan) for each in points), strict=True
        )
        style: dict[str, Any] = {"marker": "os^vD"[number % 5], "linewidth": 1, "markersize": 4}
        axes.plot(rates, qualities, "k--" if number == 0 else "-", label=name, **style)
    axes.set(xlabel="kbit/s", ylabel="luma PSNR, dB")
    axes.set_title(title.encode(errors="replace").decode(), parse_math=False)
    axes.grid(alpha=0.3)
    axes.legend()
    return as_png(figure)


def winners(counts: Integers) -> bytes:
    """Of [y, x], from (-3, -3)."""
    figure = new_figure((5, 4.8), dpi=100)
    axes, shares = figure.subplots(), 100 * counts / counts.sum()
    axes.imshow(np.sqrt(shares), cmap="Blues", vmin=0, extent=(-3.5, 3.5, 3.5, -3.5))
    for (y, x), share in np.ndenumerate(shares):
        colour = "white" if share > shares.max() / 3 else "black"
        axes.text(x - 3, y - 3, f"{share:.1f}", ha="center", va="center", color=colour, fontsize=9)
    axes.set(xlabel="x, quarter samples", ylabel="y", title="Winners among all 49 positions, in %")
    return as_png(figure)
