"""Written by scripts/write_tables.py from fastme.rdl."""

from enum import IntEnum, IntFlag


class FastRegister(IntEnum):
    HITS = 0x18
    MISSES = 0x1C
    PICTURE = 0x54
    REFERENCE_1 = 0x58
    CHROMA_0 = 0x5C
    CHROMA_1 = 0x60


class Picture(IntFlag):
    TWO_LISTS = 1
    CURRENT_BOTTOM = 2
    LIST_0_BOTTOM = 4
    LIST_1_BOTTOM = 8
