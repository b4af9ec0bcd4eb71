"""All that a bench samples reaches the report, and nothing that was not checked."""

import pytest

from support import append
from tiny_cores import ICARUS, TinyCore

DROPS_ZEROS = "full <= a_valid", "full <= a_valid && a_data != 0"
KINDS = """
from h264dv.kit import Coverage, Coverpoint

class Kinds(Coverage):
    def build_phase(self):
        self.kind = Coverpoint("plus.kind", ["loud", "silent"])

    def write(self, transaction):
        self.kind.hit(["loud" if transaction.sums else "silent"])

Random.coverage = Kinds
"""


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


def scopes(answer):
    return answer.passed()["cores"]["plus"]["coverage"]["functional"]["by_scope"]


@pytest.mark.parametrize("on", ICARUS)
@pytest.mark.parametrize("order", ["[silent, loud]", "[loud, silent]"])
def test_a_transaction_with_no_output_is_covered(h264dv, plus, order, on):
    plus.edit(*DROPS_ZEROS)
    append(plus.bench, KINDS)
    plus.stimulus(f"""
        silent, loud = Bytes([0, 0], expected=[]), self.block(5)
        await self.play({order})
    """)
    assert scopes(h264dv(*plus.job(on)))["plus.kind"] == 100


@pytest.mark.parametrize("on", ICARUS)
def test_one_that_a_reset_cuts_short_is_not(h264dv, plus, on):
    plus.edit(*DROPS_ZEROS)
    append(plus.bench, KINDS)
    plus.stimulus("""
        await self.play([Bytes([0] * 500, expected=[])])
        await self.wait(20)
        await self.reset()
        await self.play([self.block(5)])
    """)
    assert scopes(h264dv(*plus.job(on)))["plus.kind"] == 50


def test_a_cross_and_its_holes_are_reported(h264dv, plus, build_dir):
    plus.stimulus("""
        from cocotb_coverage.coverage import CoverCross, CoverPoint

        @CoverPoint("plus.odd", xf=lambda value: value % 2, bins=[0, 1])
        @CoverPoint("plus.big", xf=lambda value: value > 9, bins=[False, True])
        @CoverCross("plus.both", items=["plus.odd", "plus.big"])
        def sample(value):
            pass

        for value in (1, 2, 11):
            sample(value)
        await super().stimulus()
    """)
    found = scopes(h264dv(*plus.job()))
    assert [found[f"plus.{name}"] for name in ("odd", "big", "both")] == [100, 100, 75]
    assert "plus.both: (0, true)" in (build_dir / "regress/holes.txt").read_text()


def test_a_cover_check_that_fails_fails_the_job(h264dv, plus):
    plus.stimulus("""
        from cocotb_coverage.coverage import CoverCheck

        CoverCheck("plus.small", f_fail=lambda value: value > 9)(lambda value: None)(10)
        await super().stimulus()
    """)
    assert h264dv(*plus.job()).buckets == ["cover check"]
