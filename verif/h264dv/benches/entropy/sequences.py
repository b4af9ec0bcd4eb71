"""Units for `entropy` that come from no stream. They keep the syntax, and no other rule."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from random import Random

import numpy as np

from h264dv.benches.entropy.records import BITS, SIGNED, UNSIGNED, Raw
from h264dv.benches.entropy.slices import Slice, coder, written
from h264dv.benches.entropy.work import RawUnit
from h264model.bitstream.bits import codeword, text_of
from h264model.bitstream.macroblock import (
    FIRST_INTRA,
    I_NXN,
    I_PCM,
    P_8X8_REF0,
    Kind,
    Macroblock,
)
from h264model.bitstream.parameter_sets import HighFields, Pps, Sps
from h264model.bitstream.slice_header import FRAME, TOP, SliceHeader
from h264model.records import Array, Table, update
from h264model.stimulus.random_blocks import every_code

_HIGH_PROFILE = 100
_SUB_TYPES = 1, 4, 13  # by the number of lists
_UNDECIDED = 0x15E67D28A1  # found by trying: behind it, such a run parses for long without an error
_EXTREMES = -(2**15), 2**15 - 1


def random_header(rng: Random, columns: int, rows: int, **wanted: int) -> SliceHeader:
    """`wanted` may fix `is_cabac`, `is_field`, `has_chroma`, `lists`, `cabac_init_idc` and `qp`."""
    drawn = {
        "is_cabac": rng.random() < 0.5,
        "is_field": rng.random() < 0.4,
        "has_chroma": rng.random() < 0.85,
        "lists": rng.choice([0, 1, 1, 2, 2]),
        "cabac_init_idc": rng.randrange(3),
        "qp": rng.choice([0, 51, *range(52)]),
    } | wanted
    is_field, lists = bool(drawn["is_field"]), drawn["lists"]
    sps = Sps(_HIGH_PROFILE, width=columns, height=rows, has_fields=is_field)
    sps.has_chroma, sps.infers_8x8 = bool(drawn["has_chroma"]), rng.random() < 0.6
    pps = Pps(0, drawn["is_cabac"], high=HighFields(transform_8x8=rng.random() < 0.7))
    header = SliceHeader(sps, pps, False, True, lists=lists, cabac_init_idc=drawn["cabac_init_idc"])
    header.structure, header.qp = TOP if is_field else FRAME, drawn["qp"]
    header.last_references = [rng.choice([0, 0, 1, 2, 31, rng.randrange(32)]) for _ in range(lists)]
    return header


def header_bits(rng: Random) -> str:
    return "01100101" + "".join(rng.choices("01", k=rng.randrange(1, 60)))


def _values(rng: np.random.Generator, shape: tuple[int, ...], most_bits: int) -> Array:
    """None is 0. Each count of bits is as likely."""
    sizes = rng.integers(1, 2 ** rng.integers(most_bits + 1, size=shape), endpoint=True)
    return np.asarray((sizes * rng.choice([-1, 1], shape)).clip(*_EXTREMES))


def _levels(rng: np.random.Generator, blocks: int, size: int, most_bits: int) -> Array:
    shares = rng.choice([0, 0.05, 0.2, 0.5, 0.9, 1], (blocks, 1))
    ends = np.where(rng.random((blocks, 1)) < 0.5, size, rng.integers(size, size=(blocks, 1)))
    is_there = (rng.random((blocks, size)) < shares) & (np.arange(size) <= ends)
    values = _values(rng, (blocks, size), most_bits)
    return np.asarray(
        np.where(rng.random(values.shape) < rng.random(), np.sign(values), values) * is_there
    )


def random_macroblocks(
    rng: np.random.Generator, header: SliceHeader, count: int
) -> Table[Macroblock]:
    table, first_intra = Macroblock.table(count), FIRST_INTRA[header.lists]
    has_chroma, skips = header.sps.has_chroma, rng.choice([0.05, 0.3, 0.7]) * bool(header.lists)
    inter_types = [n for n in range(first_intra) if (header.lists, n) != (1, P_8X8_REF0)]
    inter_types += [P_8X8_REF0] * (header.lists == 1 and not header.pps.is_cabac)
    inter_types += inter_types[-1:] * (len(inter_types) // 4) + [0] * 2 * bool(header.lists)
    square_types = [n for n in range(1, I_PCM) if has_chroma or (n - 1) % 12 < 4]
    most_bits, vector_bits = int(rng.choice([1, 2, 4, 6, 15])), int(rng.choice([2, 5, 15]))
    inter_share = rng.choice([0.1, 0.6, 0.9])
    for mb in table:
        intra_type = rng.choice([I_NXN, rng.choice(square_types), I_PCM], p=[0.45, 0.5, 0.05])
        is_inter = inter_types and rng.random() < inter_share
        differences = _values(rng, (2, 16, 2), vector_bits) * (rng.random((2, 16, 2)) < 0.7)
        update(
            mb,
            kind=Kind.skipped if rng.random() < skips else Kind.inter,
            mb_type=rng.choice(inter_types) if is_inter else first_intra + intra_type,
            sub_mb_types=rng.integers(
                rng.choice([min(4, _SUB_TYPES[header.lists]), _SUB_TYPES[header.lists]]), size=4
            )
            * (rng.random() < 0.8),
            transform_8x8=rng.random() < 0.5,
            mode_codes=np.where(rng.random(16) < 0.4, -1, rng.integers(8, size=16)),
            chroma_mode=rng.integers(4) * has_chroma,
            differences=differences,
            pattern=rng.integers(48 if has_chroma else 16) * (rng.random() < 0.9),
            qp_delta=rng.choice([0, 0, 1, -1, -26, 25, int(rng.integers(-26, 26))]),
            pcm=rng.integers(rng.choice([4, 256]), size=384),
            luma_dc=_levels(rng, 1, 16, most_bits),
            chroma_dc=_levels(rng, 2, 4, most_bits),
            chroma_ac=_levels(rng, 8, 16, most_bits).reshape(2, 4, 16),
            luma=_levels(rng, *((4, 64) if rng.random() < 0.5 else (16, 16)), most_bits).ravel(),
        )
        for number, last in enumerate(header.last_references):
            mb.references[number] = rng.integers(last + 1, size=4) * (rng.random(4) < 0.7)
        mb.chroma_ac[..., 0] = 0
        if not is_inter and intra_type != I_NXN:
            mb.luma[::16] = 0
        elif header.pps.is_cabac:  # it has no empty 8x8 block
            mb.luma[::64] += ~mb.luma.reshape(4, 64).any(axis=1)
    return table


def random_slices(
    rng: np.random.Generator, random: Random, columns: int, rows: int, **wanted: int
) -> Iterator[Slice]:
    """A picture of one slice or of two."""
    header, count = random_header(random, columns, rows, **wanted), columns * rows
    cut = random.randrange(count) if random.random() < 0.5 else 0
    for first, end in ((0, cut), (cut, count))[not cut :]:
        own = replace(header, first_mb=first)
        zero_words = random.choice([0, 0, 1, 3]) * header.pps.is_cabac
        yield written(
            own, header_bits(random), random_macroblocks(rng, own, end - first), zero_words
        )


def every_cavlc_code(random: Random) -> Iterator[Slice]:
    """In a top row, the second block's nC is the count of levels in the first."""
    codes = list(every_code(random))
    for start in range(0, len(codes), 120):
        header = random_header(random, 120, 1, is_cabac=0, has_chroma=1, lists=0)
        table = Macroblock.table(len(codes[start : start + 120]))
        for mb, (n_c, levels) in zip(table, codes[start:], strict=False):
            mb.pattern = 17
            if n_c < 0:
                mb.chroma_dc[1] = levels
            else:
                mb.luma[:n_c], mb.luma[16:32] = 1, levels
        yield written(header, header_bits(random), table)


