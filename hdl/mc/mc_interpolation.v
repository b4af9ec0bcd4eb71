// SPDX-License-Identifier: MIT
//
// Four predicted samples a clock, by the filters of `fastme`. Chroma passes through the half-sample
// filter too, which gives it the row below and the same delay as luma.

`default_nettype none

module mc_interpolation (
    input  wire        clk_i,
    input  wire [71:0] taps_i,
    input  wire        is_chroma_i,   // these three come five clocks after their row,
    input  wire [2:0]  fraction_x_i,
    input  wire [2:0]  fraction_y_i,
    output reg  [31:0] samples_o      // and this six
);

  localparam integer GridRow = 11 * 8;  // bits

  // The row itself, the half samples below it, and the next row.
  wire [3*GridRow-1:0] grid;
  wire [2*GridRow-1:0] unused_above;

  luma_half_samples u_half (
      .clk_i (clk_i),
      .row_i ({8'd0, taps_i}),
      .grid_o({grid, unused_above})
  );

  // A sample is the mean of the two nearest on the grid. On a diagonal those are half samples.
  wire [1:0] x           = fraction_x_i[1:0];
  wire [1:0] y           = fraction_y_i[1:0];
  wire       is_diagonal = x[0] && y[0];
  wire [1:0] first_x     = is_diagonal ? 2'd1 : {1'b0, x[1]};
  wire [1:0] first_y     = is_diagonal ? {y[1], 1'b0} : {1'b0, y[1]};
  wire [1:0] second_x    = is_diagonal ? {x[1], 1'b0} : {1'b0, x[1]} + {1'b0, x[0]};
  wire [1:0] second_y    = is_diagonal ? 2'd1 : {1'b0, y[1]} + {1'b0, y[0]};

  wire [71:0] upper        = grid[0+:72];
  wire [71:0] between      = grid[GridRow+:72];
  wire [71:0] lower        = grid[2*GridRow+:72];
  wire [71:0] first_row    = first_y[1] ? lower : first_y[0] ? between : upper;
  wire [71:0] second_row   = second_y[1] ? lower : second_y[0] ? between : upper;
  wire [31:0] unused_right = {grid[72+:8], grid[GridRow+72+:16], grid[2*GridRow+72+:8]};

  wire [31:0] first;
  wire [31:0] second;
  wire [31:0] luma;
  wire [31:0] chroma;
  wire [10:0] down[0:5];

  fastme_mean u_mean (
      .a_i   (first),
      .b_i   (second),
      .mean_o(luma)
  );

  genvar n;
  generate
    for (n = 0; n < 6; n = n + 1) begin : g_down
      fastme_blend u_blend (
          .a_i     (grid[16*n+:8]),
          .b_i     (grid[2*GridRow+16*n+:8]),
          .weight_i(fraction_y_i),
          .sum_o   (down[n])
      );
    end

    for (n = 0; n < 4; n = n + 1) begin : g_sample
      wire [23:0] first_three  = first_row[16*n+:24];
      wire [23:0] second_three = second_row[16*n+:24];
      wire [5:0]  unused_fraction;

      assign first[8*n+:8]  = first_three[8*first_x+:8];
      assign second[8*n+:8] = second_three[8*second_x+:8];

      fastme_blend #(
          .Width   (11),
          .Rounding(32)
      ) u_across (
          .a_i     (down[n]),
          .b_i     (down[n+2]),
          .weight_i(fraction_x_i),
          .sum_o   ({chroma[8*n+:8], unused_fraction})
      );
    end
  endgenerate

  always @(posedge clk_i) samples_o <= is_chroma_i ? chroma : luma;

endmodule

`default_nettype wire
