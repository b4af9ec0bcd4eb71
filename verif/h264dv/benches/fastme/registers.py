"""The registers that `fastme` has beside those of `me`; PICTURE takes the place of MAX_VECTORS."""

from enum import IntEnum


class FastRegister(IntEnum):
    HITS = 0x18
    MISSES = 0x1C
    PICTURE = 0x54
    REFERENCE_1 = 0x58
    CHROMA_0 = 0x5C
    CHROMA_1 = 0x60
