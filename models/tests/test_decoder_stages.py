"""What the decoder hands out is all that each stage takes; and the books on references."""

from random import Random

import numpy as np
import pytest

from h264model.bitstream import marking
from h264model.bitstream.macroblock import Kind
from h264model.bitstream.marking import Marking, Operation
from h264model.bitstream.parameter_sets import Pps, Sps
from h264model.bitstream.slice_header import BOTTOM, FRAME, TOP, SliceHeader
from h264model.decoder.buffer import ReferenceBuffer
from h264model.decoder.lists import initial_lists
from h264model.decoder.sequence import Decoder
from h264model.stages.deblocking import deblock
from h264model.stages.inter import predict_inter
from h264model.stages.intra_macroblock import Canvas, predict_intra
from h264model.stages.motion import derive_motion
from h264model.stages.reconstruction import Coefficients, residual_of
from h264model.stages.references import Motion
from h264model.stages.samples import MacroblockSamples, Residual, add_residual, store
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe, Tools


def replay_macroblock(mb, references):
    s, residual, motion, out = mb.settings, Residual.new(), Motion.new(), MacroblockSamples.new()
    residual_of(mb.syntax, s.scaling, Coefficients.new(), residual)
    assert residual == mb.residual
    assert derive_motion(mb.syntax, s.list_count, s.direct, s.lists, mb.surroundings, motion)
    assert motion == mb.motion
    if mb.syntax.kind <= Kind.inter:
        room = MacroblockSamples.table(2)
        predict_inter(mb.motion, s.lists, references, mb.column, mb.row, room, out)
    elif mb.syntax.kind != Kind.pcm:
        assert predict_intra(mb.modes, mb.borders, mb.residual, Canvas.new(), out)
    assert out == mb.prediction or mb.syntax.kind == Kind.pcm
    add_residual(mb.prediction, mb.residual, out)
    assert out == mb.unfiltered


@pytest.mark.parametrize("seed", range(3))
def test_each_stage_alone_gives_what_it_gave_in_the_decoder(seed):
    sizes = []

    def replay(picture):
        tables, macroblocks = picture.tables, list(picture.macroblocks())
        luma, chroma = np.zeros_like(tables.luma), np.zeros_like(tables.chroma)
        for mb in macroblocks:
            replay_macroblock(mb, picture.references)
            store(mb.unfiltered, luma, chroma, mb.column, mb.row)
        strengths = deblock(luma, chroma, tables.filter_inputs, tables.motions)
        for mb in macroblocks:
            assert mb.strengths == strengths[mb.syntax.address]
            assert (mb.filtered.luma == luma[16 * mb.row :, 16 * mb.column :][:16, :16]).all()
        sizes.append(len(macroblocks))

    recipe = Recipe(6, (3, 2), tools=Tools(*[True] * 6))
    list(Decoder(replay).decode(Generator(Random(seed), recipe).nal_units()))
    assert sum(sizes) == 6 * 3 * 4


class Books:
    """For what FFmpeg gets wrong. The expected values are worked out from clause 8.2."""

    def __init__(self, **sps):
        self.sps = Sps(frame_num_bits=4, order_lsb_bits=4, max_frames=3, has_fields=True, **sps)
        self.buffer = ReferenceBuffer(pytest.fail)
        self.code(0, 0, is_idr=True)

    def code(self, frame_num, lsb, structure=FRAME, operations=None, lists=0, is_idr=False):
        """Returns the initial lists, as (frame_num, structure, order, whether it is long-term)."""
        header = SliceHeader(self.sps, Pps(0), is_idr, True, lists=lists, frame_num=frame_num)
        header.structure, header.order_lsb = structure, lsb
        header.marking = Marking(
            operations=operations and tuple(Operation(*op) for op in operations)
        )
        self.buffer.begin(header)
        found = [
            [(r.frame.frame_num, r.structure, r.order, r.is_long_term) for r in each]
            for each in initial_lists(self.buffer, header)
        ]
        self.buffer.finish()
        return found


def test_both_fields_may_mark_themselves_as_long_term():
    books, keep = Books(), (marking.KEEP_LONG, 0, 1)
    books.code(1, 4, BOTTOM, [(marking.LIMIT_LONG, 0, 2), keep])
    assert books.code(1, 5, TOP, [keep], lists=1) == [
        [(0, TOP, 0, False), (0, BOTTOM, 0, False), (1, BOTTOM, 4, True)]
    ]
    assert books.code(2, 8, lists=1) == [[(0, FRAME, 0, False), (1, FRAME, 4, True)]]


def test_a_frame_that_frees_all_others_has_order_0_from_then_on():
    books = Books()
    books.code(1, 6, operations=[(marking.FREE_ALL,)])
    books.code(1, 4)
    earlier, later = (0, FRAME, 0, False), (1, FRAME, 4, False)
    assert books.code(2, 2, lists=2) == [[earlier, later], [later, earlier]]


def test_a_gap_before_a_field_holds_whole_frames_and_may_wrap():
    books = Books(allows_gaps=1, order_type=2)
    books.code(13, 0)
    (entries,) = books.code(1, 0, TOP, lists=1)
    assert [each[:3] for each in entries] == [
        (number % 16, parity, 2 * number) for number in (16, 15, 14) for parity in (TOP, BOTTOM)
    ]
