// SPDX-License-Identifier: MIT
//
// Four samples of bi-prediction, without weights (H.264 clause 8.4.2.3.1).

`default_nettype none

module fastme_mean (
    input  wire [31:0] a_i,
    input  wire [31:0] b_i,
    output wire [31:0] mean_o
);

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_sample
      wire [8:0] sum         = {1'b0, a_i[8*n+:8]} + {1'b0, b_i[8*n+:8]} + 9'd1;
      wire       unused_half = sum[0];

      assign mean_o[8*n+:8] = sum[8:1];
    end
  endgenerate

endmodule

`default_nettype wire
