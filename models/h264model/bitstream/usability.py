"""How a stream asks to be shown: the first fields of the VUI, H.264 clause E.1.1."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from h264model.bitstream.bits import BitReader, rbsp_of
from h264model.bitstream.items import StreamError
from h264model.video.look import PLAIN, Look, Siting

ANY_ASPECT = 255  # Extended_SAR
# Table E-1, from 1.
_RATIOS = "1 12/11 10/11 16/11 40/33 24/11 20/11 32/11 80/33 18/11 15/11 64/33 160/99 4/3 3/2 2"
_ASPECTS = dict(enumerate(map(Fraction, _RATIOS.split()), 1))


def read_usability(vui: str) -> tuple[Fraction | None, Look]:
    """The frame rate and the look, from `Sps.vui`. No sample depends on it, so it may be cut."""
    bits, rate, look = BitReader(rbsp_of(vui)), None, PLAIN
    with suppress(StreamError):
        if not bits.read(1):
            return rate, look
        if bits.read(1):
            number = bits.read(8)
            given = _ratio(bits, 16) if number == ANY_ASPECT else _ASPECTS.get(number)
            look = replace(look, aspect=given or look.aspect)
        if bits.read(1):
            bits.read(1)  # overscan_appropriate_flag
        if bits.read(1):
            bits.read(3)  # video_format
            look = replace(look, full_range=bool(bits.read(1)))
            bits.read(24 * bits.read(1))  # the colours
        if bits.read(1):
            top, _ = bits.read_value("ue"), bits.read_value("ue")
            look = replace(look, chroma_siting=Siting(top if top < len(Siting) else 0))
        if bits.read(1) and (field_seconds := _ratio(bits, 32)):
            rate = 1 / (2 * field_seconds)
    return rate, look


def _ratio(bits: BitReader, length: int) -> Fraction | None:
    above, below = bits.read(length), bits.read(length)
    return Fraction(above, below) if above and below else None
