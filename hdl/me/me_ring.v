// The book-keeping between me_loader and one reader. A ring has a place for each of Places
// macroblocks in a row: its samples, and the column of the reference there.
module me_ring #(
    parameter integer Places = 8  // at most 16
) (
    input  wire        clk_i,
    input  wire [4:0]  requested_i,  // from me_loader
    input  wire [4:0]  loaded_i,
    input  wire [10:4] last_x_i,
    input  wire [4:0]  row_start_i,  // the count of the first macroblock of the reader's row
    input  wire [12:4] leftmost_i,   // signed: the columns that the reader needs
    input  wire [12:4] rightmost_i,
    output wire        ready_o,      // they are there
    output reg         room_o        // one more macroblock would overwrite none of them
);

  function [4:0] count_of(input [12:4] column, input [10:4] last, input [4:0] row_start);
    count_of = row_start + (column[12] ? 5'd0 : column[11:4] > {1'b0, last} ? last[8:4] : column[8:4]);
  endfunction

  wire [4:0] missing = count_of(rightmost_i, last_x_i, row_start_i) - loaded_i;
  wire [4:0] held    = requested_i - count_of(leftmost_i, last_x_i, row_start_i);

  assign ready_o = missing >= 5'd16;  // negative

  always @(posedge clk_i) room_o <= held < Places[4:0];

endmodule
