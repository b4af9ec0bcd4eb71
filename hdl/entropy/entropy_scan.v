// SPDX-License-Identifier: MIT
//
// A block's flags from raster order into the order in which its levels are coded.

`default_nettype none

module entropy_scan (
    input  wire        is_field_i,
    input  wire [2:0]  kind_i,
    input  wire        is_strand_i,
    input  wire [1:0]  strand_i,
    input  wire [63:0] nonzero_i,
    input  wire [63:0] above_one_i,
    output wire [63:0] nonzero_o,
    output wire [15:0] above_one_o,  // CAVLC's alone, like the count
    output wire [4:0]  total_o
);

`include "entropy_codes.vh"
`include "entropy_scans.vh"

  wire [127:0] flags = {above_one_i, nonzero_i};
  wire [63:0]  in_8x8[0:1];
  wire [15:0]  in_4x4[0:1];

  genvar flag, n;
  generate
    for (flag = 0; flag < 2; flag = flag + 1) begin : g_flag
      wire [63:0] raster = flags[64*flag+:64];
      wire [15:0] whole;
      wire [15:0] strand;
      wire [15:0] of_dc = {12'd0, raster[5:4], raster[1:0]};

      for (n = 0; n < 64; n = n + 1) begin : g_8x8
        assign in_8x8[flag][n] = is_field_i ? raster[Field8x8[6*n+:6]] : raster[Frame8x8[6*n+:6]];
      end
      for (n = 0; n < 16; n = n + 1) begin : g_4x4
        assign whole[n]  = is_field_i ? raster[Field4x4[6*n+:6]] : raster[Frame4x4[6*n+:6]];
        assign strand[n] = in_8x8[flag][{n[3:0], strand_i}];
      end

      wire [15:0] own = kind_i == LumaAc || kind_i == ChromaAc ? whole >> 1 : whole;

      assign in_4x4[flag] = is_strand_i ? strand : kind_i == ChromaDc ? of_dc : own;
    end
  endgenerate

  assign nonzero_o   = kind_i == Luma8x8 ? in_8x8[0] : {48'd0, in_4x4[0]};
  assign above_one_o = in_4x4[1];

  wire [4:0] of_four[0:3];

  generate
    for (n = 0; n < 4; n = n + 1) begin : g_count
      wire [3:0] four = in_4x4[0][4*n+:4];

      assign of_four[n] = {4'd0, four[0]} + {4'd0, four[1]} + {4'd0, four[2]} + {4'd0, four[3]};
    end
  endgenerate

  assign total_o = of_four[0] + of_four[1] + of_four[2] + of_four[3];

endmodule

`default_nettype wire
