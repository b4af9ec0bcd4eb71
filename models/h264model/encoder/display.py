"""What a stream says of how it is shown: the VUI of Annex E, and SEI messages of Annex D."""

from collections.abc import Sequence
from fractions import Fraction

from h264model.bitstream import byte_stream
from h264model.bitstream.bits import codeword
from h264model.bitstream.slice_header import FRAME
from h264model.bitstream.usability import ANY_ASPECT
from h264model.video import Clip
from h264model.video.look import UNSPECIFIED, UPRIGHT, Look, Siting

_ANY_SYSTEM = 5  # an unspecified video_format
_SEI, _PICTURE_TIMING, _DISPLAY_ORIENTATION = 6, 1, 47
_PIC_STRUCTS = {"top first": 3, "bottom first": 4}  # table D-1
_FULL_TURN = 1 << 16
USUAL_RATE = Fraction(30)
_FASTEST, _FINEST_TICK = 1000, 100_000  # so that both numbers of a rate fit the VUI and MP4


def stream_timing(clip: Clip) -> tuple[Fraction, Sequence[Fraction] | None]:
    """The clip's rate and times, if a stream can have them."""
    rate = (clip.rate or USUAL_RATE).limit_denominator(_FINEST_TICK)
    return (rate, clip.times) if Fraction(1, _FASTEST) <= rate <= _FASTEST else (USUAL_RATE, None)


def usability(
    rate: Fraction, steady: bool, with_b: bool, look: Look, as_fields: bool = False, hrd: str = ""
) -> str:
    """The bits of the VUI, clause E.1.1: the look, the rate, and how far pictures are reordered.

    `hrd` is the bits of hrd_parameters for the byte stream.
    """
    no_overscan = no_vcl_model = no_low_delay = "0"
    buffer_models = f"1{hrd}{no_vcl_model}{no_low_delay}" if hrd else "00"
    timing = f"1{rate.denominator:032b}{2 * rate.numerator:032b}{steady:b}"
    has_pic_struct = f"{as_fields or look.field_order in _PIC_STRUCTS:b}"
    # No further limit on bytes, bits or vectors; then the frames to reorder and to buffer.
    limits = 0, 0, 15, 15, int(with_b), 1 + (with_b or as_fields)
    restrictions = "11" + "".join(codeword("ue", each) for each in limits)
    samples = _aspect(look.aspect) + no_overscan + _colours(look) + _siting(look.chroma_siting)
    return "1" + samples + timing + buffer_models + has_pic_struct + restrictions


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


def timing_message(look: Look, structure: int = FRAME, delays: str = "") -> bytes:
    """Annex B, or nothing if there is nothing to say. `delays` is the bits that an HRD needs."""
    no_clock_timestamp, bits = "0", delays
    if structure != FRAME:
        bits += f"{structure:04b}{no_clock_timestamp}"
    elif look.field_order in _PIC_STRUCTS:
        bits += f"{_PIC_STRUCTS[look.field_order]:04b}{2 * no_clock_timestamp}"
    return message(_PICTURE_TIMING, bits) if bits else b""


def orientation_message(look: Look) -> bytes:
    """Likewise for a turned or mirrored clip. FFmpeg applies it only to the picture that has it."""
    if look.orientation == UPRIGHT:
        return b""
    mirrored, degrees = look.orientation
    turn = round(degrees / 360 * _FULL_TURN) % _FULL_TURN
    not_cancelled = not_upside_down = no_extension = "0"
    flips, until_the_next = f"{mirrored:b}{not_upside_down}", codeword("ue", 1)
    bits = f"{not_cancelled}{flips}{turn:016b}{until_the_next}{no_extension}"
    return message(_DISPLAY_ORIENTATION, bits)


def message(payload_type: int, bits: str) -> bytes:
    if len(bits) % 8:
        bits += "1" + "0" * (7 - len(bits) % 8)
    payload = int(bits, 2).to_bytes(len(bits) // 8)
    return b"\0" + byte_stream(bytes([_SEI, payload_type, len(payload)]) + payload + b"\x80")
