"""CABAC's arithmetic coder: H.264 clauses 9.3.1.2, 9.3.3.2 and 9.3.4."""

from h264model.bitstream.cabac_tables import AFTER_LPS, AFTER_MPS, LPS_SPANS
from h264model.bitstream.items import Cause
from h264model.bitstream.slice_data import bits
from h264model.bitstream.slice_data.state import READING, Coder, require
from h264model.compiled import compiled, widened


@compiled
def start_engine(c: Coder) -> None:
    c.span, c.low, c.outstanding, c.is_first_bit = 510, 0, 0, True
    if c.mode == READING:
        c.low = bits.fixed(c, 0, 9)
        require(c, c.low < c.span, Cause.invalid_code)


@compiled
def _put_bit(c: Coder, bit: int) -> None:
    if not c.is_first_bit:
        bits.put(c, bit, 1)
    c.is_first_bit = False
    for _ in range(c.outstanding):
        bits.put(c, 1 - bit, 1)
    c.outstanding = 0


@compiled
def _shift_out(c: Coder) -> None:
    """A writer's step after `low` has doubled. A bit that a carry could change has to wait."""
    if c.low < 512:
        _put_bit(c, 0)
    elif c.low >= 1024:
        c.low -= 1024
        _put_bit(c, 1)
    else:
        c.low -= 512
        c.outstanding += 1


@compiled
def _next_bit(c: Coder) -> int:
    bit = widened(c.unit[c.position >> 3]) >> 7 - (c.position & 7) & 1
    bits.skip(c, 1)
    return bit


@compiled
def _narrow(c: Coder, upper_span: int, is_upper: bool) -> bool:
    """Splits the span, and keeps the part that a writer wants or that a reader finds."""
    c.bins += 1
    c.span -= upper_span
    if c.mode == READING:
        is_upper = c.low >= c.span
    if is_upper:
        c.low += -c.span if c.mode == READING else c.span
        c.span = upper_span
    return is_upper


@compiled
def _renormalise(c: Coder) -> None:
    while c.span < 256:
        c.span <<= 1
        c.low <<= 1
        if c.mode == READING:
            c.low |= _next_bit(c)
        else:
            _shift_out(c)


@compiled
def decision(c: Coder, context: int, wanted: bool) -> bool:
    state = widened(c.contexts[context])
    likely = bool(state & 1)
    is_unlikely = _narrow(c, LPS_SPANS[state >> 1, c.span >> 6 & 3], wanted != likely)
    c.contexts[context] = AFTER_LPS[state] if is_unlikely else AFTER_MPS[state]
    if c.span < 256:
        _renormalise(c)
    return likely != is_unlikely


@compiled
def bypass(c: Coder, wanted: bool) -> bool:
    c.bins += 1
    if c.mode != READING:
        c.low = 2 * c.low + c.span * wanted
        _shift_out(c)
        return wanted
    c.low = 2 * c.low + _next_bit(c)
    is_one = c.low >= c.span
    c.low -= c.span * is_one
    return is_one


@compiled
def terminate(c: Coder, wanted: bool) -> bool:
    """After a 1 the engine has stopped. Its last bit is 1, and at a slice's end the stop bit."""
    stops = _narrow(c, 2, wanted)
    if c.mode != READING or not stops:
        _renormalise(c)
    if c.mode != READING and stops:
        _put_bit(c, c.low >> 9 & 1)
        bits.put(c, c.low >> 7 & 3 | 1, 2)
    return stops


@compiled
def escape(c: Coder, wanted: int, order: int) -> int:
    """The Exp-Golomb suffix of clause 9.3.2.3."""
    value = 0
    while bypass(c, wanted - value >= 1 << order):
        value += 1 << order
        order += 1
        require(c, order <= 16, Cause.out_of_range)
    rest = wanted - value
    for bit in range(order - 1, -1, -1):
        value += bypass(c, bool(rest >> bit & 1)) << bit
    return value
