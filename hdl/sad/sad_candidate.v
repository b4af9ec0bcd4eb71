// SPDX-License-Identifier: MIT
//
// The 16x16 reference samples of the current candidate. A move to the neighbouring
// candidate shifts them by one place and takes in the line that is new.

`default_nettype none

module sad_candidate (
    input  wire          clk_i,
    input  wire          move_right_i,  // at most one move in a clock
    input  wire          move_left_i,
    input  wire          move_down_i,
    input  wire [127:0]  line_i,        // a column from the top, or a row from the left
    output reg  [2047:0] samples_o      // raster order, the first lowest
);

  integer row;
  always @(posedge clk_i) begin
    if (move_down_i) begin
      samples_o <= {line_i, samples_o[2047:128]};
    end else if (move_right_i) begin
      for (row = 0; row < 16; row = row + 1)
        samples_o[128*row+:128] <= {line_i[8*row+:8], samples_o[128*row+8+:120]};
    end else if (move_left_i) begin
      for (row = 0; row < 16; row = row + 1)
        samples_o[128*row+:128] <= {samples_o[128*row+:120], line_i[8*row+:8]};
    end
  end

endmodule

`default_nettype wire
