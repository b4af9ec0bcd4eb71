"""NAL units as work for `entropy`."""

from collections.abc import Sequence

import numpy as np

from h264dv.benches.entropy.records import END, Raw, level_beats, raw_records, slice_records
from h264dv.benches.entropy.slices import Slice
from h264dv.benches.shared.stages.base import Work
from h264dv.benches.shared.stages.layouts import RAW_RECORD
from h264dv.kit import Beats
from h264model.bitstream import byte_stream


def framed(unit: bytes) -> bytes:
    return b"\0" + byte_stream(unit) + b"\3" * unit.endswith(b"\0")


class Unit(Work):
    def __init__(self, name: str, unit: bytes) -> None:
        super().__init__()
        self.origin, self.data = name, framed(unit)
        self.due = {"stream": Beats.from_bytes(self.data)}

    def locate(self, stream: str, index: int) -> str:
        return f"{self.origin}, byte {index} from its start code"


class RawUnit(Unit):
    def __init__(self, records: Sequence[Raw], unit: bytes) -> None:
        super().__init__("a unit of plain elements", unit)
        self.macroblocks, self.records = 0, records
        beats = Beats.from_array(raw_records([*records, (END, 0, 0)]), RAW_RECORD.beat_bytes)
        self.sent = {"records": beats}


class SliceUnit(Unit):
    def __init__(self, name: str, own: Slice, with_zeros: bool = False) -> None:
        first = own.header.first_mb
        super().__init__(
            f"{name}, slice from macroblock {first}", own.unit + bytes(2 * own.zero_words)
        )
        self.own, self.macroblocks = own, len(own.macroblocks)
        self.sent = {
            "records": Beats.from_array(slice_records(own), RAW_RECORD.beat_bytes),
            "levels": level_beats(own, with_zeros),
        }

    @property
    def levels(self) -> int:
        """Those that are not 0."""
        return int(np.count_nonzero(self.sent["levels"].data[:, :8].copy().view("<i2")))
