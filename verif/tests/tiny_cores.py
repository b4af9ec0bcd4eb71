"""Copies of the cores in cores/, for a test to break."""

import shutil
import textwrap
from pathlib import Path

from support import append, edit, target

ICARUS = ["icarus/pins", "icarus/batch"]
EVERYWHERE = [*ICARUS, "verilator/pins", "verilator/batch"]


class TinyCore:
    def __init__(self, name, folder):
        self.name = name
        self.folder = shutil.copytree(Path(__file__).parent / "cores" / name, folder / name)
        self.toml, self.rtl = self.folder / "core.toml", self.folder / f"{name}.v"
        self.bench = self.folder / "bench.py"

    def job(self, on="icarus/batch", seed=1):
        return ["regress", "--cores", self.folder, "--core", self.name, *target(on), "--seed", seed]

    def edit(self, *texts):
        """Each old text, then its new one."""
        for old, new in zip(texts[::2], texts[1::2], strict=True):
            edit(self.rtl, old, new)

    def add_rtl(self, text):
        edit(self.rtl, "endmodule", f"{text}\nendmodule")

    def waive(self, rule, more=""):
        append(self.toml, f'[[protocol_waivers]]\nrule = "{rule}"\nreason = "why"\n{more}')

    def stimulus(self, body):
        lines = textwrap.indent(textwrap.dedent(body), " " * 8)
        append(self.bench, f"class Random(Random):\n    async def stimulus(self):\n{lines}\n")
