"""Written by scripts/write_tables.py from me.rdl."""

from enum import IntEnum, IntFlag


class Register(IntEnum):
    CONTROL = 0x00
    STATUS = 0x04
    FRAMES = 0x08
    CYCLES = 0x0C
    BYTES = 0x10
    MACROBLOCKS = 0x14
    CURRENT = 0x40
    REFERENCE = 0x44
    STRIDE = 0x48
    SIZE = 0x4C
    LAMBDA = 0x50
    MAX_VECTORS = 0x54


class Control(IntFlag):
    START = 1
    CLEAR_COUNTERS = 2


class Status(IntFlag):
    BUSY = 1
    QUEUED = 2
    DONE = 4
    BUS_ERROR = 8
    BAD_SETTINGS = 16


class SizeLow(IntEnum):
    WIDTH = 0
    HEIGHT = 16
