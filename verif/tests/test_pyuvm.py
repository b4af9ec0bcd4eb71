"""A bench uses pyuvm as it would anywhere: the ConfigDB, the factory and analysis ports."""

import pytest

from support import append
from tiny_cores import TinyCore

SUBSCRIBERS = """
from pyuvm import ConfigDB, uvm_subscriber

class Counter(uvm_subscriber):
    count = 0
    def write(self, item):
        self.count += len(item.beats) if hasattr(item, "cycles") else 1

class Random(Random):
    def build_phase(self):
        super().build_phase()
        self.counters = {name: Counter(name, self) for name in ("sent", "observed", "matched")}

    def connect_phase(self):
        for name, counter in self.counters.items():
            getattr(self.env, name).connect(counter.analysis_export)

    async def stimulus(self):
        await self.play([self.block(5), self.block(7)])

    def report_phase(self):
        self.figures |= {name: counter.count for name, counter in self.counters.items()}
        self.figures["seed"] = ConfigDB().get(self.counters["sent"], "", "job").order.seed
"""
OVERRIDE = """
import h264dv.kit
from pyuvm import uvm_factory

class Mine(h264dv.kit.{name}):
    def final_phase(self):
        self.cdb_get("job").outcome.figures["mine"] = self.get_full_name()

class Random(Random):
    def build_phase(self):
        uvm_factory().set_type_override_by_type(h264dv.kit.{name}, Mine)
        super().build_phase()
"""
PLACES = {
    "Environment": "env",
    "Agent": "env.agent",
    "Driver": "env.agent.driver",
    "Monitor": "env.agent.monitor",
    "Scoreboard": "env.scoreboard",
    "Coverage": "env.coverage",
}


@pytest.fixture
def plus(tmp_path):
    return TinyCore("plus", tmp_path)


def figures(h264dv, core):
    return h264dv(*core.job(seed=7)).passed()["results"][0]["figures"]


def test_a_subscriber_hears_the_test_and_none_of_the_kits_own_resets(h264dv, plus):
    append(plus.bench, SUBSCRIBERS)
    assert figures(h264dv, plus) == {"sent": 2, "observed": 12, "matched": 2, "seed": 7}


@pytest.mark.parametrize("name", PLACES)
def test_the_factory_makes_each_component(h264dv, plus, name):
    append(plus.bench, OVERRIDE.format(name=name))
    assert figures(h264dv, plus) == {"mine": f"uvm_test_top.{PLACES[name]}"}
