// SPDX-License-Identifier: MIT
//
// Along one axis, the units that a block's prediction needs, cut to the picture. The results
// come two clocks after the inputs.

`default_nettype none

module mc_axis (
    input  wire               clk_i,
    input  wire               is_chroma_i,
    input  wire [8:0]         place_i,     // in cells of luma
    input  wire [1:0]         size_i,      // likewise, less one
    input  wire signed [16:0] vector_i,
    input  wire [6:0]         last_i,      // macroblock of the picture
    output reg  [2:0]         fraction_o,
    output reg  [10:0]        first_o,
    output reg  [4:0]         further_o,   // units behind the first
    output reg  [4:0]         outside_o    // units before the picture, unless all are
);

  // A vector moves a block by at most 8,192 units, so 15 bits hold these with their sign.
  reg signed [14:0] low_q;
  reg signed [14:0] high_q;

  wire [2:0]  fraction   = {vector_i[2] && is_chroma_i, vector_i[1:0]};
  wire        is_between = fraction != 0;
  wire [14:0] whole      = is_chroma_i ? {vector_i[16], vector_i[16:3]} : vector_i[16:2];
  wire [10:0] origin     = is_chroma_i ? {1'b0, place_i, 1'b0} : {place_i, 2'd0};
  wire [3:0]  last_own   = is_chroma_i ? {1'b0, size_i, 1'b1} : {size_i, 2'd3};
  wire [1:0]  taps_ahead = {is_between && !is_chroma_i, 1'b0};
  wire [1:0]  taps_after = {is_between && !is_chroma_i, is_between};
  wire [14:0] moved      = {4'd0, origin} + whole;

  wire [10:0] limit = is_chroma_i ? {1'b0, last_i, 3'd7} : {last_i, 4'd15};
  wire [10:0] low   = low_q[14] ? 11'd0 : low_q[13:0] > {3'd0, limit} ? limit : low_q[10:0];
  wire [4:0]  high  = high_q[14] ? 5'd0 : high_q[13:0] > {3'd0, limit} ? limit[4:0] : high_q[4:0];

  always @(posedge clk_i) begin
    fraction_o <= fraction;
    low_q      <= moved - {13'd0, taps_ahead};
    high_q     <= moved + {11'd0, last_own} + {13'd0, taps_after};
    first_o    <= low;
    further_o  <= high - low[4:0];
    outside_o  <= low_q[14] ? -low_q[4:0] : 5'd0;
  end

endmodule

`default_nettype wire
