"""What the tests of the environment share."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from h264dv.flow.host.system_tools import CELL_LIBRARY, OPENSTA
from h264dv.tester.pattern import Pattern

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = [sys.executable, "-m", "h264dv"]
EXAMPLE = ["--cores", ROOT / "examples"]
SUFFIXES = {name: f".{name}" for name in ("stil", "wgl", "avc", "atp", "vcd")} | {"agilent": ".txt"}

NIGHTLY = "it takes minutes; LEVEL=nightly runs it"


def needs(name, found):
    """Under ci/check, conftest.py makes a failure of such a skip."""
    return pytest.mark.skipif(not found, reason=f"{name} is missing")


needs_timing = needs("OpenSTA or the OSU library", OPENSTA.find() and CELL_LIBRARY.find())
nightly = pytest.mark.skipif(os.environ.get("LEVEL") != "nightly", reason=NIGHTLY)
slow = pytest.mark.slow  # left out of a plain `make test`, but not of CI


@dataclass
class Answer:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def buckets(self):
        assert (self.status, self.json["passed"]) == (1, False), self.err
        return [bucket["bucket"] for bucket in self.json["buckets"]]

    @property
    def first_failure(self):
        return self.json["buckets"][0]["first"]

    @property
    def refusal(self):
        """The one line that bad input gets."""
        assert self.status == 2, self.err
        (line,) = self.err.splitlines()
        assert self.json == {"passed": False, "error": line.removeprefix("h264dv: ")}
        return line

    def passed(self):
        assert (self.status, self.json["passed"]) == (0, True), self.err
        return self.json


def run(command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    return Answer(done.returncode, done.stdout, done.stderr)


def peak_megabytes(command):
    child = subprocess.Popen(list(map(str, command)))
    _, child.returncode, usage = os.wait4(child.pid, 0)  # the simulator's peak is in it
    assert child.returncode == 0
    return usage.ru_maxrss / 1024


def edit(path, old, new):
    text = path.read_text()
    assert text.count(old) == 1, f"{old!r} stands {text.count(old)} times in {path}"
    path.write_text(text.replace(old, new))


def append(path, text):
    path.write_text(f"{path.read_text()}\n{text}")


def target(name):
    simulator, transport = name.split("/")
    return ["--sim", simulator, "--transport", transport]


def borrowed_bench(folder, name, parameters="", on="icarus/batch"):
    """The options that run a copy of one of our cores' descriptions on this target."""
    text = (ROOT / "verif/h264dv/benches" / name / "core.toml").read_text()
    text = text.replace('"tests.py"', f'"{name}"')
    text += "\n[configs]\ndefault = {}\n" * ("[configs]" not in text)
    text = text.replace("[configs]\n", f"[configs]\ncopy = {{ {parameters} }}\n")
    (toml := folder / "copy/core.toml").parent.mkdir()
    toml.write_text(f'{text}\n[[runs]]\nconfigs = ["copy"]\non = ["{on}"]')
    return ["--cores", toml, "--core", "copy", "--config", "copy", *target(on), "--seed", 1]


class UserCore:
    """A copy of examples/packet_sum for a test to break."""

    EQUIVALENT = "packet_sum-de8b84ca"  # the fault that loads `sum` with every sample

    def __init__(self, folder):
        self.folder = shutil.copytree(ROOT / "examples/packet_sum", folder / "packet_sum")
        self.toml = self.folder / "core.toml"
        self.rtl = self.folder / "packet_sum.sv"
        self.bench = self.folder / "packet_sum_bench.py"
        self.options = ["--cores", self.folder, "--core", "packet_sum"]

    def job(self, on="icarus/pins", test="random"):
        return [*self.options, *target(on), "--test", test, "--seed", 1]

    def run_on(self, *targets):
        text = re.sub(r"(?m)^on = .*", f"on = {json.dumps(targets)}", self.toml.read_text())
        self.toml.write_text(text)

    def excuse(self, fault, equivalent=True):
        entry = f'faults = ["{fault}"]\nequivalent = {json.dumps(equivalent)}\nreason = "why"'
        append(self.toml, f"[[survivors]]\n{entry}")

    def add_rtl(self, text):
        edit(self.rtl, "endmodule", f"{text}\nendmodule")

    def override(self, *lines):
        """Redefines the test `random` as a subclass with this body."""
        append(self.bench, "class Random(Random):\n" + "".join(f"    {line}\n" for line in lines))


def vectors_of(path):
    """One string of states for each cycle."""
    return [states for count, states in Pattern(path).runs() for _ in range(count)]


def moving_clip(path, width, height, frames, step=(3, -2)):
    """A y4m of noise, in which each frame is found `step` away in the one before it."""
    rng = np.random.default_rng(5)
    picture = rng.integers(0, 256, (height, width), np.uint8)
    pictures = [np.roll(picture, (-n * step[1], -n * step[0]), (0, 1)) for n in range(frames)]
    header = f"YUV4MPEG2 W{width} H{height} F25:1 Cmono\n".encode()
    path.write_bytes(header + b"".join(b"FRAME\n" + each.tobytes() for each in pictures))
    return pictures
