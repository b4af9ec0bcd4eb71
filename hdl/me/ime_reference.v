// SPDX-License-Identifier: MIT
//
// The reference block that all engines share: Lanes candidates, one below the other,
// and the sum of each of their 4x4 blocks. It holds the samples inverted, as ime_4x4 takes them.

`default_nettype none

module ime_reference #(
    parameter integer Lanes = 2  // candidates of an engine in a clock
) (
    input  wire                      clk_i,
    input  wire                      move_i,     // these three: see ime_scan
    input  wire                      sideways_i,
    input  wire                      upward_i,
    input  wire [136*Lanes-1:0]      lines_i,    // seventeen samples each
    output reg  [128*(15+Lanes)-1:0] samples_o,  // raster order, the first lowest
    output reg  [192*Lanes-1:0]      sums_o      // a clock later; by lane, in raster order
);

  localparam integer Height = 15 + Lanes;

  reg [8*Height-1:0] spare_q;  // the column to the right

  wire [128*Lanes-1:0]  new_samples;
  wire [8*Lanes-1:0]    new_spare;
  wire [128*Height-1:0] to_the_right;
  wire [9:0]            row_sum[0:4*Height-1];  // of each four samples

  genvar y, x, lane;
  generate
    for (y = 0; y < Lanes; y = y + 1) begin : g_line
      assign new_samples[128*y+:128] = ~lines_i[136*y+:128];
      assign new_spare[8*y+:8]       = ~lines_i[136*y+128+:8];
    end
    for (y = 0; y < Height; y = y + 1) begin : g_row
      assign to_the_right[128*y+:128] = {spare_q[8*y+:8], samples_o[128*y+8+:120]};
      for (x = 0; x < 4; x = x + 1) begin : g_four
        wire [31:0] four = samples_o[128*y+32*x+:32];
        assign row_sum[4*y+x] =
            {2'd0, four[7:0]} + {2'd0, four[15:8]} + {2'd0, four[23:16]} + {2'd0, four[31:24]};
      end
    end
    for (x = 0; x < 16; x = x + 1) begin : g_block
      localparam integer Top = 16 * (x / 4) + x % 4;
      for (lane = 0; lane < Lanes; lane = lane + 1) begin : g_lane
        // Two lanes have three rows in common.
        localparam integer Common = Top + 4 * (lane | 1);
        localparam integer Own    = lane % 2 == 0 ? Common - 4 : Common + 12;
        wire [11:0] common =
            {2'd0, row_sum[Common]} + {2'd0, row_sum[Common+4]} + {2'd0, row_sum[Common+8]};
        always @(posedge clk_i) sums_o[192*lane+12*x+:12] <= common + {2'd0, row_sum[Own]};
      end
    end
  endgenerate

  always @(posedge clk_i) begin
    if (move_i && sideways_i) begin
      samples_o <= to_the_right;
    end else if (move_i && upward_i) begin
      samples_o <= {samples_o[128*15-1:0], new_samples};
      spare_q   <= {spare_q[8*15-1:0], new_spare};
    end else if (move_i) begin
      samples_o <= {new_samples, samples_o[128*Lanes+:128*15]};
      spare_q   <= {new_spare, spare_q[8*Lanes+:8*15]};
    end
  end

endmodule

`default_nettype wire
