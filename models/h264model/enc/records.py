"""What passes between the stages of the pipeline, for each picture and each macroblock."""

import numpy as np

from h264model.bitstream.macroblock import Macroblock
from h264model.records import Array, Record, field
from h264model.stages.intra_macroblock import IntraModes
from h264model.stages.reconstruction import Scaling
from h264model.stages.references import Motion, ReferenceLists
from h264model.stages.samples import MacroblockSamples

# In quarter samples, each way. Level 1.1 allows so much downwards, and 2.1 in a field.
LONGEST_ACROSS, LONGEST_DOWN = 4 * 256, 4 * 128


class Omitted(Record):
    """Only to measure what a tool gains. The hardware has them all."""

    subsampling: bool = field(np.bool_)  # for a full search of the whole window
    following: bool = field(np.bool_)
    sliding: bool = field(np.bool_)
    predictor_start: bool = field(np.bool_)
    small_blocks: bool = field(np.bool_)
    intra_4x4: bool = field(np.bool_)
    cutting_off: bool = field(np.bool_)


class Setup(Record):
    """Of a picture."""

    columns: int = field(np.int64)
    list_count: int = field(np.int64)
    reference_count: int = field(np.int64)  # in each list
    allows_8x8: bool = field(np.bool_)
    is_field: bool = field(np.bool_)
    lists: ReferenceLists = field(ReferenceLists)
    scaling: Scaling = field(Scaling)
    price: int = field(np.int64)  # of bits, as the quantiser takes it
    omitted: Omitted = field(Omitted)


class Source(Record):
    """The input of all stages."""

    address: int = field(np.int32)
    column: int = field(np.int16)
    row: int = field(np.int16)
    available: int = field(np.int8)  # the neighbours in its slice
    samples: MacroblockSamples = field(MacroblockSamples)
    border: Array = field(np.int64, 16 + 1 + 24)  # of the source's luma, as in `Borders`


class Coarse(Record):
    """From stage 1. The arrays go by [list, block of `LARGE_BLOCKS`]."""

    references: Array = field(np.int8, 2, 9)
    vectors: Array = field(np.int16, 2, 9, 2)  # in whole samples
    costs: Array = field(np.int32, 2, 9)
    partition: int = field(np.int8)  # the best of those with more than one block


class Choice(Record):
    """From stage 2."""

    qp: int = field(np.int8)
    kind: int = field(np.int8)  # inter, or one of the three kinds of intra
    is_starved: bool = field(np.bool_)  # it is to take as few bits as it can
    transform_8x8: bool = field(np.bool_)
    worth_coding: int = field(np.int8)  # a bit for each quadrant of inter luma
    modes: IntraModes = field(IntraModes)  # guessed from the source; stage 3 chooses anew
    motion: Motion = field(Motion)
    prediction: MacroblockSamples = field(MacroblockSamples)  # of an inter macroblock


class Built(Record):
    """From stage 3."""

    # Its kind, QP, transform size, pattern and levels, or its raw samples; and `coded`.
    levels: Macroblock = field(Macroblock)
    modes: IntraModes = field(IntraModes)
    motion: Motion = field(Motion)
    samples: MacroblockSamples = field(MacroblockSamples)  # before deblocking
