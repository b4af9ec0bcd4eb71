// SPDX-License-Identifier: MIT
//
// (8 - weight) a + weight b: one axis of H.264 clause 8.4.2.2.2. With no weight, b is not looked
// at.

`default_nettype none

module fastme_blend #(
    parameter integer Width    = 8,
    parameter integer Rounding = 0  // added to the sum
) (
    input  wire [Width-1:0] a_i,
    input  wire [Width-1:0] b_i,
    input  wire [2:0]       weight_i,  // in eighths
    output wire [Width+2:0] sum_o
);

  // Of the eight shares, one is always a's. The bits of the weight give the others to a or to b.
  assign sum_o = {3'd0, a_i} +
      {3'd0, weight_i[0] ? b_i : a_i} +
      {2'd0, weight_i[1] ? b_i : a_i, 1'b0} +
      {1'b0, weight_i[2] ? b_i : a_i, 2'd0} + Rounding[Width+2:0];

endmodule

`default_nettype wire
