"""The beats of the motion estimators. scripts/write_tables.py puts them into the manual."""

from h264dv.kit.layout import Field, Layout

_XY = "x", "y"
_SAD = Field("SAD", 16, doc="the lowest, at that vector")
_VECTOR = Field("vector", 8, signed=True, elements=_XY, doc="into the reference, in samples")
_PREDICTOR = Field("predictor", 8, signed=True, elements=_XY)
_QUARTER_VECTOR = Field("quarter_vector", 16, signed=True, elements=_XY, doc="in quarter samples")
_SATD = Field("SATD", 17)
_QUADRANTS = "0", "1", "2", "3"

SAD_RESULT = Layout(_SAD, _VECTOR)
GIVEN = Layout(_SAD, _VECTOR, _PREDICTOR)
SEARCHED = Layout(
    _SAD, _VECTOR, _PREDICTOR, Field("vector_cost", 16), causes=["predictor", "vector"]
)
REFINED = Layout(_SAD, _VECTOR, _QUARTER_VECTOR, _SATD, Field("vector_cost", 15), causes=["vector"])
DECIDED = Layout(
    Field("mb_type", 2),
    Field("", 6),
    Field("sub_mb_types", 2, elements=_QUADRANTS),
    Field("", 16),
    Field("cost", 19, doc="of the chosen mode"),
    Field("", 45),
)

# Those of `fastme` beside REFINED, which is that of one list.
BOTH_LISTS = Layout(Field("", 64), _SATD, Field("vector_cost", 15, doc="of both vectors"))
FAST_MODE = Layout(
    Field("partition", 2, doc="16x16, 16x8, 8x16, 8x8"),
    Field("", 6),
    Field("directions", 2, elements=_QUADRANTS, doc="of each quadrant: list 0, list 1, both"),
    Field("hits", 2, elements=_QUADRANTS, doc="a bit a list, of the block that begins there"),
    Field("", 8),
    Field("cost", 18, doc="the sum of the blocks' costs"),
    Field("", 46),
)
LUMA = Layout(Field("luma", 8, elements=_QUADRANTS))
CHROMA = Layout(Field("chroma", 8, elements=["Cb 0", "Cr 0", "Cb 1", "Cr 1"]))
