// SPDX-License-Identifier: MIT
//
// The book-keeping between me_loader and one reader. A ring has a place for each of Places
// macroblocks in a row: its samples, and the column of the reference there.

`default_nettype none

module me_ring #(
    parameter integer Places = 8  // at most 16
) (
    input  wire        clk_i,
    input  wire [4:0]  requested_i,  // from me_loader
    input  wire [4:0]  loaded_i,
    input  wire [10:4] last_x_i,     // the picture's last column of macroblocks
    input  wire [4:0]  row_start_i,  // the count of the first macroblock of the reader's row
    input  wire [12:4] leftmost_i,   // signed: the columns that the reader needs
    input  wire [12:4] rightmost_i,
    output wire        ready_o,      // they are there
    output reg         room_o        // one more macroblock would overwrite none of them
);

  wire [17:0] columns = {rightmost_i, leftmost_i};

  // The count of the macroblock at each of the two, or at the picture's edge if it lies beyond.
  wire [4:0] count[0:1];

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_side
      wire [8:0] column = columns[9*n+:9];

      assign count[n] = row_start_i +
          (column[8] ? 5'd0 : column[7:0] > {1'b0, last_x_i} ? last_x_i[8:4] : column[4:0]);
    end
  endgenerate

  wire [4:0] oldest  = count[0];
  wire [4:0] newest  = count[1];
  wire [4:0] missing = newest - loaded_i;
  wire [4:0] held    = requested_i - oldest;

  assign ready_o = missing >= 5'd16;  // negative

  always @(posedge clk_i) room_o <= held < Places[4:0];

endmodule

`default_nettype wire
