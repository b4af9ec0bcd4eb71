"""Copies of the cores in cores/, for a test to break."""

import shutil
import textwrap
from pathlib import Path

from support import append, edit, target

ICARUS = ["icarus/pins", "icarus/batch"]
EVERYWHERE = [*ICARUS, "verilator/pins", "verilator/batch"]
CORES = Path(__file__).parent / "cores"
NAMES = sorted(each.parent.name for each in CORES.glob("*/core.toml"))


def edit_all(path, texts):
    """Each old text, then its new one."""
    for old, new in zip(texts[::2], texts[1::2], strict=True):
        edit(path, old, new)


class TinyCore:
    def __init__(self, name, folder):
        self.name = name
        self.folder = shutil.copytree(CORES / name, folder / name)
        self.toml, self.rtl = self.folder / "core.toml", self.folder / f"{name}.v"
        self.bench = self.folder / "bench.py"
        self.options = ["--cores", self.folder, "--core", name]

    def job(self, on="icarus/batch", seed=1):
        return ["regress", *self.options, *target(on), "--seed", seed]

    def edit(self, *texts):
        edit_all(self.rtl, texts)

    def add_rtl(self, text):
        edit(self.rtl, "endmodule", f"{text}\nendmodule")

    def waive(self, rule, more=""):
        append(self.toml, f'[[protocol_waivers]]\nrule = "{rule}"\nreason = "why"\n{more}')

    def stimulus(self, body):
        lines = textwrap.indent(textwrap.dedent(body), " " * 8)
        append(self.bench, f"class Random(Random):\n    async def stimulus(self):\n{lines}\n")
