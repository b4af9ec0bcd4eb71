// Spreads each strobe over the bits of its lane.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_lanes #(
    parameter integer Width = 8,
    parameter integer Lanes = 1
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [Lanes-1:0] strobes,
    output wire [Width-1:0] bits
);

  localparam integer LaneBits = Width / Lanes;

  genvar n;
  generate
    for (n = 0; n < Lanes; n = n + 1) begin : g_lane
      assign bits[LaneBits*n+:LaneBits] = {LaneBits{strobes[n] === 1'b1}};
    end
  endgenerate

endmodule
/* verilator coverage_on */
