"""Takes one picture through the four stages."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from h264model.bitstream import byte_stream
from h264model.bitstream.macroblock import Macroblock
from h264model.bitstream.slice_writer import MOST_MACROBLOCK_BITS, SliceWriter
from h264model.blocks import Samples
from h264model.enc.budget import Budget
from h264model.enc.building import Building, build, build_raw
from h264model.enc.coarse import Search, search_picture
from h264model.enc.decision import Deciding, choose
from h264model.enc.records import Built, Choice, Coarse, Setup, Source
from h264model.enc.room import LAG
from h264model.enc.settings import Layout
from h264model.enc.source import read_sources
from h264model.enc.syntax import Speller, derive_syntax
from h264model.picture import Picture
from h264model.records import Array, Table
from h264model.stages.deblocking import FilterInput, deblock
from h264model.stages.references import Motion, References

_FREE_BINS = 96  # of a macroblock: RawMbBits / 32
_STARVED_BINS = 12  # those of the macroblocks to come are charged beforehand
_ZERO_WORD = b"\0\0\3"
_START_CODE_BITS = 32
_LONGEST_RUN_BITS = 27


class Stages(NamedTuple):
    """What each stage was given for a picture, and what it gave, by address."""

    setup: Setup
    references: References  # until the next picture is coded
    still: Array  # colZeroFlag of each macroblock's quadrants, as bits
    sources: Table[Source]
    coarse: Table[Coarse]
    choices: Table[Choice]
    built: Table[Built]
    syntax: Table[Macroblock]
    filter_inputs: Table[FilterInput]


class PictureCoder:
    def __init__(
        self,
        picture: Picture,
        layout: Layout,
        setup: Setup,
        references: References,
        still: Array,
        budget: Budget,
        is_starved: bool,
    ) -> None:
        self._layout, self._setup, self._references = layout, setup, references
        self._still, self._budget = still, budget
        self.stages = Stages(
            setup=setup,
            references=references,
            still=still,
            sources=read_sources(picture, layout),
            coarse=Coarse.table(layout.size),
            choices=Choice.table(layout.size),
            built=Built.table(layout.size),
            syntax=Macroblock.table(layout.size),
            filter_inputs=FilterInput.table(layout.size),
        )
        self._luma: Samples = np.zeros(picture.luma.shape, np.uint8)
        self._chroma: Samples = np.zeros((2, *picture.chroma.shape[:2]), np.uint8)
        self._motions = cast(Table[Motion], self.stages.built["motion"])
        self._deciding, self._building = Deciding.new(), Building.new()
        self._speller = Speller.new()
        self._units: list[bytes] = []
        self._closed_bits = self._closed_bins = self._qp = 0
        self.is_starved, self._starved_from = is_starved, 0 if is_starved else layout.segments
        self.spent: list[int] = []  # the bits at the end of each segment

    @property
    def samples(self) -> Picture:
        return Picture.planar(self._luma, self._chroma)

    def code(self, search: Search, start_slice: Callable[[int, int], SliceWriter]) -> bytes:
        """Returns the slices as Annex B."""
        layout, stages, starts = self._layout, self.stages, set(self._layout.slice_starts)
        for segment, first in enumerate(range(0, layout.size, layout.segment)):
            end = min(first + layout.segment, layout.size)
            qp = self._budget.next_qp(self.spent[: max(segment + 1 - LAG, 0)])
            if segment == 0 and self._setup.list_count:
                luma = self._references.luma
                search_picture(stages.sources, self._setup, qp, luma, search, stages.coarse)
            self._choose(first, end, qp, segment >= self._starved_from)
            for address in range(first, end):
                if address in starts:
                    self._close_slice(address)
                    self._writer, self._qp = start_slice(address, qp), qp
                self._code_macroblock(stages.sources[address], stages.choices[address])
            self.spent.append(self._charged())
        self._close_slice(layout.size)
        deblock(self._luma, self._chroma, stages.filter_inputs, self._motions)
        return b"\0" + b"".join(self._units) + _ZERO_WORD * self._zero_words()

    def _choose(self, first: int, end: int, qp: int, is_starved: bool) -> None:
        stages = self.stages
        choose(
            stages.sources[first:end],
            self._setup,
            qp,
            is_starved,
            stages.coarse,
            self._references,
            self._still,
            self._deciding,
            stages.choices,
            cast(Table[Motion], stages.choices["motion"]),
        )

    def _code_macroblock(self, source: Source, choice: Choice) -> None:
        """With its levels; else as I_PCM, if there is room for that; else with no levels."""
        if not self.is_starved:
            room = self._budget.room(int(source.address))
            has_room = None if room is None else lambda: self._charged() <= room
            if self._build(source, choice, True) and self._write(source, has_room):
                return
            if room is None or self._charged() + _LONGEST_RUN_BITS + MOST_MACROBLOCK_BITS <= room:
                build_raw(source, self._luma, self._chroma, self.stages.built)
                is_written = self._write(source)
                assert is_written
                return
            self.is_starved, self._starved_from = True, len(self.spent) + LAG
        self._build(source, choice, False)
        is_written = self._write(source)
        assert is_written

    def _build(self, source: Source, choice: Choice, may_code: bool) -> bool:
        luma, chroma, built = self._luma, self._chroma, self.stages.built
        return build(source, self._setup, choice, may_code, luma, chroma, self._building, built)

    def _write(self, source: Source, has_room: Callable[[], bool] | None = None) -> bool:
        """False if it was taken back."""
        stages = self.stages
        qp, is_skipped = derive_syntax(
            source,
            self._setup,
            stages.built,
            self._motions,
            self._still,
            self._qp,
            self._speller,
            stages.syntax,
            stages.filter_inputs,
        )
        if is_skipped:
            self._writer.skip()
        elif not self._writer.macroblock(stages.syntax[source.address], has_room):
            return False
        self._qp = qp
        return True

    def _charged(self) -> int:
        """The bits so far, or those that the bins so far call for."""
        bits = self._closed_bits + _START_CODE_BITS + self._writer.bits
        bins = self._closed_bins + self._writer.bins
        bins -= (_FREE_BINS - _STARVED_BINS) * self._layout.size
        return max(bits, bins - bins // 4)

    def _close_slice(self, end: int) -> None:
        if end:
            self._units.append(byte_stream(self._writer.nal_unit()))
            self._closed_bits += _START_CODE_BITS + self._writer.bits
            self._closed_bins += self._writer.bins

    def _zero_words(self) -> int:
        """Clause 7.4.2.10: a byte pays for 32 / 3 bins."""
        size = sum(len(unit) - 3 for unit in self._units)
        unpaid = 3 * (self._closed_bins - _FREE_BINS * self._layout.size) - 32 * size
        return max(-(-unpaid // (32 * len(_ZERO_WORD))), 0)
