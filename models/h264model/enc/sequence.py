"""Codes a sequence: each picture's headers, budget and references."""

from collections.abc import Callable, Iterable, Iterator

from h264model.bitstream import ALL_TOOLS, Stream, byte_stream
from h264model.bitstream.slice_header import BOTTOM, FRAME
from h264model.bitstream.slice_writer import SliceWriter
from h264model.blocks import MB_SIZE
from h264model.enc import headers
from h264model.enc.budget import Budget, BufferBudget
from h264model.enc.coarse import Search
from h264model.enc.level import choose_level, kilobit, most_bits
from h264model.enc.order import B, Planner, Task, turns
from h264model.enc.picture import PictureCoder, Stages
from h264model.enc.records import Omitted, Setup
from h264model.enc.settings import Format, Layout, Settings
from h264model.enc.store import Store
from h264model.encoder import Coded, display
from h264model.encoder.levels import Gauge, Level
from h264model.picture import Picture, squared_error
from h264model.stages.reconstruction import scaling_of

# Of bits, in I, P and B pictures: the more pictures predict from one, the lower.
_PRICES, _ALL_INTRA_PRICE = (2, 8, 24), 6


class Encoder:
    def __init__(self, video: Format, settings: Settings, omitted: Iterable[str] = ()) -> None:
        """Raises `InputError` for settings that do not suit the video. See `Omitted`."""
        self.size, self.look, self.fields = video.size, video.look, settings.fields
        self.rate, self.times = video.rate, video.times
        self._video, self._settings = video, settings
        self._omitted = Omitted.new(**dict.fromkeys(omitted, True))
        self._layout = layout = Layout.of(video, settings)
        self.claimed_level = level = choose_level(video, layout, settings)
        self._budget = Budget(settings.constant_qp)
        if settings.bitrate:
            limits = most_bits(level, video, layout, settings)
            self._budget = BufferBudget(video, layout, settings, limits)
        self._gauge = Gauge(
            level, layout.size * self.fields, self.rate, self.fields, kilobit(settings)
        )
        self._keeps_level = True
        self._store, self._search = Store(layout, self.fields), Search.new()
        self._stream = Stream(ALL_TOOLS)
        self._parameter_sets = self._write_parameter_sets()

    def preamble(self) -> bytes:
        """Nothing: each IDR picture brings the parameter sets."""
        return b""

    def level(self) -> Level | None:
        """The claimed one, unless the pictures so far have overrun it."""
        return self.claimed_level if self._keeps_level and not self._budget.has_run_dry else None

    def encode(
        self, frames: Iterable[Picture], tap: Callable[[Task, Stages], None] | None = None
    ) -> Iterator[Coded]:
        """In decoding order. The tap gets each frame's or field's records."""
        planner = Planner(self._video, self._settings, self._budget.horizon)
        for turn, frame in turns(frames, self._settings):
            if frame.luma.shape != (self._video.height, self._video.width):
                raise ValueError(f"a picture of {frame.luma.shape} in a sequence of {self.size}")
            shown, data = frame.padded(2), b""  # a copy, which the reconstruction overwrites
            for task in planner.tasks(turn):
                part = shown if task.structure == FRAME else shown.field(task.structure == BOTTOM)
                coded, coder = self._code(task, part.padded(MB_SIZE))
                part.luma[:], part.chroma[:] = coder.samples.cropped(*part.luma.shape[::-1])
                data += coded
                if tap:
                    tap(task, coder.stages)
                if task.kind != B:
                    self._store.keep(task, coder.samples, coder.stages.built["motion"])
            yield Coded(turn.number, data, shown, squared_error(frame.luma, shown.luma))

    def _write_parameter_sets(self) -> bytes:
        settings, is_steady = self._settings, self.times is None
        self._stream.sets.vui = display.usability(
            self.rate, is_steady, settings.with_b, self.look, settings.interlaced, self._budget.hrd
        )
        sets = (
            headers.sequence_set(self.size, self._layout, settings, self.claimed_level.idc),
            headers.picture_set(settings),
        )
        return b"".join(b"\0" + byte_stream(self._stream.write(each)) for each in sets)

    def _head(self, task: Task) -> bytes:
        """What goes before the slices."""
        head = self._parameter_sets + self._budget.period_message() if task.is_idr else b""
        head += display.timing_message(self.look, task.structure, self._budget.delays(task))
        return head + display.orientation_message(self.look)

    def _setup(self, task: Task) -> Setup:
        is_field = task.structure != FRAME
        return Setup.new(
            columns=self._layout.columns,
            list_count=task.kind,
            reference_count=len(task.references[0]) if task.references else 0,
            allows_8x8=self._settings.is_high,
            is_field=is_field,
            lists=self._store.lists(task),
            scaling=scaling_of(is_field=is_field),
            price=_ALL_INTRA_PRICE if self._settings.is_all_intra else _PRICES[task.kind],
            omitted=self._omitted,
        )

    def _code(self, task: Task, picture: Picture) -> tuple[bytes, PictureCoder]:
        def start_slice(first: int, qp: int) -> SliceWriter:
            return SliceWriter(self._stream, headers.slice_header(task, self._settings, first, qp))

        head, store, budget = self._head(task), self._store, self._budget
        is_starved = not budget.start(task, 8 * len(head))
        coder = PictureCoder(
            picture,
            self._layout,
            self._setup(task),
            store.references,
            store.still(task),
            budget,
            is_starved,
        )
        data = head + coder.code(self._search, start_slice)
        budget.finish(8 * len(data), coder.spent, coder.is_starved)
        self._keeps_level &= self._gauge.add(len(data))
        return data, coder
