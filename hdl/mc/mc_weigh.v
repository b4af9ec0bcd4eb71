// SPDX-License-Identifier: MIT
//
// One sample of weighted prediction (H.264 clause 8.4.2.3), ready two clocks later.

`default_nettype none

module mc_weigh (
    input  wire              clk_i,
    input  wire              has_first_i,
    input  wire [7:0]        first_i,
    input  wire [7:0]        second_i,
    input  wire signed [8:0] first_weight_i,   // -128 to 128
    input  wire signed [8:0] second_weight_i,
    input  wire [3:0]        shift_i,          // a clock later; at most 8
    input  wire [7:0]        offset_i,         // two clocks later; signed
    output wire [7:0]        sample_o
);

  // A product is at most 128 x 255 in size.
  reg signed [15:0] first_q;
  reg signed [15:0] second_q;
  reg signed [17:0] halves_q;

  wire signed [16:0] sum = {first_q[15], first_q} + {second_q[15], second_q};

  always @(posedge clk_i) begin
    first_q  <= has_first_i ? $signed({8'd0, first_i}) * first_weight_i : 16'sd0;
    second_q <= $signed({8'd0, second_i}) * second_weight_i;
    halves_q <= $signed({sum, 1'b0}) >>> shift_i;
  end

  wire [16:0] value = halves_q[17:1] + {{9{offset_i[7]}}, offset_i} + {16'd0, halves_q[0]};

  assign sample_o = value[16] ? 8'd0 : value[15:8] != 0 ? 8'd255 : value[7:0];

endmodule

`default_nettype wire
