// SPDX-License-Identifier: MIT
//
// The 21 processing units (Kim and Choi 2011, figure 6). Each takes its quarter samples as the
// mean of two from the grid of half samples, and makes the SATD of a 4x4 cell.

`default_nettype none

`include "fme_positions.vh"

module fme_units #(
    parameter [167:0] Positions = `FME_FIHQ,  // see fme_positions.vh
    parameter integer Steered   = 0           // 1 mirrors them; see fme_steering
) (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire [439:0] grid_i,      // from luma_half_samples
    input  wire [1:0]   mirror_i,    // {y, x}
    input  wire [31:0]  cur_i,       // a row of four samples
    input  wire         last_row_i,  // of a cell
    output wire [272:0] satds_o      // five clocks after that
);

  reg sideways_q;
  reg fresh_q;

  always @(posedge clk_i) begin
    sideways_q <= rst_ni && (sideways_q ^ last_row_i);
    fresh_q    <= last_row_i;
  end

  genvar p, n;
  generate
    // The 5 x 5 of the grid round each of the four samples, in raster order.
    for (n = 0; n < 4; n = n + 1) begin : g_around
      wire [199:0] around;
      wire [201:0] unused_by_some_tables = {mirror_i, around};

      for (p = 0; p < 25; p = p + 1) begin : g_point
        localparam integer Row         = 11 * (p / 5);
        localparam integer Column      = 2 * n + p % 5;
        localparam integer OtherRow    = 44 - Row;  // the same, mirrored
        localparam integer OtherColumn = 2 * n + 4 - p % 5;

        if (Steered != 0) begin : g_mirrored
          assign around[8*p+:8] = mirror_i[0] ?
              (mirror_i[1] ? grid_i[8*(OtherRow+OtherColumn)+:8] : grid_i[8*(Row+OtherColumn)+:8]) :
              (mirror_i[1] ? grid_i[8*(OtherRow+Column)+:8] : grid_i[8*(Row+Column)+:8]);
        end else begin : g_straight
          assign around[8*p+:8] = grid_i[8*(Row+Column)+:8];
        end
      end
    end

    for (p = 0; p < 21; p = p + 1) begin : g_unit
      // In quarter samples from the grid's corner.
      localparam integer X = {28'd0, Positions[8*p+:4] + 4'd4};
      localparam integer Y = {28'd0, Positions[8*p+4+:4] + 4'd4};

      // A and B are the two points of the 5 x 5 whose mean is the position. On a diagonal they
      // are those that lie between whole samples on one axis.
      localparam integer Crossed = X % 2 == 1 && Y % 2 == 1 && (X / 2 + Y / 2) % 2 == 0 ? 1 : 0;
      localparam integer A       = 5 * ((Y + Crossed) / 2) + X / 2;
      localparam integer B       = 5 * ((Y + 1 - Crossed) / 2) + (X + 1) / 2;

      if (X < 1 || X > 7 || Y < 1 || Y > 7) begin : g_bad_position
        Positions_must_be_from_minus_3_to_3 u_stop ();
      end

      wire [31:0] predicted;

      for (n = 0; n < 4; n = n + 1) begin : g_sample
        wire [7:0] a           = g_around[n].around[8*A+:8];
        wire [7:0] b           = g_around[n].around[8*B+:8];
        wire [8:0] sum         = {1'b0, a} + {1'b0, b} + 9'd1;
        wire       unused_half = sum[0];

        assign predicted[8*n+:8] = sum[8:1];
      end

      satd_4x4 u_satd (
          .clk_i      (clk_i),
          .sideways_i (sideways_q),
          .fresh_i    (fresh_q),
          .cur_i      (cur_i),
          .predicted_i(predicted),
          .satd_o     (satds_o[13*p+:13])
      );
    end
  endgenerate

endmodule

`default_nettype wire
