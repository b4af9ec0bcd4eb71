"""The beats of the stages. scripts/write_tables.py puts them into the manual."""

from h264dv.benches.shared.stages.cells import NUMBER, SAMPLES
from h264dv.kit.layout import Field, Layout

_XY, _PLANES = ("x", "y"), ("Cb", "Cr")
_LEVELS = Field("levels", 16, signed=True, elements="0123", doc="from the left")
_LINE = Field("line", 4, doc="the row; in an 8x8 block, twice the row plus its half")
_COLUMN = Field("column", 7, doc="of the macroblock")

CELL = Layout(SAMPLES, NUMBER, causes=["number"])

INTRA_REQUEST = Layout(
    Field("op", 3, doc="0 begins a macroblock; 4 to 7 predict 4x4, 8x8, 16x16, a plane of chroma"),
    Field("number", 5, doc="of the block's first cell"),
    Field("mode", 4, doc="as the standard numbers it for that size"),
    Field("is_trial", 1, doc="no reconstruction will come back"),
    _COLUMN,
    Field("available", 4, doc="from bit 0: left, above, above right, above left"),
    Field("given_luma", 1, doc="its cells come back with no request, as of an inter macroblock"),
    Field("given_chroma", 1, doc="likewise"),
)

BLOCK_SETTINGS = (
    Field("levels_from", 2, doc="0 none, 1 the quantiser, 2 `given`; 3 loads a matrix"),
    Field("is_8x8", 1),
    Field("is_16x16", 1, doc="luma of Intra 16x16"),
    Field("is_intra", 1, doc="chooses the matrix"),
    Field("uses_matrices", 1, doc="else all weights are 16"),
    Field("qp", 6, doc="of luma"),
    Field("chroma_qp_offset", 5, signed=True, doc="of the cell's plane"),
    Field("price", 6, doc="of bits, for the quantiser; 0 cuts nothing off"),
)
TRANSFORM_CELL = Layout(SAMPLES, NUMBER, *BLOCK_SETTINGS)
SOURCE_LINE = Layout(Field("samples", 8, elements="0123", doc="from the left"))
GIVEN_LINE = Layout(_LEVELS)
LEVEL_LINE = Layout(
    _LEVELS,
    _LINE,
    Field("number", 5, doc="of the block's first cell"),
    Field("is_dc", 1),
    causes=["number", "is_dc", "line"],
)
REBUILT_CELL = Layout(
    SAMPLES,
    NUMBER,
    Field(
        "overflows", 1, doc="on a block's last cell: a value on the way was above 32,735 in size"
    ),
    causes=["number"],
)
LOOP_REQUEST = Layout(
    *(INTRA_REQUEST.fields[name] for name in ("op", "number", "mode", "column", "available")),
    *BLOCK_SETTINGS[-3:],
)

MC_BLOCK = Layout(
    Field("place", 9, elements=_XY, doc="of the block in the picture, in cells"),
    Field("size", 2, elements=_XY, doc="in cells, less one"),
    Field("vector", 16, signed=True, elements=_XY, doc="in quarter samples"),
    Field("turn", 2, doc="0 the block's only list, 1 the first of two, 2 the second"),
    Field("is_last", 1, doc="of the macroblock"),
    Field("luma_address", 29, doc="of the reference, in words of 8 bytes"),
    Field("chroma_address", 29, doc="likewise; Cb and Cr alternate"),
    Field("stride", 13, doc="in words; for a field of a frame, twice the frame's"),
    Field("last_macroblock", 7, elements=_XY, doc="the picture's size, less one"),
    Field("has_chroma", 1),
    Field("parity_offset", 3, signed=True, doc="added to y of a chroma vector: 0, or 2 either way"),
    Field("weighting", 2, doc="0 none, 1 explicit, 2 implicit"),
    Field("shifts", 3, elements=("luma", "chroma"), doc="explicit: log2 of the denominator"),
    Field("weights", 9, signed=True, elements=("luma", *_PLANES), doc="explicit"),
    Field("offsets", 8, signed=True, elements=("luma", *_PLANES), doc="explicit"),
    Field("orders", 16, elements=("own", "reference"), doc="implicit: picture order counts, cut"),
    Field("is_long_term", 1, doc="implicit"),
)
PREDICTED_CELL = Layout(
    SAMPLES,
    NUMBER,
    Field("bus_error", 1, doc="a read for this macroblock failed"),
    causes=["number"],
)

FILTER_MACROBLOCK = Layout(
    _COLUMN,
    Field("row", 7),
    Field("is_last", 1, elements=_XY, doc="in its row; in its column"),
    Field("available", 1, elements=("left", "above"), doc="in the same slice"),
    Field("mode", 2, doc="disable_deblocking_filter_idc"),
    Field("offsets", 5, signed=True, elements=("A", "B"), doc="FilterOffsetA and B"),
    Field("chroma_qp_offsets", 5, signed=True, elements=_PLANES),
    Field("is_field", 1),
    Field("has_chroma", 1),
    Field("is_intra", 1),
    Field("transform_8x8", 1),
    Field("qp", 6, doc="0 for I_PCM"),
    Field("coded", 16, doc="bit 4y + x: the transform block over that cell has levels"),
)
CELL_MOTION = Layout(
    Field("vectors", 16, signed=True, elements=("x0", "y0", "x1", "y1"), doc="0 in an unused list"),
    Field("pictures", 6, elements="01", doc="any name for each list's; 0 in an unused one"),
)
FILTERED_CELL = Layout(
    SAMPLES,
    Field("place", 9, elements=_XY, doc="in its plane, in cells"),
    Field("plane", 2, doc="luma, Cb, Cr"),
    Field("halves", 1, elements=("upper", "lower"), doc="the rows that it holds; the rest are 0"),
    causes=["plane", "place", "halves"],
)

_OP = "op", 3
RAW_RECORD = Layout(
    Field(*_OP, doc="0 u(n), 1 ue(v), 2 se(v), 3 ends the unit, 6 a difference, 7 I_PCM samples"),
    Field(
        "value", 32, doc="ue and se: 16 bits. Difference: x, then y. Samples: the first highest."
    ),
    Field("length", 6, doc="of u(n), up to 32"),
    Field("", 58),
)
SLICE_RECORD = Layout(
    Field(*_OP, doc="4"),
    Field("lists", 2, doc="0 in an I slice, 1 in P, 2 in B"),
    Field("last_references", 5, elements="01", doc="num_ref_idx_active_minus1"),
    Field("is_cabac", 1),
    Field("cabac_init_idc", 2),
    Field("qp", 6, doc="SliceQP"),
    Field("is_field", 1),
    Field("has_chroma", 1),
    Field("allows_8x8", 1, doc="transform_8x8_mode_flag"),
    Field("infers_8x8", 1, doc="direct_8x8_inference_flag"),
    Field("", 71),
)
MACROBLOCK_RECORD = Layout(
    Field(*_OP, doc="5"),
    _COLUMN,
    Field("available", 1, elements=("left", "above"), doc="in the same slice"),
    Field("is_last", 1, doc="of the slice"),
    Field("is_skipped", 1),
    Field("mb_type", 6, doc="as its kind of slice numbers it"),
    Field("transform_8x8", 1),
    Field("pattern", 6, doc="coded_block_pattern, where mb_type does not give it"),
    Field("qp_delta", 6, signed=True),
    Field("chroma_mode", 2),
    Field("prediction", 64, doc="see below"),
)
ENTROPY_LINE = Layout(_LEVELS, _LINE)
