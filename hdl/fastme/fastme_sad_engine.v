// SPDX-License-Identifier: MIT
//
// A SAD engine: the costs of one candidate in a clock, for 16x16, 16x8, 8x16 and 8x8.

`default_nettype none

module fastme_sad_engine (
    input  wire         clk_i,
    input  wire [511:0] cur_i,          // 8 x 8 samples, in raster order
    input  wire [511:0] ref_i,          // likewise
    input  wire [13:0]  vector_cost_i,  // three clocks after them
    output wire [152:0] costs_o         // four clocks after them
);

  wire [159:0] halves;

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_row
      fastme_pre_pe u_pre (
          .clk_i   (clk_i),
          .cur_i   (cur_i[64*n+:64]),
          .ref_i   (ref_i[64*n+:64]),
          .halves_o(halves[20*n+:20])
      );
    end
  endgenerate

  fastme_post_pe u_post (
      .clk_i        (clk_i),
      .halves_i     (halves),
      .vector_cost_i(vector_cost_i),
      .costs_o      (costs_o)
  );

endmodule

`default_nettype wire
