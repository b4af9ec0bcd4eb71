"""The messages of an SEI unit: H.264 clause 7.3.2.3."""

import re

_RECOVERY_POINT = 6
_TYPE_AND_SIZE = re.compile(rb"(\xff*+.)(\xff*+.)", re.DOTALL)  # each is the sum of its bytes


def has_recovery_point(unit: bytes) -> bool:
    at = 1
    while found := _TYPE_AND_SIZE.match(unit, at):
        if sum(found[1]) == _RECOVERY_POINT:
            return True
        at = found.end() + sum(found[2])
    return False
