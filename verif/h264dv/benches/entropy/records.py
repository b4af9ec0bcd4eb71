"""The beats that tell `entropy` of a slice."""

from collections.abc import Iterable

import numpy as np

from h264dv.benches.entropy.slices import Slice
from h264dv.benches.shared.stages.cells import ALL_CELLS, FIRST_CB
from h264dv.benches.shared.stages.layouts import (
    ENTROPY_LINE,
    MACROBLOCK_RECORD,
    RAW_RECORD,
    SLICE_RECORD,
)
from h264dv.benches.shared.stages.lines import CB_DC, CR_DC, LUMA_DC, level_lines, line_numbers
from h264dv.kit import Beats
from h264model.bitstream.macroblock import ABOVE, FIRST_INTRA_KIND, LEFT, PARTS, Kind, Macroblock
from h264model.records import Array, Table
from h264model.stages.reconstruction import scaling_of

BITS, UNSIGNED, SIGNED, END, SLICE, MACROBLOCK, DIFFERENCE, SAMPLES = range(8)

Raw = tuple[int, int, int]  # op, value and length

_TILES_IN_TURN = np.array([LUMA_DC, *range(FIRST_CB), CB_DC, CR_DC, *range(FIRST_CB, ALL_CELLS)])


def raw_records(records: Iterable[Raw]) -> Array:
    op, value, length = np.array(list(records), np.int64).T
    return RAW_RECORD.pack(op=op, value=value, length=length)


def as_raw(bits: str) -> list[Raw]:
    pieces = (bits[start : start + 32] for start in range(0, len(bits), 32))
    return [(BITS, int(piece, 2), len(piece)) for piece in pieces]


def slice_records(own: Slice) -> Array:
    """Of the whole NAL unit."""
    header = own.header
    settings = SLICE_RECORD.pack(
        op=[SLICE],
        lists=header.lists,
        last_references=[*header.last_references, 0, 0][:2],
        is_cabac=header.pps.is_cabac,
        cabac_init_idc=header.cabac_init_idc,
        qp=header.qp,
        is_field=header.is_field,
        has_chroma=header.sps.has_chroma,
        allows_8x8=header.pps.transform_8x8,
        infers_8x8=header.sps.infers_8x8,
    )
    start = raw_records(as_raw(own.header_bits))
    end = raw_records([*[(BITS, 0, 16)] * own.zero_words, (END, 0, 0)])
    data = _macroblock_records(own.macroblocks, header.sps.width, header.sps.has_chroma)
    return np.concatenate([start, settings, data, end])


def _prediction(syntax: Table[Macroblock]) -> Array:
    def packed(values: Array, bits: int) -> Array:
        shifts = bits * np.arange(values.shape[1], dtype=np.uint64)
        return np.asarray(np.bitwise_or.reduce(values.astype(np.uint64) << shifts, axis=1))

    modes = np.where(syntax["mode_codes"] < 0, 8, syntax["mode_codes"])
    references = packed(syntax["references"].reshape(-1, 8), 5) << np.uint64(16)
    of_inter = packed(syntax["sub_mb_types"], 4) | references
    return np.where(syntax["kind"] >= FIRST_INTRA_KIND, packed(modes, 4), of_inter)


def _macroblock_records(syntax: Table[Macroblock], columns: int, has_chroma: bool) -> Array:
    count, kinds = len(syntax), syntax["kind"]
    own = MACROBLOCK_RECORD.pack(
        op=MACROBLOCK,
        column=syntax["address"] % columns,
        available=syntax["available"][:, None] & (LEFT, ABOVE) != 0,
        is_last=np.arange(count) == count - 1,
        is_skipped=kinds == Kind.skipped,
        mb_type=syntax["mb_type"],
        transform_8x8=syntax["transform_8x8"],
        pattern=np.where(kinds >= Kind.intra_16x16, 0, syntax["pattern"]),
        qp_delta=syntax["qp_delta"],
        chroma_mode=syntax["chroma_mode"],
        prediction=_prediction(syntax),
    )

    parts = np.array(PARTS)
    is_part = (np.arange(4) < parts[syntax["partition"]][:, None]) & (kinds == Kind.inter)[:, None]
    uses = syntax["lists"][:, None] >> np.arange(2)[:, None] & 1  # [macroblock, list, part]
    vectors = (uses * (is_part * parts[syntax["sub_partitions"]])[:, None]).sum(axis=-1)
    is_sent = np.arange(16) < vectors[..., None]
    values = np.ascontiguousarray(syntax["differences"][is_sent]).view("<u4").ravel()
    differences = RAW_RECORD.pack(op=DIFFERENCE, value=values, length=0)

    is_pcm = kinds == Kind.pcm
    words = np.ascontiguousarray(syntax["pcm"][is_pcm][:, : 384 if has_chroma else 256]).view(">u4")
    samples = RAW_RECORD.pack(op=SAMPLES, value=words.ravel(), length=0)

    owners = [np.arange(count), is_sent.nonzero()[0], is_pcm.nonzero()[0].repeat(words.shape[1])]
    order = np.concatenate(owners).argsort(kind="stable")
    return np.asarray(np.concatenate([own, differences, samples])[order])


def level_beats(own: Slice, with_zeros: bool) -> Beats:
    """A line of zeros is needed only where a block has no other."""
    syntax, tiles = own.macroblocks, _TILES_IN_TURN
    pattern = np.where(syntax["kind"] == Kind.pcm, 0, syntax["pattern"])[:, None]
    is_coded = np.select(
        [tiles < FIRST_CB, tiles < ALL_CELLS, tiles == LUMA_DC],
        [
            pattern >> tiles // 4 & 1 != 0,
            pattern >= 32,
            syntax["kind"][:, None] == Kind.intra_16x16,
        ],
        pattern >= 16,
    )
    scaling = scaling_of(is_field=own.header.is_field)
    levels = level_lines(syntax, scaling)[:, tiles][is_coded].reshape(-1, 4)
    lines = line_numbers(syntax)[:, tiles][is_coded].ravel()
    blocks, is_sent = np.cumsum(lines == 0), levels.any(axis=1) | with_zeros
    is_sent |= (lines == 0) & ~np.isin(blocks, blocks[is_sent])
    beats = Beats.from_fields(ENTROPY_LINE, levels=levels[is_sent], line=lines[is_sent])
    beats.last[:] = np.diff(blocks[is_sent], append=-1) != 0
    return beats
