"""Video for the tests of `enc`, and the checks that each of its streams must pass."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

import annex_a
import annex_c
from ffmpeg_decoder import assert_decodes_as_ffmpeg
from ffmpeg_headers import access_units
from h264model.enc import Encoder, Format, Settings
from h264model.picture import Picture
from h264model.video import open_clip, sample_clip
from h264model.video.look import PLAIN


@cache
def frames_of(name, count=120):
    return list(open_clip(sample_clip(name), frames=count).pictures())


def window(picture, x, y, width, height):
    return Picture(picture.luma[y:, x:], picture.chroma[y // 2 :, x // 2 :]).cropped(width, height)


def carphone(width=96, height=64, count=5, step=4):
    frames = frames_of("carphone_pristine")[: count * step : step]
    return [window(each, 48, 32, width, height) for each in frames]


def noise(width, height, count, shades=range(256), seed=1):
    planes = np.random.default_rng(seed).choice(np.uint8(shades), (count, 3, height, width))
    return [Picture(luma, np.dstack(chroma)[::2, ::2]) for luma, *chroma in planes]


def flat(width, height, shades):
    return [noise(width, height, 1, [shade])[0] for shade in shades]


class Checked(NamedTuple):
    encoder: Encoder
    units: list  # by FFmpeg
    pictures: list  # by the golden decoder, in decoding order
    stages: list  # by the encoder
    shown: list
    zero_words: int

    @property
    def macroblocks(self):
        return np.concatenate([part.macroblocks for each in self.pictures for part in each.slices])

    @property
    def bits(self):
        return 8 * sum(len(each.data) for each in self.units)


def round_trip(frames, rate=30, look=PLAIN, omitted=(), **settings):
    """Both decoders must show the reconstruction, and the stream must keep Annexes A and C."""
    video = Format(*frames[0].luma.shape[::-1], Fraction(rate), look, frames=len(frames))
    encoder, stages, pictures = Encoder(video, Settings(**settings), omitted), [], []
    coded = list(encoder.encode(frames, lambda _, records: stages.append(records)))
    data = b"".join(each.data for each in coded)
    shown = assert_decodes_as_ffmpeg(data, pictures.append)
    for ours, theirs in zip(sorted(coded, key=lambda each: each.number), shown, strict=True):
        assert all(map(np.array_equal, ours.picture, theirs)), f"frame {ours.number}"

    units = access_units(data)
    words = sum(annex_a.check_picture(*pair) for pair in zip(pictures, units, strict=True))
    if "bitrate" in settings:
        assert encoder.level()
        annex_c.check(units)
    if encoder.level():
        annex_a.check_level(units)
    return Checked(encoder, units, pictures, stages, shown, words)
