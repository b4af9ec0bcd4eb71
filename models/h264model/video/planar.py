"""Frames stored as bare planes, luma first: what y4m and raw files have in common."""

from typing import BinaryIO

import numpy as np

from h264model.blocks import Samples

# For each plane after luma, the luma samples it spans across and down.
LAYOUTS = {
    "420": [(2, 2), (2, 2)],
    "422": [(2, 1), (2, 1)],
    "411": [(4, 1), (4, 1)],
    "444": [(1, 1), (1, 1)],
    "444alpha": [(1, 1), (1, 1), (1, 1)],
    "mono": [],
}


def frame_bytes(width: int, height: int, layout: str) -> int:
    others = sum(-(-width // across) * -(-height // down) for across, down in LAYOUTS[layout])
    return width * height + others


def read_luma(file: BinaryIO, offset: int, width: int, height: int) -> Samples | None:
    """The plane that starts at `offset`, or None if the file ends first."""
    file.seek(offset)
    data = file.read(width * height)
    if len(data) < width * height:
        return None
    return np.frombuffer(data, np.uint8).reshape(height, width)
