"""The hypothetical reference decoder of H.264 Annex C, in fractions, from the headers alone."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

CLOCK = 90_000


class Timing(NamedTuple):
    """Of an access unit, in seconds."""

    first_bit: Fraction
    last_bit: Fraction
    removal: Fraction
    output: Fraction


def schedule(values):
    """The bit rate and the buffer's size."""
    assert (values["nal_hrd_parameters_present_flag"], values["cpb_cnt_minus1"]) == (1, 0)
    rate = values["bit_rate_value_minus1"] + 1 << 6 + values["bit_rate_scale"]
    return rate, values["cpb_size_value_minus1"] + 1 << 4 + values["cpb_size_scale"]


def timings(units):
    """Clauses C.1.1, C.1.2 and C.2.2, for a variable rate."""
    rate, size = schedule(units[0].values)
    found, period_start, ticks = [], None, 0
    for data, values, own in units:
        assert (values["cbr_flag"], values["low_delay_hrd_flag"]) == (0, 0)
        assert "cpb_removal_delay" in own
        tick = Fraction(values["num_units_in_tick"], values["time_scale"])
        starts_period = "initial_cpb_removal_delay" in own
        assert starts_period == ("idr_pic_id" in own)
        delay, offset = (
            values["initial_cpb_removal_delay"],
            values["initial_cpb_removal_delay_offset"],
        )
        assert 0 < delay <= delay + offset <= CLOCK * size / rate
        if not found:
            removal, first_bit = Fraction(delay, CLOCK), Fraction(0)
        else:
            modulus = 2 ** (values["cpb_removal_delay_length_minus1"] + 1)
            ticks += (values["cpb_removal_delay"] - ticks) % modulus
            removal = period_start + tick * ticks
            earliest = removal - Fraction(delay + offset * (not starts_period), CLOCK)
            first_bit = max(found[-1].last_bit, earliest)
            if starts_period:
                assert delay <= ceil(CLOCK * (removal - found[-1].last_bit))  # equation C-15
        if starts_period:
            period_start, ticks = removal, 0
        output = removal + tick * values["dpb_output_delay"]
        found.append(Timing(first_bit, first_bit + Fraction(8 * len(data), rate), removal, output))
    return found


def least_margin(units):
    """The seconds that the tightest picture had to spare. Below 0 the buffer runs dry."""
    found, (rate, size) = timings(units), schedule(units[0].values)
    for number, each in enumerate(found):
        waiting = (min(o.last_bit, each.removal) - o.first_bit for o in found[number:])
        assert rate * sum(max(seconds, 0) for seconds in waiting) <= size, "it overflows"
    return min(each.removal - each.last_bit for each in found)


def check(units):
    """A decoder may start at any IDR picture."""
    for start, unit in enumerate(units):
        if "idr_pic_id" in unit.own:
            assert least_margin(units[start:]) >= 0, "it runs dry"