def largest_values(random: Random, is_cabac: bool) -> Slice:
    """Each power of two and its neighbours, as a level and as a difference."""
    sizes = np.unique((1 << np.arange(16))[:, None] + np.arange(-17, 18)).clip(1, 2**15)
    values = np.concatenate([sizes, -sizes]).clip(*_EXTREMES)
    header = random_header(random, 60, 1, is_cabac=is_cabac, has_chroma=1, lists=1)
    table = Macroblock.table(60)
    drawn = np.array([*values, *random.choices(values.tolist(), k=60 * 32 - len(values))])
    for mb, own in zip(table, drawn.reshape(60, 32), strict=True):
        update(mb, mb_type=3, sub_mb_types=3, pattern=15)
        mb.differences[0] = own.reshape(16, 2)
        mb.luma[::16], mb.luma[:16] = own[:16], own[16:]
    return written(header, header_bits(random), table)


def skipped(random: Random, count: int, is_cabac: int) -> Slice:
    header = random_header(random, 120, 68, is_cabac=is_cabac, lists=1)
    table = Macroblock.table(count)
    table["kind"][:] = Kind.skipped
    return written(header, header_bits(random), table)


def longest_run(data: bytes) -> tuple[int, int]:
    """The byte and the length of the longest run of 0x00 or 0xFF."""
    runs = [(len(list(run)), byte) for byte, run in groupby(data) if byte in (0, 255)]
    return max(runs, default=(0, 0))[::-1]


def outstanding_bytes(random: Random, count: int, carries: bool) -> Slice:
    """What a parser makes of `_UNDECIDED`, up to 275 bytes of zeros or of ones, and noise.

    A writer can tell only at the run's end that it is zeros, by a carry.
    """
    sps = Sps(_HIGH_PROFILE, width=20, height=20)
    header = SliceHeader(sps, Pps(0, is_cabac=1), False, True, qp=30)
    start = b"\x65" + ((_UNDECIDED << 8 * count) - (not carries)).to_bytes(5 + count)
    while True:
        table = Macroblock.table(header.size + 1)
        done, _ = coder().read(header, start + random.randbytes(200) + b"\x80", 8, table)
        own = written(header, text_of(start[:1]), table[: max(done, 1)])
        if own.unit.startswith(start):
            return own


def raw_unit(random: Random, count: int) -> RawUnit:
    """Elements of any length, with many zeros between them."""
    records: list[Raw] = [(BITS, 0x06, 8)]
    bits = "00000110"
    for _ in range(count):
        op, length = random.choice([BITS, BITS, UNSIGNED, SIGNED]), random.randint(1, 32)
        value = random.getrandbits(length if op == BITS else random.randint(1, 16))
        if op == BITS:
            value = random.choice([value, 0, value % 5 % 2**length])
            bits += f"{value:0{length}b}"
        elif op == UNSIGNED:
            value = random.choice([value] * 9 + [0xFFFF])
            bits += codeword("ue", value)
        else:
            value = random.choice([value, -value % 2**16] * 9 + [0x8000])
            bits += codeword("se", value - (value >> 15 << 16))
        records.append((op, value, length))
    bits += "1" + "0" * (-(len(bits) + 1) % 8)
    return RawUnit([*records, (BITS, 1, 1)], int(bits, 2).to_bytes(len(bits) // 8))
