// SPDX-License-Identifier: MIT
//
// The 41 minimum calculators, each as wide as its block's SAD, and the multiplexer
// that reads them out. Blocks are numbered in the order of the SAD ports.

`default_nettype none

module sad_minima #(
    parameter integer PositionWidth = 10
) (
    input  wire                     clk_i,
    input  wire                     valid_i,
    input  wire                     first_i,      // this candidate starts a new search
    input  wire [PositionWidth-1:0] position_i,
    input  wire [15:0]              sad_16x16_i,  // as sad_combination puts them out
    input  wire [2*15-1:0]          sad_16x8_i,
    input  wire [2*15-1:0]          sad_8x16_i,
    input  wire [4*14-1:0]          sad_8x8_i,
    input  wire [8*13-1:0]          sad_8x4_i,
    input  wire [8*13-1:0]          sad_4x8_i,
    input  wire [16*12-1:0]         sad_4x4_i,
    input  wire [5:0]               block_i,      // 0..40: the block to read
    output wire [15:0]              sad_o,
    output wire [PositionWidth-1:0] position_o
);

  wire [16+4*15+4*14+16*13+16*12-1:0] sads =
      {sad_4x4_i, sad_4x8_i, sad_8x4_i, sad_8x8_i, sad_8x16_i, sad_16x8_i, sad_16x16_i};

  wire [15:0]              best_sad[0:40];
  wire [PositionWidth-1:0] best_position[0:40];

  genvar b;
  generate
    for (b = 0; b < 41; b = b + 1) begin : g_block
      // Twelve bits, and one more for each doubling of the area.
      localparam integer Width = b < 1 ? 16 : b < 5 ? 15 : b < 9 ? 14 : b < 25 ? 13 : 12;
      // The sum of the widths before it.
      localparam integer Offset =
          12 * b + (b < 25 ? b : 25) + (b < 9 ? b : 9) + (b < 5 ? b : 5) + (b < 1 ? b : 1);

      wire [Width-1:0] best;

      sad_minimum #(
          .CostWidth    (Width),
          .PositionWidth(PositionWidth)
      ) u_minimum (
          .clk_i     (clk_i),
          .valid_i   (valid_i),
          .first_i   (first_i),
          .cost_i    (sads[Offset+:Width]),
          .position_i(position_i),
          .cost_o    (best),
          .position_o(best_position[b])
      );

      assign best_sad[b] = {{(16 - Width) {1'b0}}, best};
    end
  endgenerate

  assign sad_o      = best_sad[block_i];
  assign position_o = best_position[block_i];

endmodule

`default_nettype wire
