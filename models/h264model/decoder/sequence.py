"""The golden decoder: from NAL units to frames in output order."""

from collections.abc import Callable, Iterable, Iterator

from h264model.bitstream.coder import Reader
from h264model.bitstream.items import StreamError
from h264model.bitstream.macroblock import Macroblock
from h264model.bitstream.messages import has_recovery_point
from h264model.bitstream.parameter_sets import ALL_TOOLS
from h264model.bitstream.slice_header import FRAME, SliceHeader
from h264model.bitstream.stream import IDR_SLICE, PARTITIONS, PPS, SEI, SLICE, SPS, Stream
from h264model.decoder.buffer import ReferenceBuffer
from h264model.decoder.lists import reference_lists
from h264model.decoder.macroblocks import Flaw
from h264model.decoder.output import OutputQueue, Shown
from h264model.decoder.picture_decoder import PictureDecoder
from h264model.decoder.refusals import UnsupportedError, is_damage, lacking_tool
from h264model.decoder.store import Content, FrameStore

_ERRORS_KEPT = 20
_NEEDED_UNITS = (SLICE, *PARTITIONS, IDR_SLICE, SPS, PPS)
_FLAWS = {
    Flaw.sent_twice: "an earlier slice has it too",
    Flaw.missing_neighbour: "its intra mode needs a neighbour that is not available",
    Flaw.missing_reference: "it refers to a picture that is missing",
    Flaw.residual_too_large: "its residual leaves the range of 16 bits",
}


class Decoder:
    """It counts errors and goes on. A tool that it lacks raises `UnsupportedError`."""

    def __init__(self, tap: Callable[[PictureDecoder], None] | None = None) -> None:
        """`tap` is given each frame or field as it is finished, with all that its stages did."""
        self.errors = self.macroblocks = 0
        self.first_errors: list[str] = []
        self.may_start_anywhere = False  # as after a recovery point
        self._tap, self._stream, self._output = tap, Stream(ALL_TOOLS), OutputQueue()
        self._buffer = ReferenceBuffer(self._complain)
        self._store: FrameStore | None = None
        self._picture: PictureDecoder | None = None
        self._table = Macroblock.table(0)
        self._unit = self._last_slice = 0  # the numbers of NAL units
        self._errors_before_picture = 0
        self._due: list[Shown] = []

    def decode(self, nal_units: Iterable[bytes]) -> Iterator[Shown]:
        for self._unit, unit in enumerate(nal_units):
            self._take(unit)
            yield from self._due
            self._due.clear()
        self._finish_picture()
        self._show_lone_field()
        yield from (*self._due, *self._output.release())

    def _complain(self, text: str, address: int | None = None, unit: int | None = None) -> None:
        self.errors += 1
        if self.errors <= _ERRORS_KEPT:
            inside = "" if address is None else f", macroblock {address}"
            self.first_errors.append(
                f"NAL unit {self._unit if unit is None else unit}{inside}: {text}"
            )

    def _take(self, unit: bytes) -> None:
        if unit[0] % 32 == SEI and not self._store:
            self.may_start_anywhere |= has_recovery_point(unit)
        if unit[0] % 32 not in _NEEDED_UNITS:
            return
        reader = Reader(unit)
        try:
            header = self._stream.headers(reader)
            if header and not header.redundant:
                self._slice(header, unit, reader.position)
        except StreamError as error:
            error.element = error.element or reader.last
            self._report(error)

    def _report(self, error: StreamError) -> None:
        sets, element = self._stream.sets, error.element
        assert element
        if not (tool := lacking_tool(error.cause, sets)):
            text = f"{error.cause.name.replace('_', ' ')} at {element.name}"
            self._complain(text, error.address if element.in_slice_data else None)
        elif is_damage(error.cause, sets):
            self._complain(f"{tool}, which the stream's profile does not allow")
        else:
            raise UnsupportedError(f"NAL unit {self._unit}: the decoder does not support {tool}")

    def _slice(self, header: SliceHeader, unit: bytes, position: int) -> None:
        picture = self._picture
        if (
            not picture
            or header.picture_marks != picture.header.picture_marks
            or picture.tables.is_decoded[header.first_mb]
        ):
            self._finish_picture()
            picture = self._picture = self._begin_picture(header)
        self._last_slice = self._unit
        lists = reference_lists(self._buffer, header, self._complain)
        count, error = self._stream.slice_data.read(header, unit, position, self._table)
        origin = self._unit, unit, position
        flaw, address = picture.add_slice(header, lists, self._table[:count], origin)
        self.macroblocks += count
        if flaw:
            self._complain(_FLAWS[flaw], address)
        if error:
            self._report(error)

    def _begin_picture(self, header: SliceHeader) -> PictureDecoder:
        buffer, sps = self._buffer, header.sps
        is_new_size = not (self._store and self._store.suits(sps))
        if is_new_size or not buffer.is_second_field(header):
            self._show_lone_field()
        if header.is_idr or header.marking.frees_all or is_new_size:
            self._due += self._output.release()
        if is_new_size or not self._store:
            if not header.is_idr and (self._store or not self.may_start_anywhere):
                self._complain("a picture is lost: the sequence starts with no IDR picture")
            buffer.forget()
            self._store = FrameStore(sps, buffer)
            self._table = Macroblock.table(sps.width * sps.frame_rows + 1)
        buffer.begin(header)
        self._errors_before_picture = self.errors
        return PictureDecoder(header, self._store, is_tapped=bool(self._tap))

    def _finish_picture(self) -> None:
        picture, store, buffer = self._picture, self._store, self._buffer
        if not (picture and store):
            return
        self._picture, next_unit, self._unit = None, self._unit, self._last_slice
        lost = picture.finish()
        if lost and self.errors == self._errors_before_picture:
            self._complain(
                f"a slice is lost: its picture lacks {len(lost)} of its macroblocks", lost[0]
            )
        if self._tap:
            self._tap(picture)
        buffer.finish()
        self._unit = next_unit

        frame, structure = buffer.picture
        if structure == FRAME:
            content = Content(picture.samples)
        else:
            content = Content.grey(store.sps) if buffer.lone_field else store.content(frame)
            for plane, samples in zip(content.part(structure), picture.samples, strict=True):
                plane[:] = samples
        content.motions[structure] = picture.tables.motions
        store.keep(frame, content)
        self._sps = picture.header.sps
        if not buffer.lone_field:
            self._show()

    def _show_lone_field(self) -> None:
        if self._buffer.lone_field:
            self._buffer.lone_field = None
            self._show()

    def _show(self) -> None:
        assert self._store
        orders = [order for _, order in sorted(self._buffer.current.orders.items())]
        self._due += self._output.add(self._store.newest.samples, self._sps, orders)
