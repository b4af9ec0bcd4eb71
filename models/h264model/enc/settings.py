"""What a user chooses for a stream, and the video that it is chosen for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from h264model.blocks import MB_SIZE
from h264model.encoder.display import USUAL_RATE, stream_timing
from h264model.errors import InputError
from h264model.video import Clip
from h264model.video.look import PLAIN, Look

GOPS, PROFILES, ENTROPY_CODERS = (
    ("ippp", "ibpbp", "intra"),
    ("baseline", "main", "high"),
    ("cabac", "cavlc"),
)
WIDEST, TALLEST = 1920, 1088
USUAL_QP = 28


@dataclass(frozen=True)
class Settings:
    """The names are those of the command line."""

    gop: str = "ippp"
    keyint: int | None = None  # frames from one IDR picture to the next
    idr_at: Collection[int] = ()  # further frames that are IDR pictures
    profile: str = "high"
    entropy: str | None = None  # CABAC, if the profile has it
    interlaced: bool = False
    slices: int = 1
    qp: int | None = None
    bitrate: int | None = None  # kbit/s
    buffer: int | None = None  # kbit; one second if not given

    def __post_init__(self) -> None:
        self._check_each()
        if self.bitrate and self.qp is not None:
            raise InputError("--qp: rate control sets the QP; leave out this or --bitrate")
        if self.buffer and not self.bitrate:
            raise InputError("--buffer: a constant QP has no buffer; add --bitrate")
        lacking = {
            "--gop ibpbp": self.with_b,
            "--entropy cabac": self.entropy == "cabac",
            "--interlaced": self.interlaced,
        }
        for flag, is_wanted in lacking.items():
            if is_wanted and self.profile == "baseline":
                raise InputError(f"{flag}: the Baseline profile lacks it; take main or high")

    def _check_each(self) -> None:
        for name, known in {"gop": GOPS, "profile": PROFILES, "entropy": ENTROPY_CODERS}.items():
            if (value := getattr(self, name)) not in (None, *known):
                raise InputError(f"--{name} {value}: not one of {', '.join(known)}")
        for name in ("keyint", "slices", "bitrate", "buffer"):
            if (value := getattr(self, name)) is not None and value < 1:
                raise InputError(f"--{name} {value}: must be at least 1")
        if not 0 <= self.constant_qp <= 51:
            raise InputError(f"--qp {self.qp}: must be from 0 to 51")

    @property
    def with_b(self) -> bool:
        return self.gop == "ibpbp"

    @property
    def is_all_intra(self) -> bool:
        """Even with a `keyint` of 1, the second field of a frame is otherwise a P picture."""
        return self.gop == "intra" or (self.keyint == 1 and not self.interlaced)

    @property
    def is_cabac(self) -> bool:
        return self.profile != "baseline" and self.entropy != "cavlc"

    @property
    def is_high(self) -> bool:
        return self.profile == "high"

    @property
    def constant_qp(self) -> int:
        return USUAL_QP if self.qp is None else self.qp

    @property
    def buffer_kilobits(self) -> int:
        return self.buffer or self.bitrate or 0

    @property
    def fields(self) -> int:
        """The pictures of a frame."""
        return 1 + self.interlaced

    @property
    def idr_period(self) -> int | None:
        return self.keyint or (1 if self.gop == "intra" else None)

    @property
    def closest_idr_pictures(self) -> int | None:
        """In frames. One on demand may come right behind a regular one."""
        if self.idr_period:
            return 1 if self.idr_at else self.idr_period
        return min((b - a for a, b in pairwise(sorted({0, *self.idr_at}))), default=None)


class Format(NamedTuple):
    """Of the video. With `times`, as a `Clip` has them, the rate is only their mean."""

    width: int
    height: int
    rate: Fraction = USUAL_RATE
    look: Look = PLAIN
    times: Sequence[Fraction] | None = None
    frames: int | None = None  # if it is known, rate control ends on its target

    @classmethod
    def of(cls, clip: Clip) -> "Format":
        rate, times = stream_timing(clip)
        return cls(clip.width, clip.height, rate, clip.look, times, clip.frames)

    @property
    def size(self) -> tuple[int, int]:
        """4:2:0 is cropped in pairs of samples, so an odd side comes out one longer."""
        return self.width + self.width % 2, self.height + self.height % 2


class Layout(NamedTuple):
    """Of a picture, which is a frame or a field, in macroblocks."""

    columns: int
    rows: int
    slices: int

    @classmethod
    def of(cls, video: Format, settings: Settings) -> "Layout":
        width, height = video.width, video.height
        if not (0 < width <= WIDEST and 0 < height <= TALLEST):
            raise InputError(
                f"a picture of {width}x{height} is past the limit of enc, {WIDEST}x{TALLEST}"
            )
        if settings.interlaced and height % 4:
            raise InputError(f"--interlaced: the height of {height} is no multiple of 4")
        if video.frames and max(settings.idr_at, default=0) >= video.frames:
            last = video.frames - 1
            raise InputError(f"--idr-at {max(settings.idr_at)}: the frames run from 0 to {last}")
        rows = -(-height // (MB_SIZE * settings.fields))
        if settings.slices > rows:
            raise InputError(
                f"--slices {settings.slices}: at most {rows}, one for each row of macroblocks"
            )
        return cls(-(-width // MB_SIZE), rows, settings.slices)

    @property
    def size(self) -> int:
        return self.columns * self.rows

    @property
    def slice_starts(self) -> list[int]:
        return [n * self.rows // self.slices * self.columns for n in range(self.slices)]

    @property
    def segment(self) -> int:
        """The macroblocks that share a QP: a power of two, at least 4, for at most 32 segments."""
        return max(4, 1 << ((self.size - 1) // 32).bit_length())

    @property
    def segments(self) -> int:
        return -(-self.size // self.segment)
