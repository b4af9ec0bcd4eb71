// SPDX-License-Identifier: MIT
//
// The half-sample filter of H.264 clause 8.4.2.2.1, (1, -5, 20, 20, -5, 1), before its scaling.

`default_nettype none

module luma_six_tap #(
    parameter integer Width    = 8,  // of a tap
    parameter integer Signed   = 0,  // 1 if the taps are
    parameter integer Rounding = 16  // added to the sum
) (
    input  wire [6*Width-1:0] taps_i,
    output wire [Width+6:0]   sum_o  // signed
);

  wire [Width+6:0] tap[0:5];

  genvar n;
  generate
    for (n = 0; n < 6; n = n + 1) begin : g_tap
      assign tap[n] = {{7{Signed != 0 && taps_i[Width*n+Width-1]}}, taps_i[Width*n+:Width]};
    end
  endgenerate

  // 20 a - 5 b is 5 (4 a - b), which takes only shifts and adders.
  wire [Width+6:0] inner = ((tap[2] + tap[3]) << 2) - (tap[1] + tap[4]);

  assign sum_o = tap[0] + tap[5] + inner + (inner << 2) + Rounding[Width+6:0];

endmodule

`default_nettype wire
