// SPDX-License-Identifier: MIT
//
// The 4x4 SAD calculator in distributed arithmetic (Jang et al. 2007, figures 3 and 5).
// The sixteen absolute differences appear one bit plane a clock, lowest first; a small
// tree counts the ones of each plane, and a shifting accumulator weighs the counts.
// A block takes nine clocks: one that clears, and eight planes.

`default_nettype none

module sad_4x4_serial (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         valid_i,  // at most once in nine clocks
    input  wire [127:0] cur_i,    // sixteen samples, steady for nine clocks from valid_i
    input  wire [127:0] ref_i,    // likewise, in the same order
    output reg          valid_o,  // nine clocks after valid_i
    output wire [11:0]  sad_o     // meaningful while valid_o
);

  reg [7:0]  plane_q;   // one-hot: the bit plane of this clock
  reg [15:0] borrow_q;  // of each sample's subtractor
  reg [3:0]  high_q;    // the accumulator
  reg [7:0]  low_q;     // the bits that have shifted out of it

  wire [15:0] ref_larger;
  wire [15:0] cur_bit;
  wire [15:0] ref_bit;

  genvar i;
  generate
    for (i = 0; i < 16; i = i + 1) begin : g_sample
      assign ref_larger[i] = cur_i[8*i+:8] < ref_i[8*i+:8];
      assign cur_bit[i]    = |(cur_i[8*i+:8] & plane_q);
      assign ref_bit[i]    = |(ref_i[8*i+:8] & plane_q);
    end
  endgenerate

  // Sixteen one-bit subtractors take the smaller sample from the larger. With a
  // comparator this is smaller than the paper's full subtractor and serial negation.
  wire [15:0] unequal     = cur_bit ^ ref_bit;
  wire [15:0] smaller_bit = ref_bit ^ ref_larger;  // holds where the two bits are unequal
  wire [15:0] borrow_d    = (unequal & smaller_bit) | (~unequal & borrow_q);
  wire [15:0] plane       = unequal ^ borrow_q;

  // Five full adders turn fifteen ones into twos; the last one is the accumulator's carry.
  wire [1:0] of_3[0:4];
  generate
    for (i = 0; i < 5; i = i + 1) begin : g_count
      assign of_3[i] = {1'b0, plane[3*i]} + {1'b0, plane[3*i+1]} + {1'b0, plane[3*i+2]};
    end
  endgenerate

  wire [4:0] ones = {3'd0, of_3[0]} + {3'd0, of_3[1]} + {3'd0, of_3[2]} + {3'd0, of_3[3]} +
      {3'd0, of_3[4]};
  wire [4:0] sum = {1'b0, high_q} + ones + {4'd0, plane[15]};

  always @(posedge clk_i) begin
    plane_q  <= rst_ni ? {plane_q[6:0], valid_i} : 8'd0;
    valid_o  <= rst_ni && plane_q[7];
    borrow_q <= valid_i ? 16'd0 : borrow_d;
    high_q   <= valid_i ? 4'd0 : sum[4:1];
    low_q    <= {sum[0], low_q[7:1]};
  end

  assign sad_o = {high_q, low_q};

endmodule

`default_nettype wire
