// SPDX-License-Identifier: MIT
//
// Takes ten samples of the reference a clock, row after row, and gives every whole and half
// sample within one sample of the four in the middle (H.264 clause 8.4.2.2.1).

`default_nettype none

module luma_half_samples (
    input  wire         clk_i,
    input  wire [79:0]  row_i,  // the leftmost lowest
    // Five rows of eleven, the first lowest, two clocks after the row three below their middle.
    output wire [439:0] grid_o
);

  // The grid's even rows and columns are those of whole samples.
  localparam integer GridRow = 11 * 8;  // bits

  // Of a sum that holds its rounding and has lost its fraction.
  function [7:0] clip(input negative, input too_large, input [7:0] value);
    clip = negative ? 8'd0 : too_large ? 8'd255 : value;
  endfunction

  genvar x, y;
  generate
    // The columns of whole samples. Filtering down gives the standard's h.
    for (x = 0; x < 6; x = x + 1) begin : g_whole
      reg  [47:0] column_q;  // the oldest row lowest
      reg  [7:0]  above_q;
      reg  [7:0]  below_q;
      wire [14:0] sum;
      wire [4:0] unused_fraction = sum[4:0];

      luma_six_tap u_down (
          .taps_i(column_q),
          .sum_o (sum)
      );

      always @(posedge clk_i) begin
        column_q <= {row_i[8*(x+2)+:8], column_q[47:8]};
        above_q  <= below_q;
        below_q  <= clip(sum[14], sum[13], sum[12:5]);
      end

      for (y = 0; y < 3; y = y + 1) begin : g_row
        assign grid_o[GridRow*2*y+16*x+:8] = column_q[8*y+:8];
      end
      assign grid_o[GridRow+16*x+:8]   = above_q;
      assign grid_o[GridRow*3+16*x+:8] = below_q;
    end

    // The columns between them. Filtering across gives b, and its unrounded sums down give j.
    for (x = 0; x < 5; x = x + 1) begin : g_half
      reg  [89:0] column_q;  // six sums of 15 bits
      reg  [7:0]  above_q;
      reg  [7:0]  below_q;
      wire [14:0] across;
      wire [21:0] sum;
      wire [11:0] unused_bits = {sum[21:20], sum[9:0]};

      // The taps add up to 32, so the first filter's rounding is the second's too.
      luma_six_tap u_across (
          .taps_i(row_i[8*x+:48]),
          .sum_o (across)
      );

      luma_six_tap #(
          .Width   (15),
          .Signed  (1),
          .Rounding(0)
      ) u_down (
          .taps_i(column_q),
          .sum_o (sum)
      );

      always @(posedge clk_i) begin
        column_q <= {across, column_q[89:15]};
        above_q  <= below_q;
        below_q  <= clip(sum[19], sum[18], sum[17:10]);
      end

      for (y = 0; y < 3; y = y + 1) begin : g_row
        assign grid_o[GridRow*2*y+16*x+8+:8] =
            clip(column_q[15*y+14], column_q[15*y+13], column_q[15*y+5+:8]);
      end
      assign grid_o[GridRow+16*x+8+:8]   = above_q;
      assign grid_o[GridRow*3+16*x+8+:8] = below_q;
    end
  endgenerate

endmodule

`default_nettype wire
