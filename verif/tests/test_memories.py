"""The memory behind an AXI4 master: what it allows, and which freedoms it uses."""

import pytest

from support import slow
from tiny_cores import ICARUS, TinyCore


@pytest.fixture
def core(tmp_path):
    return TinyCore("raw_axi", tmp_path)


@pytest.mark.parametrize("on", ICARUS)
def test_it_gives_errors_and_answers_out_of_order(h264dv, core, on):
    coverage = h264dv(*core.job(on)).passed()["cores"]["raw_axi"]["coverage"]
    assert coverage["functional"]["by_scope"]["kit.axi"] == 100


@pytest.mark.parametrize("on", ICARUS)
def test_one_forbidden_byte_fails_a_read(h264dv, core, on):
    core.stimulus("""
        await self.set_up()
        self.memory("ram").forbid(BASE + 19, 1)
        await self.play([Burst(BASE, FORMS[0], 0).reading(self.contents)])
    """)
    answer = h264dv(*core.job(on))
    assert answer.buckets == ["read outside what the test allows"]
    assert "at 0x1200fff01" in answer.first_failure


@pytest.mark.parametrize("on", ICARUS)
@pytest.mark.parametrize(("size", "status"), [(20, 0), (12, 1)])
def test_a_write_that_no_one_expects_needs_leave(h264dv, core, on, size, status):
    core.stimulus(f"""
        await self.set_up()
        self.memory("ram").allow(BASE, {size}, write=True)
        burst = Burst(BASE, FORMS[0], 0).writing(self.contents, self.rng)
        del burst.wanted["ram"]
        await self.play([burst])
    """)
    answer = h264dv(*core.job(on))
    assert answer.status == status
    assert not status or answer.buckets == ["unexpected write"]


def test_a_byte_that_is_written_twice_fails(h264dv, core):
    core.stimulus("""
        await self.set_up()
        once, again = (Burst(BASE, FORMS[0], 0).writing(self.contents, self.rng) for _ in "12")
        again.given, again.wanted = once.given, {"b": once.wanted["b"]}
        await self.play([once, again])
    """)
    assert h264dv(*core.job()).buckets == ["unexpected write"]


def test_a_core_that_is_done_before_its_writes_fails(h264dv, core):
    core.stimulus("""
        await self.set_up()
        await self.play([Burst(BASE, FORMS[0], 0).writing(self.contents, self.rng)])
        await self.wait(3)
        await self.expect_drained("the core is done")
    """)
    assert h264dv(*core.job()).buckets == ["finished early"]


@slow
def test_a_core_without_gates_gets_no_grade(h264dv, core, tmp_path):
    core.edit(" && !rst", "")
    h264dv("vectors", "export", *core.options, "-o", tmp_path / "out").passed()
    answer = h264dv("vectors", "grade", tmp_path / "out", *core.options)
    assert answer.status == 1
    assert "the core has no gate" in answer.err


@pytest.mark.parametrize("on", ICARUS)
def test_an_in_order_memory_has_its_latency(h264dv, tmp_path, on):
    fetcher = TinyCore("fetcher", tmp_path)
    fetcher.stimulus("""
        await self.set_up()
        self.set_stalls(Stalls.NONE)
        ends = []
        self.watch(lambda observed: ends.append(int(observed.cycles[-1])))
        for latency in (5, 5, 45):
            self.memory("frames").set_latency(latency)
            start = self.env.job.clocks[""].cycle()
            await self.fetch(0)
            await self.drain()
            self.figures[str(latency)] = ends[-1] - start
    """)
    figures = h264dv(*fetcher.job(on)).passed()["results"][0]["figures"]
    assert figures["45"] - figures["5"] == 40, figures
