"""Picture order counts: H.264 clause 8.2.1."""

from h264model.bitstream.parameter_sets import Sps
from h264model.bitstream.slice_header import BOTTOM, FRAME, TOP, SliceHeader


class PictureOrder:
    def __init__(self) -> None:
        self.restart(0)

    def restart(self, top_order: int) -> None:
        """At an IDR picture, or after one that frees all references and then has this order."""
        self._reference_order = top_order  # of the last reference picture, for type 0
        self._frame_num = self._frame_num_offset = 0

    def count(self, header: SliceHeader) -> dict[int, int]:
        """Of each field of the next picture."""
        sps = header.sps
        if sps.order_type == 0:
            own, to_bottom = self._from_lsb(header), 0
        else:
            own = self.expected(sps, header.frame_num, header.is_reference) + header.order_delta
            to_bottom = sps.bottom_offset
        if header.structure == FRAME:
            return {TOP: own, BOTTOM: own + to_bottom + header.bottom_order_delta}
        return {header.structure: own + to_bottom * (header.structure == BOTTOM)}

    def expected(self, sps: Sps, frame_num: int, is_reference: bool) -> int:
        """Under types 1 and 2, which go by frame_num."""
        if frame_num < self._frame_num:
            self._frame_num_offset += 2**sps.frame_num_bits
        self._frame_num, number = frame_num, self._frame_num_offset + frame_num
        if sps.order_type == 2:
            return 2 * number - (not is_reference)
        offsets, references = sps.reference_offsets, max(0, number - (not is_reference))
        cycles, rest = divmod(references, len(offsets)) if offsets else (0, 0)
        order = cycles * sum(offsets) + sum(offsets[:rest])
        return order if is_reference else order + sps.non_reference_offset

    def _from_lsb(self, header: SliceHeader) -> int:
        """The nearest order with these low bits. Half their range away, it is the later one."""
        span = 1 << header.sps.order_lsb_bits
        step = (header.order_lsb - self._reference_order) % span
        order = self._reference_order + (step if step <= span // 2 else step - span)
        if header.is_reference:
            self._reference_order = order
        return order
