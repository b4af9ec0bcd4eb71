// SPDX-License-Identifier: MIT
//
// The post-processing element: the stages SAD and cost. A sample stands for four, so a cost
// is four times the SAD, plus that of the vector.

`default_nettype none

module fastme_post_pe (
    input  wire         clk_i,
    input  wire [159:0] halves_i,       // from the eight pre-processing elements
    input  wire [13:0]  vector_cost_i,  // a clock after them
    output reg  [152:0] costs_o  // two clocks after them: 17 bits for each of the nine blocks
);

`include "fastme_codes.vh"

  // A row gives the SADs of its left and its right half.
  localparam integer HalfBits = 10;
  localparam integer RowBits  = 2 * HalfBits;

  wire [13:0] sad[0:8];

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_quadrant
      localparam integer First = 4 * RowBits * (n / 2) + HalfBits * (n % 2);

      reg [11:0] sad_q;

      always @(posedge clk_i) begin
        sad_q <= {2'd0, halves_i[First+:HalfBits]} +
            {2'd0, halves_i[First+RowBits+:HalfBits]} +
            {2'd0, halves_i[First+2*RowBits+:HalfBits]} +
            {2'd0, halves_i[First+3*RowBits+:HalfBits]};
      end

      assign sad[First8x8+n] = {2'd0, sad_q};
    end

    for (n = 0; n < 2; n = n + 1) begin : g_half
      wire [13:0] across = {2'd0, g_quadrant[2*n].sad_q} + {2'd0, g_quadrant[2*n+1].sad_q};

      assign sad[First16x8+n] = across;
      assign sad[First8x16+n] = {2'd0, g_quadrant[n].sad_q} + {2'd0, g_quadrant[n+2].sad_q};
    end

    assign sad[Block16x16] = g_half[0].across + g_half[1].across;

    for (n = 0; n < 9; n = n + 1) begin : g_cost
      always @(posedge clk_i) begin
        costs_o[CostBits*n+:CostBits] <= {1'b0, sad[n], 2'd0} + {3'd0, vector_cost_i};
      end
    end
  endgenerate

endmodule

`default_nettype wire
