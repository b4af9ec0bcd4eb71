"""The smallest core that a user could bring: it adds three to each byte."""

import json

from support import edit, target

RTL = """module plus (
    input wire clk, input wire rst,
    input wire [7:0] a_data, input wire a_valid, output wire a_ready,
    output reg [7:0] y_data, output reg y_valid, input wire y_ready
);
  assign a_ready = !y_valid || y_ready;
  always @(posedge clk) begin
    if (rst) y_valid <= 1'b0;
    else if (a_ready) y_valid <= a_valid;
    if (a_ready && a_valid) y_data <= a_data + 8'd3;
  end
endmodule
"""
BENCH = """from h264dv.kit import BaseTest, Beats, Transaction

class Bytes(Transaction):
    def __init__(self, values):
        super().__init__()
        self.values = values

    def inputs(self):
        return {"a": Beats.from_ints(self.values, 1)}

    def expected(self):
        return {"y": Beats.from_ints([(value + 3) % 256 for value in self.values], 1)}

class Random(BaseTest):
    def latency(self):
        return 10

    async def stimulus(self):
        await self.play([Bytes(self.rng.integers(0, 256, 40).tolist())])
"""
TABLES = """
[streams]
a = { direction = "in", prefix = "a_" }
y = { direction = "out", prefix = "y_" }

[[testplan]]
feature = "Adds three"
tests = ["random"]
"""


class Plus:
    def __init__(self, folder):
        self.folder = folder
        self.rtl, self.bench = self.write("plus.v", RTL), self.write("bench.py", BENCH)
        self.options = ["--cores", folder, "--core", "plus"]
        self._keys = {}
        self.set(top='"plus"', bench='"bench.py"', sources=["*.v"])
        self.set(ports='{ clock = "clk", reset = "rst" }')

    def write(self, name, text, encoding="utf-8"):
        (path := self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding)
        return path.resolve()

    def set(self, **keys):
        """Keys of core.toml: a list, or the text of any other value."""
        self._keys |= {k: json.dumps(v) if isinstance(v, list) else v for k, v in keys.items()}
        lines = "".join(f"{key} = {value}\n" for key, value in self._keys.items())
        self.toml = self.write("core.toml", lines + TABLES)

    def add_rtl(self, text):
        edit(self.rtl, "  assign a_ready", f"{text}\n  assign a_ready")

    def job(self):
        return [*self.options, *target("icarus/pins"), "--seed", 1]
