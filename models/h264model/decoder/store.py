"""The samples and the motion of the frames that are held, and what a slice needs of them."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from h264model.bitstream.parameter_sets import Sps
from h264model.bitstream.slice_header import BOTTOM, FRAME, IMPLICIT, TOP, SliceHeader
from h264model.decoder.buffer import ReferenceBuffer
from h264model.decoder.frames import Frame, Reference
from h264model.decoder.lists import ReferenceList
from h264model.picture import GREY, Picture
from h264model.records import Table, update
from h264model.stages.compensation import field_offset
from h264model.stages.references import (
    EXPLICIT_WEIGHTS,
    IMPLICIT_WEIGHTS,
    Motion,
    ReferenceLists,
    References,
)


@dataclass
class Content:
    samples: Picture  # of the frame; a field that never came is grey
    motions: dict[int, Table[Motion]] = field(default_factory=dict)  # by structure

    @classmethod
    def grey(cls, sps: Sps) -> Self:
        luma = np.full((16 * sps.frame_rows, 16 * sps.width), GREY, np.uint8)
        chroma = np.full((2, 8 * sps.frame_rows, 8 * sps.width), GREY, np.uint8)
        return cls(Picture.planar(luma, chroma))

    def part(self, structure: int) -> Picture:
        return self.samples if structure == FRAME else self.samples.field(structure == BOTTOM)


class FrameStore:
    """For pictures of one size."""

    def __init__(self, sps: Sps, buffer: ReferenceBuffer) -> None:
        self.sps, self._buffer = sps, buffer
        self.newest = Content.grey(sps)  # it stands in for what is lost
        self._contents: dict[Frame, Content] = {}
        # By whether they hold fields. Memory that no picture has used is not taken.
        frames = max(1, sps.max_frames)
        self.references = [
            References.empty(frames << is_field, sps.width, sps.frame_rows >> is_field)
            for is_field in range(1 + sps.has_fields)
        ]
        self._slots: list[dict[Reference, int]] = [{}, {}]
        self._no_motion = Motion.table(sps.width * sps.frame_rows)
        self._no_motion["references"][:] = -1

    def suits(self, sps: Sps) -> bool:
        ours = self.sps
        shapes = [
            (s.width, s.height, s.has_fields, s.has_chroma, s.max_frames) for s in (sps, ours)
        ]
        return shapes[0] == shapes[1]

    def content(self, frame: Frame) -> Content:
        if frame not in self._contents:
            self._contents[frame] = Content(self.newest.samples)
        return self._contents[frame]

    def keep(self, frame: Frame, content: Content) -> None:
        """After the frame is marked. Those that are no longer held are let go."""
        held = {*self._buffer.frames, frame}
        self._contents = {each: kept for each, kept in self._contents.items() if each in held}
        self._contents[frame] = self.newest = content

    def describe(
        self, header: SliceHeader, lists: list[ReferenceList], out: ReferenceLists
    ) -> None:
        is_bottom = header.structure == BOTTOM
        update(out, own_order=self._buffer.picture.order)
        for number, entries in enumerate(lists):
            places = [place for place, each in enumerate(entries) if each]
            held = list(filter(None, entries))
            # A gap that the SPS does not allow is a loss, which has been reported.
            names = [each.name * (each.frame.exists or not header.sps.allows_gaps) for each in held]
            out.pictures[number, places] = names
            out.slots[number, places] = [self._slot(each) for each in held]
            if header.lists == 2:
                out.orders[number, places] = [each.order for each in held]
                out.is_long_term[number, places] = [each.is_long_term for each in held]
            if header.is_field:
                offsets = [field_offset(is_bottom, each.structure == BOTTOM) for each in held]
                out.parity_offsets[number, places] = offsets
        if header.weights:
            update(out, weighting=EXPLICIT_WEIGHTS, shifts=header.weights.shifts)
            for number, weights in enumerate(header.weights.weights):
                out.weights[number, : len(weights)] = weights
        elif header.lists == 2 and header.pps.weighted_bipred == IMPLICIT:
            update(out, weighting=IMPLICIT_WEIGHTS)

    def colocated(self, lists: list[ReferenceList]) -> tuple[Table[Motion], bool]:
        """The motion of colPic, and whether that is a field: table 8-6."""
        if len(lists) < 2 or not lists[1][0]:
            return self._no_motion, False
        frame, structure = lists[1][0]
        motions = self.content(frame).motions
        if FRAME in motions:
            return motions[FRAME], False
        if structure == FRAME:
            now = self._buffer.picture.order
            structure = min((BOTTOM, TOP), key=lambda each: abs(frame.orders[each] - now))
        return motions.get(structure, self._no_motion), True

    def _slot(self, picture: Reference) -> int:
        """Half samples are worked out when a picture first stands in a list."""
        is_field = picture.structure != FRAME
        slots, references = self._slots[is_field], self.references[is_field]
        if picture not in slots:
            for each in [each for each in slots if each.frame not in self._buffer.frames]:
                del slots[each]
            slots[picture] = min({*range(len(references.luma))} - {*slots.values()})
            references.load(slots[picture], self.content(picture.frame).part(picture.structure))
        return slots[picture]
