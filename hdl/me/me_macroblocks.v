// SPDX-License-Identifier: MIT
//
// A ring of current macroblocks. It repeats the picture's edge to fill the last ones.

`default_nettype none

module me_macroblocks #(
    parameter integer Places = 8  // macroblocks
) (
    input  wire                      clk_i,
    input  wire [10:3]               last_x_i,      // the picture's last sample
    input  wire [10:0]               last_y_i,      // the picture's last row of samples

    input  wire                      write_i,
    input  wire [$clog2(Places):0]   write_word_i,  // {place, left or right}
    input  wire [3:0]                write_row_i,   // of the macroblock
    input  wire [63:0]               write_data_i,

    input  wire                      read_i,
    input  wire [$clog2(Places)-1:0] place_i,       // in the ring
    input  wire [10:3]               x_i,           // in the picture, in words
    input  wire [10:0]               y_i,
    output reg  [63:0]               samples_o      // two clocks later
);

  // Right of the picture the left word is read, whose last sample me_loader has made the edge.
  wire       outside = x_i > last_x_i;
  wire [3:0] row     = y_i > last_y_i ? last_y_i[3:0] : y_i[3:0];
  wire [63:0] found;
  reg         outside_q;

  ram_1r1w #(
      .Width(64),
      .Depth(32 * Places)
  ) u_ram (
      .clk_i       (clk_i),
      .write_i     (write_i),
      .write_addr_i({write_word_i, write_row_i}),
      .write_data_i(write_data_i),
      .read_i      (read_i),
      .read_addr_i ({place_i, x_i[3] && !outside, row}),
      .read_data_o (found)
  );

  always @(posedge clk_i) begin
    outside_q <= outside;
    samples_o <= outside_q ? {8{found[63:56]}} : found;
  end

endmodule

`default_nettype wire
