"""Whether the records of `vld` hold all that a stream's pictures need."""

from pathlib import Path

from h264dv.media.golden_decode import Original
from h264model.bitstream import ALL_TOOLS, Stream, nal_units
from h264model.bitstream.coder import Reader
from h264model.bitstream.files import read_pieces
from h264model.bitstream.items import StreamError
from h264model.bitstream.messages import has_recovery_point
from h264model.bitstream.slice_header import SliceHeader
from h264model.bitstream.stream import SEI
from h264model.decoder.refusals import is_damage, lacking_tool
from h264model.errors import InputError


def check_records_suffice(path: Path) -> Original:
    """Reads the headers. Damage is left for the run to report."""
    stream, vui, starts_anywhere = Stream(ALL_TOOLS), None, False
    units = (unit for piece in read_pieces(path) for unit in nal_units(piece))
    for number, unit in enumerate(units):
        if vui is None and unit[0] % 32 == SEI:
            starts_anywhere |= has_recovery_point(unit)
        try:
            header = stream.headers(Reader(unit))
        except StreamError as error:
            tool = lacking_tool(error.cause, stream.sets)
            if tool and not is_damage(error.cause, stream.sets):
                raise InputError(
                    f"{path}: NAL unit {number}: --yuv does not support {tool}"
                ) from None
            continue
        if header and (tool := _beyond_the_records(header)):
            raise InputError(
                f"{path}: NAL unit {number} needs {tool}, which the RTL's records do not hold; "
                "add --model"
            )
        vui = header.sps.vui if header and vui is None else vui
    return Original(path, vui, starts_anywhere)


def _beyond_the_records(header: SliceHeader) -> str | None:
    sps, pps = header.sps, header.pps
    needs = {
        "CABAC": pps.is_cabac,
        "field pictures": sps.has_fields,
        "monochrome": not sps.has_chroma,
        "the 8x8 transform": pps.transform_8x8,
        "B slices": header.lists == 2,
        "weighted prediction": header.weights,
        "a PPS's scaling matrices": pps.high.scaling_lists,
        "a second chroma QP offset": len(set(pps.chroma_qp_offsets)) > 1,
    }
    return next((name for name, is_needed in needs.items() if is_needed), None)
