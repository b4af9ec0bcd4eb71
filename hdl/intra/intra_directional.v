// SPDX-License-Identifier: MIT
//
// The six diagonal modes of an 8x8 block (H.264 clause 8.3.2.2), a quadrant at a time. A 4x4
// block is the first quadrant, once its edge runs on with its last samples.
//
// Each predicted sample is a mean of two or of three neighbours on the edge. The means of three
// are also the filtered edge of clause 8.3.2.2.1.

`default_nettype none

module intra_directional (
    input  wire [63:0]  left_i,  // from the top down
    input  wire [7:0]   corner_i,
    input  wire [127:0] top_i,
    input  wire         has_corner_i,
    input  wire [3:0]   mode_i,
    input  wire [1:0]   quadrant_i,
    output wire [127:0] cell_o,
    output wire [63:0]  left_o,  // the edge, filtered
    output wire [7:0]   corner_o,
    output wire [127:0] top_o
);

`include "intra_codes.vh"

  // Places on the edge run up the left side, through the corner, and along the top.
  localparam integer Corner = 8;
  localparam integer Last   = 24;

  // Where `means` has the mean around a place, that between it and the next, and the first sample.
  localparam integer Around  = 0;
  localparam integer Between = Last + 1;
  localparam integer Lowest  = 2 * Last + 1;

  /* verilator coverage_off */  // it runs at elaboration
  function integer source(input [3:0] mode, input integer x, input integer y);
    case (mode)
      DownLeft:  source = Around + Corner + 2 + x + y;
      DownRight: source = Around + Corner + x - y;
      VerticalRight: begin
        if (2 * x - y < -1) source = Around + Corner + 1 + 2 * x - y;
        else source = (y % 2 == 1 ? Around : Between) + Corner + x - y / 2;
      end
      HorizontalDown: begin
        if (2 * y - x < -1) source = Around + Corner - 1 + x - 2 * y;
        else source = (x % 2 == 1 ? Around : Between - 1) + Corner - y + x / 2;
      end
      VerticalLeft: source = (y % 2 == 1 ? Around + 1 : Between) + Corner + 1 + x + y / 2;
      default: begin
        if (x + 2 * y > 13) source = Lowest;
        else source = (x % 2 == 1 ? Around : Between) + Corner - 2 - y - x / 2;
      end
    endcase
  endfunction
  /* verilator coverage_on */

  wire [7:0] sample[0:Last];
  wire [7:0] means[0:Lowest];

  assign sample[Corner] = corner_i;
  assign corner_o       = means[Around+Corner];
  assign means[Lowest]  = sample[0];

  wire [2:0] diagonal   = mode_i[2:0] - DownLeft[2:0];
  wire       unused_top = mode_i[3];

  genvar n, mode;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_left
      assign sample[Corner-1-n] = left_i[8*n+:8];
      assign left_o[8*n+:8]     = means[Around+Corner-1-n];
    end
    for (n = 0; n < 16; n = n + 1) begin : g_top
      assign sample[Corner+1+n] = top_i[8*n+:8];
      assign top_o[8*n+:8]      = means[Around+Corner+1+n];
    end

    for (n = 0; n <= Last; n = n + 1) begin : g_around
      localparam integer Before = n == 0 ? n : n - 1;
      localparam integer After  = n == Last ? n : n + 1;

      wire [7:0] earlier = Before == Corner && !has_corner_i ? sample[n] : sample[Before];
      wire [7:0] later   = After == Corner && !has_corner_i ? sample[n] : sample[After];
      wire [9:0] sum     = {2'd0, earlier} + {1'b0, sample[n], 1'b0} + {2'd0, later} + 10'd2;
      wire [1:0] unused_fraction = sum[1:0];

      assign means[Around+n] = sum[9:2];
    end
    for (n = 0; n < Last; n = n + 1) begin : g_between
      wire [8:0] sum         = {1'b0, sample[n]} + {1'b0, sample[n+1]} + 9'd1;
      wire       unused_half = sum[0];

      assign means[Between+n] = sum[8:1];
    end

    for (n = 0; n < 16; n = n + 1) begin : g_sample
      wire [47:0] by_mode;

      for (mode = 3; mode <= 8; mode = mode + 1) begin : g_mode
        localparam integer UpperLeft  = source(mode, n % 4, n / 4);
        localparam integer UpperRight = source(mode, n % 4 + 4, n / 4);
        localparam integer LowerLeft  = source(mode, n % 4, n / 4 + 4);
        localparam integer LowerRight = source(mode, n % 4 + 4, n / 4 + 4);

        wire [7:0] upper = quadrant_i[0] ? means[UpperRight] : means[UpperLeft];
        wire [7:0] lower = quadrant_i[0] ? means[LowerRight] : means[LowerLeft];

        assign by_mode[8*(mode-3)+:8] = quadrant_i[1] ? lower : upper;
      end

      assign cell_o[8*n+:8] = by_mode[8*diagonal+:8];
    end
  endgenerate

endmodule

`default_nettype wire
