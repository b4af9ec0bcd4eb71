// SPDX-License-Identifier: MIT
//
// The conventional 4x4 SAD calculator: sixteen absolute differences and an adder tree.
// It takes a block in every clock and answers in the next.

`default_nettype none

module sad_4x4_parallel (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         valid_i,
    input  wire [127:0] cur_i,  // sixteen samples, in any order
    input  wire [127:0] ref_i,  // in the same order
    output reg          valid_o,
    output reg  [11:0]  sad_o   // meaningful while valid_o
);

  // Negating is inverting and adding one. The ones enter the tree as carries, which
  // saves an incrementer for each sample.
  wire [15:0] negative;
  wire [7:0]  magnitude[0:15];
  wire [8:0]  sum_of_2[0:7];
  wire [9:0]  sum_of_4[0:3];
  wire [10:0] sum_of_8[0:1];

  genvar i;
  generate
    for (i = 0; i < 16; i = i + 1) begin : g_sample
      wire [8:0] difference = {1'b0, cur_i[8*i+:8]} - {1'b0, ref_i[8*i+:8]};
      assign negative[i]  = difference[8];
      assign magnitude[i] = difference[7:0] ^ {8{difference[8]}};
    end
    for (i = 0; i < 8; i = i + 1) begin : g_sum_of_2
      assign sum_of_2[i] = {1'b0, magnitude[2*i]} + {1'b0, magnitude[2*i+1]} + {8'd0, negative[i]};
    end
    for (i = 0; i < 4; i = i + 1) begin : g_sum_of_4
      assign sum_of_4[i] = {1'b0, sum_of_2[2*i]} + {1'b0, sum_of_2[2*i+1]} + {9'd0, negative[8+i]};
    end
    for (i = 0; i < 2; i = i + 1) begin : g_sum_of_8
      assign sum_of_8[i] =
          {1'b0, sum_of_4[2*i]} + {1'b0, sum_of_4[2*i+1]} + {10'd0, negative[12+i]};
    end
  endgenerate

  always @(posedge clk_i) begin
    valid_o <= rst_ni && valid_i;
    sad_o   <= {1'b0, sum_of_8[0]} + {1'b0, sum_of_8[1]} +
        {11'd0, negative[14]} + {11'd0, negative[15]};
  end

endmodule

`default_nettype wire
