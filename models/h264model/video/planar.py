"""Frames stored as bare planes, luma first: what y4m and raw files have in common."""

from typing import BinaryIO

import numpy as np

from h264model.picture import Picture
from h264model.video.look import Siting

# For each plane after luma, the luma samples it spans across and down.
LAYOUTS = {
    "420": [(2, 2), (2, 2)],
    "422": [(2, 1), (2, 1)],
    "444": [(1, 1), (1, 1)],
    "440": [(1, 2), (1, 2)],
    "411": [(4, 1), (4, 1)],
    "410": [(4, 4), (4, 4)],
    "420alpha": [(2, 2), (2, 2), (1, 1)],
    "422alpha": [(2, 1), (2, 1), (1, 1)],
    "444alpha": [(1, 1), (1, 1), (1, 1)],
    "mono": [],
}
# Whether Cb and Cr lie in pairs, and whether Cr comes first.
ORDERS = {"yv12": (False, True), "nv12": (True, False), "nv21": (True, True)}


def frame_bytes(width: int, height: int, layout: str) -> int:
    others = sum(-(-width // across) * -(-height // down) for across, down in LAYOUTS[layout])
    return width * height + others


def siting_in_420(siting: Siting, layout: str) -> Siting:
    return siting.in_420(LAYOUTS[layout][0]) if LAYOUTS[layout] else Siting.left


def read_picture(
    file: BinaryIO, offset: int, width: int, height: int, layout: str, order: str = ""
) -> Picture | None:
    """The frame that starts at `offset`, or None if the file ends first."""
    file.seek(offset)
    length = frame_bytes(width, height, layout)
    data = np.frombuffer(file.read(length), np.uint8)
    if len(data) < length:
        return None
    luma, rest = data[: width * height].reshape(height, width), data[width * height :]
    if not LAYOUTS[layout]:
        return Picture.from_planes(luma, None, (2, 2))
    across, down = LAYOUTS[layout][0]
    shape = -(-height // down), -(-width // across)
    paired, swapped = ORDERS.get(order, (False, False))
    chroma = rest.reshape(*shape, 2) if paired else np.dstack([*rest.reshape(-1, *shape)[:2]])
    return Picture.from_planes(luma, chroma[..., ::-1] if swapped else chroma, (across, down))
