// SPDX-License-Identifier: MIT
//
// nC, clause 9.2.1: TotalCoeff of the blocks to the left and above, with a line memory for
// the row of macroblocks above. Four bits are enough: 15 picks the same table as 16.

`default_nettype none

module vld_nc #(
    parameter integer MaxWidth = 120  // macroblocks
) (
    input  wire                        clk_i,
    input  wire [$clog2(MaxWidth)-1:0] column_i,    // of the macroblock
    input  wire                        has_left_i,  // the macroblock's neighbours in its slice
    input  wire                        has_above_i,
    input  wire [4:0]                  coded_i,     // {chroma AC, the four 8x8 blocks}
    input  wire                        load_i,      // before the macroblock's first block
    input  wire                        chroma_i,    // the block
    input  wire [3:0]                  number_i,    // of the block in its macroblock
    output wire [1:0]                  nc_class_o,  // its table of coeff_token
    input  wire                        store_i,     // the block's TotalCoeff is in total_i
    input  wire [4:0]                  total_i,
    input  wire                        finish_i,    // of any macroblock, skipped ones too
    input  wire                        pcm_i        // every block of it counts as 16
);

`include "vld_codes.vh"

  // For each row, and each column, the newest block in it: four of luma, two of Cb, two of Cr.
  // Blocks that are not coded never pass through here, and are masked instead.
  reg  [31:0] left_q;
  reg  [31:0] above_q;
  wire [31:0] line;

  wire [1:0] x = {number_i[2] && !chroma_i, number_i[0]};
  wire [1:0] y = {number_i[3] && !chroma_i, number_i[1]};

  wire [2:0] row    = chroma_i ? {1'b1, number_i[2], y[0]} : {1'b0, y};
  wire [2:0] column = chroma_i ? {1'b1, number_i[2], x[0]} : {1'b0, x};

  wire       has_a = x != 2'd0 || has_left_i;
  wire       has_b = y != 2'd0 || has_above_i;
  wire [3:0] a     = has_a && (x != 2'd2 || coded_i[{1'b0, y[1], 1'b0}]) ? left_q[4*row+:4] : 4'd0;
  wire [3:0] b     = has_b && (y != 2'd2 || coded_i[{2'b0, x[1]}]) ? above_q[4*column+:4] : 4'd0;

  wire [4:0] sum             = {1'b0, a} + {1'b0, b} + 5'd1;
  wire [3:1] n_c             = has_a && has_b ? sum[4:2] : a[3:1] | b[3:1];
  wire       unused_low_bits = |sum[1:0];

  assign nc_class_o = n_c[3] ? NcFrom8 : n_c[2] ? NcUnder8 : n_c[1] ? NcUnder4 : NcUnder2;

  wire [3:0]  total  = total_i[3:0] | {4{total_i[4]}};
  wire [31:0] right  = left_q & {{16{coded_i[4]}}, {8{coded_i[3]}}, {8{coded_i[1]}}} | {32{pcm_i}};
  wire [31:0] bottom = above_q & {{16{coded_i[4]}}, {8{coded_i[3]}}, {8{coded_i[2]}}} | {32{pcm_i}};

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_entry
      always @(posedge clk_i) begin
        if (store_i && row == n) left_q[4*n+:4] <= total;
        else if (finish_i) left_q[4*n+:4] <= right[4*n+:4];
        if (store_i && column == n) above_q[4*n+:4] <= total;
        else if (load_i) above_q[4*n+:4] <= line[4*n+:4];
      end
    end
  endgenerate

  ram_1r1w #(
      .Width(32),
      .Depth(MaxWidth)
  ) u_line (
      .clk_i       (clk_i),
      .write_i     (finish_i),
      .write_addr_i(column_i),
      .write_data_i(bottom),
      .read_i      (!finish_i),
      .read_addr_i (column_i),
      .read_data_o (line)
  );

endmodule

`default_nettype wire
