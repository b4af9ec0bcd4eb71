"""What a stream says of how it is shown: the VUI of Annex E, and SEI messages of Annex D."""

from fractions import Fraction

from h264model.bitstream import byte_stream
from h264model.bitstream.bits import codeword
from h264model.bitstream.usability import ANY_ASPECT
from h264model.video.look import UNSPECIFIED, UPRIGHT, Look, Siting

_ANY_SYSTEM = 5  # an unspecified video_format
_SEI, _PICTURE_TIMING, _DISPLAY_ORIENTATION = 6, 1, 47
_PIC_STRUCTS = {"top first": 3, "bottom first": 4}  # table D-1
_FULL_TURN = 1 << 16


def usability(rate: Fraction, steady: bool, with_b: bool, look: Look) -> str:
    """The bits of the VUI, clause E.1.1: the look, the rate, and how far pictures are reordered."""
    no_overscan, no_buffer_models = "0", "00"
    timing = f"1{rate.denominator:032b}{2 * rate.numerator:032b}{steady:b}"
    has_pic_struct = f"{look.field_order in _PIC_STRUCTS:b}"
    # No further limit on bytes, bits or vectors; then the frames to reorder and to buffer.
    limits = 0, 0, 15, 15, int(with_b), 1 + with_b
    restrictions = "11" + "".join(codeword("ue", each) for each in limits)
    samples = _aspect(look.aspect) + no_overscan + _colours(look) + _siting(look.chroma_siting)
    return "1" + samples + timing + no_buffer_models + has_pic_struct + restrictions


def _aspect(ratio: Fraction) -> str:
    across, down = min(ratio, 1 / ratio).limit_denominator(2**16 - 1).as_integer_ratio()
    if ratio > 1:
        across, down = down, across
    return "0" if ratio == 1 else f"1{ANY_ASPECT:08b}{across:016b}{down:016b}"


def _colours(look: Look) -> str:
    # A matrix of 0 stands for RGB, which 4:2:0 cannot hold; the other zeros are reserved.
    given = look.primaries, look.transfer, look.matrix
    codes = [each if 0 < each < 256 else UNSPECIFIED for each in given]
    if not look.full_range and set(codes) == {UNSPECIFIED}:
        return "0"
    return f"1{_ANY_SYSTEM:03b}{look.full_range:b}1" + "".join(f"{each:08b}" for each in codes)


def _siting(siting: Siting) -> str:
    """The same for both fields."""
    return "0" if siting == Siting.left else "1" + 2 * codeword("ue", siting)


def field_order_message(look: Look) -> bytes:
    """Annex B for each picture of an interlaced clip; else nothing."""
    if look.field_order not in _PIC_STRUCTS:
        return b""
    no_clock_timestamps = "00"
    return _message(_PICTURE_TIMING, f"{_PIC_STRUCTS[look.field_order]:04b}{no_clock_timestamps}")


def orientation_message(look: Look) -> bytes:
    """Likewise for a turned or mirrored clip. FFmpeg applies it only to the picture that has it."""
    if look.orientation == UPRIGHT:
        return b""
    mirrored, degrees = look.orientation
    turn = round(degrees / 360 * _FULL_TURN) % _FULL_TURN
    not_cancelled = not_upside_down = no_extension = "0"
    flips, until_the_next = f"{mirrored:b}{not_upside_down}", codeword("ue", 1)
    bits = f"{not_cancelled}{flips}{turn:016b}{until_the_next}{no_extension}"
    return _message(_DISPLAY_ORIENTATION, bits)


def _message(payload_type: int, bits: str) -> bytes:
    if len(bits) % 8:
        bits += "1" + "0" * (7 - len(bits) % 8)
    payload = int(bits, 2).to_bytes(len(bits) // 8)
    return b"\0" + byte_stream(bytes([_SEI, payload_type, len(payload)]) + payload + b"\x80")
