"""A core that adds `step` to each byte. A test writes the logic behind that wire."""

from h264dv.flow.cores.catalog import load_cores

RTL = """
module tiny #(parameter Wide = 0, parameter Label = "none") (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire [7:0] a_data,
    input  wire       a_valid,
    output wire       a_ready,
    output reg  [7:0] y_data,
    output reg        y_valid,
    input  wire       y_ready
);
  wire [7:0] step;
  wire take = a_valid && a_ready;
  assign a_ready = !y_valid || y_ready;
  always @(posedge clk_i) begin
    if (!rst_ni) y_valid <= 1'b0;
    else if (a_ready) y_valid <= a_valid;
    if (take) y_data <= a_data + step;
  end
%s
endmodule
"""
TOML = """
format = 1
top = "tiny"
bench = "bench.py"
sources = ["%s"]
data = ["*.hex"]
[streams]
a = { direction = "in", prefix = "a_" }
y = { direction = "out", prefix = "y_" }
[configs]
default = {}
[[runs]]
on = ["icarus/batch"]
[[testplan]]
feature = "Adds one"
tests = ["random"]
"""
BENCH = """
from h264dv.kit import BaseTest, Beats, Stalls, Transaction

class Block(Transaction):
    def __init__(self, values):
        super().__init__()
        self.values = values
    def inputs(self):
        return {"a": Beats.from_ints(self.values, 1)}
    def expected(self):
        return {"y": Beats.from_ints([(v + 1) % 256 for v in self.values], 1)}

class Random(BaseTest):
    def latency(self):
        return 10
    async def stimulus(self):
        self.set_stalls(Stalls.HEAVY)
        await self.play([Block(self.rng.integers(0, 250, 100 * self.effort).tolist())])

class Corner(Random):
    async def stimulus(self):
        await self.play([Block([0, 255, 0])])
"""


class StepCore:
    def __init__(self, folder, logic="assign step = 1;", suffix=".v"):
        self.folder = folder / "tiny"
        self.folder.mkdir()
        self.rtl, self.toml = self.folder / f"tiny{suffix}", self.folder / "core.toml"
        self.rtl.write_text(RTL % logic)
        self.toml.write_text(TOML % self.rtl.name)
        (self.folder / "bench.py").write_text(BENCH)
        (self.folder / "steps.hex").write_text("01\n" * 256)
        self.options = ["--cores", self.folder, "--core", "tiny"]

    def load(self):
        return load_cores(["tiny"], None, [self.folder])[0]
