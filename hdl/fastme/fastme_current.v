// SPDX-License-Identifier: MIT
//
// The samples at even x and y of the current macroblocks. The next one waits beside the one in
// use, so that a search follows another without a gap.

`default_nettype none

module fastme_current (
    input  wire         clk_i,
    input  wire         write_i,        // a word of a current macroblock
    input  wire [2:0]   write_place_i,  // in the ring of eight macroblocks
    input  wire         write_right_i,  // the right eight samples of the sixteen
    input  wire [3:0]   write_row_i,
    input  wire [63:0]  write_data_i,

    input  wire         read_i,         // for the eight rows in turn
    input  wire [2:0]   place_i,
    input  wire [2:0]   row_i,
    input  wire         take_i,         // after the last of them
    output reg  [511:0] samples_o       // 8 x 8, in raster order
);

  wire [31:0]  even;
  wire [31:0]  unused_odd;
  wire [63:0]  row;
  reg  [447:0] waiting_q;  // the RAMs hold the last row

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_pair
      assign even[8*n+:8]       = write_data_i[16*n+:8];
      assign unused_odd[8*n+:8] = write_data_i[16*n+8+:8];
    end

    // The left and the right half, so that a whole row is read at once.
    for (n = 0; n < 2; n = n + 1) begin : g_half
      ram_1r1w #(
          .Width(32),
          .Depth(64)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (write_i && !write_row_i[0] && write_right_i == n[0]),
          .write_addr_i({write_place_i, write_row_i[3:1]}),
          .write_data_i(even),
          .read_i      (read_i),
          .read_addr_i ({place_i, row_i}),
          .read_data_o (row[32*n+:32])
      );
    end
  endgenerate

  always @(posedge clk_i) begin
    if (read_i) waiting_q <= {row, waiting_q[447:64]};
    if (take_i) samples_o <= {row, waiting_q};
  end

endmodule

`default_nettype wire
