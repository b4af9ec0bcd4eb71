// SPDX-License-Identifier: MIT
//
// DC prediction of every size. Where only one side counts, it counts twice, which gives the
// same mean.

`default_nettype none

module intra_dc (
    input  wire        clk_i,
    input  wire        clear_i,
    input  wire        add_i,       // these words; 8x8 and 16x16 blocks add up all of theirs first
    input  wire [1:0]  size_i,
    input  wire [1:0]  quadrant_i,  // of chroma
    input  wire        has_left_i,
    input  wire        has_above_i,
    input  wire [31:0] left_i,
    input  wire [31:0] top_i,
    output reg  [7:0]  mean_o
);

`include "intra_codes.vh"

  localparam [7:0] Grey = 128;

  // Off its diagonal, a cell of chroma prefers the side that it touches.
  wire only_top  = size_i == SizeChroma && quadrant_i == 1 && has_above_i;
  wire only_left = size_i == SizeChroma && quadrant_i == 2 && has_left_i;

  wire [31:0] first  = has_left_i && !only_top ? left_i : top_i;
  wire [31:0] second = has_above_i && !only_left ? top_i : left_i;

  // Each pair of words brings its share of the rounding.
  wire [10:0] pair[0:3];
  wire [10:0] sum = pair[0] + pair[1] + pair[2] + pair[3] + 11'd4;
  reg  [12:0] total_q;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_pair
      assign pair[n] = {3'd0, first[8*n+:8]} + {3'd0, second[8*n+:8]};
    end
  endgenerate

  always @(posedge clk_i) begin
    if (clear_i) total_q <= 13'd0;
    else if (add_i) total_q <= total_q + {2'd0, sum};
  end

  always @* begin
    case (size_i)
      Size8x8:   mean_o = total_q[11:4];
      Size16x16: mean_o = total_q[12:5];
      default:   mean_o = sum[10:3];
    endcase
    if (!has_left_i && !has_above_i) mean_o = Grey;
  end

endmodule

`default_nettype wire
