// SPDX-License-Identifier: MIT
//
// A 4x4 SAD without subtractors: |c - r| is 2 max(c, r) - c - r. The sum of c is made once
// for a search, and that of r once for all engines, so a sample costs a comparator and a
// multiplexer. The reference comes inverted, which makes the comparator a plain carry chain.
// All sums are modulo 4096.

`default_nettype none

module ime_4x4 (
    input  wire         clk_i,
    input  wire [127:0] cur_i,        // sixteen samples, in any order
    input  wire [127:0] ref_i,        // inverted
    input  wire [11:0]  minus_cur_i,  // less the sum of cur_i, and less the 16 x 255 in ref_sum_i
    input  wire [11:0]  ref_sum_i,    // the sum of ref_i, a clock after it
    output wire [11:0]  sad_o         // likewise
);

  wire [11:0] twice[0:15];  // the larger sample, doubled
  reg  [11:0] partial_q;

  genvar n;
  generate
    for (n = 0; n < 16; n = n + 1) begin : g_sample
      wire [8:0] sum           = {1'b0, cur_i[8*n+:8]} + {1'b0, ref_i[8*n+:8]};
      wire       cur_is_larger = sum[8];
      wire [7:0] unused_sum    = sum[7:0];

      assign twice[n] = {3'd0, cur_is_larger ? cur_i[8*n+:8] : ~ref_i[8*n+:8], 1'b0};
    end
  endgenerate

  always @(posedge clk_i) begin
    partial_q <= minus_cur_i +
        twice[0] + twice[1] + twice[2] + twice[3] + twice[4] + twice[5] + twice[6] + twice[7] +
        twice[8] + twice[9] + twice[10] + twice[11] + twice[12] + twice[13] + twice[14] + twice[15];
  end

  assign sad_o = partial_q + ref_sum_i;

endmodule

`default_nettype wire
