"""What every reader returns, and the limits they share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from pathlib import Path

from h264model.blocks import Samples
from h264model.errors import InputError
from h264model.picture import Picture
from h264model.video.look import PLAIN, Look

MAX_SIDE = 4096


class OtherContentError(InputError):
    """The file is no damaged clip or stream, but something else."""


@dataclass(frozen=True)
class Clip:
    """A video file that has been checked. It holds no samples."""

    path: Path
    width: int
    height: int
    frames: int
    _read: Callable[[], Iterator[Picture]] = field(repr=False, compare=False)
    assumed_layout: str | None = None  # of raw video, which does not say
    rate: Fraction | None = None  # frames a second, if the file says
    look: Look = PLAIN  # of the first frame
    look_change: str | None = None  # the first one after that, in words
    # If the rate varies: when each frame starts, and the last one ends, in seconds.
    times: tuple[Fraction, ...] | None = field(default=None, repr=False)

    def luma(self) -> Iterator[Samples]:
        """Each frame as [height, width], in display order."""
        return (picture.luma for picture in self.pictures())

    def pictures(self) -> Iterator[Picture]:
        """Each frame in 4:2:0, in display order."""
        count = 0
        for frame in islice(self._read(), self.frames):
            count += 1
            yield frame
        if count != self.frames:
            raise InputError(f"{self.path}: the file changed while it was being read")


def check_size(path: Path, width: int, height: int) -> None:
    if width < 1 or height < 1:
        raise InputError(f"{path}: a picture of {width}x{height} has no samples")
    if max(width, height) > MAX_SIDE:
        raise InputError(
            f"{path}: a picture of {width}x{height} is past the limit of {MAX_SIDE} samples a side"
        )


def too_deep(path: Path, bits: int | str) -> InputError:
    return InputError(f"{path}: samples of {bits} bits; only 8-bit video is supported")
