// SPDX-License-Identifier: MIT
//
// Four samples at a position and at its eight neighbours, half a sample or a quarter away
// (H.264 clause 8.4.2.2.1). The position is the block's whole vector plus its half step.

`default_nettype none

module fastme_neighbours (
    input  wire         clk_i,
    input  wire [175:0] entry_i,    // from fastme_filter, one after another
    input  wire [3:0]   half_step_i,
    input  wire         quarter_i,  // else the neighbours are half a sample away
    output wire [287:0] samples_o   // two clocks later, the nine in raster order
);

`include "fastme_codes.vh"

  localparam integer GridRow = 9 * 8;  // bits

  wire [87:0] half  = entry_i[0+:88];
  wire [87:0] whole = entry_i[88+:88];

  // The nine of a row's eleven samples that lie round the half step.
  function [71:0] shifted(input [87:0] row, input [1:0] step);
    shifted = step[1] ? row[16+:GridRow] : step[0] ? row[8+:GridRow] : row[0+:GridRow];
  endfunction

  // The half step is none on this axis.
  wire level_x = half_step_i[StepX];
  wire level_y = half_step_i[StepY];

  // Up or down is settled by the entry that fastme_passes starts from.
  wire unused_down = half_step_i[StepY+1];

  reg [71:0] half_q;
  reg [71:0] whole_q;
  reg [71:0] half_above_q;
  reg [71:0] whole_above_q;
  reg        level_q;
  reg        quarter_q;
  reg        crossed_q;

  always @(posedge clk_i) begin
    half_q        <= shifted(half, half_step_i[StepX+:2]);
    whole_q       <= shifted(whole, half_step_i[StepX+:2]);
    half_above_q  <= half_q;
    whole_above_q <= whole_q;
    level_q       <= level_y;
    quarter_q     <= quarter_i;
    // A diagonal quarter sample is the mean of the two that lie between whole samples on one axis.
    crossed_q <= quarter_i && level_y == level_x;
  end

  // Three rows of nine, half a sample apart, the top one lowest.
  wire [3*GridRow-1:0] grid = level_q ? {half_q, whole_above_q, half_above_q}
                                      : {whole_q, half_q, whole_above_q};

  genvar p, n;
  generate
    for (p = 0; p < 9; p = p + 1) begin : g_position
      for (n = 0; n < 4; n = n + 1) begin : g_sample
        localparam integer Row    = GridRow * (p / 3);
        localparam integer Column = 16 * n + 8 * (p % 3);
        localparam integer Middle = 16 * n + 8;
        wire [7:0] centre = grid[GridRow+Middle+:8];
        reg [7:0] sample_q;

        if (p == 4) begin : g_centre
          always @(posedge clk_i) sample_q <= centre;
        end else begin : g_neighbour
          wire       crossed     = p % 2 == 0 && crossed_q;  // even positions are diagonal
          wire [7:0] far         = crossed ? grid[Row+Middle+:8] : grid[Row+Column+:8];
          wire [7:0] near        = crossed ? grid[GridRow+Column+:8] : centre;
          wire [8:0] sum         = {1'b0, far} + {1'b0, near} + 9'd1;
          wire       unused_half = sum[0];

          always @(posedge clk_i) sample_q <= quarter_q ? sum[8:1] : far;
        end

        assign samples_o[32*p+8*n+:8] = sample_q;
      end
    end
  endgenerate

endmodule

`default_nettype wire
