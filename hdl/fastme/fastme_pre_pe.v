// SPDX-License-Identifier: MIT
//
// A pre-processing element (Lee, Park and Park 2009, figure 6): the stages abs and add, for one
// row of eight samples.

`default_nettype none

module fastme_pre_pe (
    input  wire        clk_i,
    input  wire [63:0] cur_i,
    input  wire [63:0] ref_i,
    output reg  [19:0] halves_o  // two clocks later: the SADs of the right and the left four
);

  wire [9:0] magnitude[0:7];
  wire [9:0] lacking[0:7];

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_abs
      // The ones' complement of a negative difference; the adder puts in the 1 that it lacks.
      wire [8:0] difference = {1'b0, cur_i[8*n+:8]} - {1'b0, ref_i[8*n+:8]};
      reg [8:0] abs_q;

      always @(posedge clk_i) abs_q <= difference ^ {1'b0, {8{difference[8]}}};

      assign magnitude[n] = {2'd0, abs_q[7:0]};
      assign lacking[n]   = {9'd0, abs_q[8]};
    end
    for (n = 0; n < 8; n = n + 4) begin : g_add
      always @(posedge clk_i) begin
        halves_o[10*(n/4)+:10] <= magnitude[n] + magnitude[n+1] + magnitude[n+2] + magnitude[n+3] +
            lacking[n] + lacking[n+1] + lacking[n+2] + lacking[n+3];
      end
    end
  endgenerate

endmodule

`default_nettype wire
