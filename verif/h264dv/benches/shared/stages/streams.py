"""The streams that the stages' benches make themselves."""

from collections.abc import Iterator
from random import Random

import numpy as np

from h264model.bitstream import nal_units
from h264model.bitstream.elements import Element
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe, Tools
from h264model.stimulus.x264 import x264_packets
from h264model.video import open_clip, sample_clip

ONE_GROUP = {Element.num_slice_groups_minus1: 0}
HIGH = "bframes=2:b-adapt=0:ref=3:8x8dct=1:partitions=all:weightp=2:cpu-independent=1"


def random_stream(
    rng: Random, pictures: int, size: tuple[int, int] | None = None, tools: Tools | None = None
) -> Iterator[bytes]:
    recipe = Recipe(pictures, size, given=ONE_GROUP, tools=tools or Tools.some(rng))
    return Generator(rng, recipe).nal_units()


def video_stream(
    qp: int, frames: int, size: tuple[int, int] = (176, 144), settings: str = ""
) -> Iterator[bytes]:
    """The middle of Carphone, by x264 in the High profile."""
    width, height = size
    left, top = (176 - width) // 4 * 2, (144 - height) // 4 * 2
    planes = []
    for picture in open_clip(sample_clip("carphone_pristine"), frames=frames).pictures():
        luma = picture.luma[top:, left:][:height, :width]
        chroma = picture.chroma[top // 2 :, left // 2 :][: height // 2, : width // 2]
        planes.append(np.concatenate([luma.ravel(), np.moveaxis(chroma, -1, 0).ravel()]))
    return nal_units(b"".join(x264_packets(planes, size, qp, f"{HIGH}:{settings}", "high")))
