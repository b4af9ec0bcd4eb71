// SPDX-License-Identifier: MIT
//
// The Exp-Golomb decoder (Yu and Lee 2008, figure 4). A step finds the code's length; its
// value follows a clock later, from the bits that the step took. A code of more than 31 bits
// takes three steps: 16 zeros, the other zeros, and the rest.

`default_nettype none

module vld_expgolomb (
    input  wire        clk_i,
    input  wire        clear_i,       // back to rest
    input  wire [2:0]  descriptor_i,  // of clause 7.2
    input  wire [5:0]  argument_i,    // u: the length; te: the highest value; me: 1 if intra
    input  wire [4:0]  zeros_i,       // before the first one of the next bits
    input  wire        step_i,        // take bits
    output wire [5:0]  length_o,      // the bits that a step would take
    output wire        last_step_o,   // that step ends the code
    input  wire [31:0] field_i,       // the bits of the last step
    output reg  [2:0]  descriptor_o,  // theirs; ReadU for the one-bit form of te
    output wire [31:0] value_o,       // 63 for an me code past its table
    output reg         invalid_o      // 32 zeros
);

`include "vld_codes.vh"

  reg       in_zeros_q;   // the second step of a long code
  reg       in_suffix_q;  // the third
  reg [3:0] more_zeros_q;
  reg       inverted_q;   // the one-bit form of te
  reg       intra_q;

  wire one_bit = descriptor_i == ReadTe && argument_i == 6'd1;
  wire fixed   = descriptor_i == ReadU || one_bit;

  wire [5:0] variable_length =
      in_suffix_q ? {2'b01, more_zeros_q} + 6'd1 :
      in_zeros_q  ? (zeros_i[4] ? 6'd1 : {1'b0, zeros_i}) :
      zeros_i[4]  ? 6'd16 : {zeros_i, 1'b1};

  assign length_o    = fixed ? argument_i : variable_length;
  assign last_step_o = fixed || in_suffix_q || (in_zeros_q == zeros_i[4]);

  always @(posedge clk_i) begin
    if (clear_i) begin
      in_zeros_q  <= 1'b0;
      in_suffix_q <= 1'b0;
    end else if (step_i) begin
      in_zeros_q  <= !last_step_o && !in_zeros_q;
      in_suffix_q <= !last_step_o && in_zeros_q;
    end
    if (step_i) more_zeros_q <= zeros_i[3:0];
    if (step_i && last_step_o) begin
      descriptor_o <= fixed ? ReadU : descriptor_i;
      inverted_q   <= one_bit;
      intra_q      <= argument_i[0];
      invalid_o    <= in_zeros_q;
    end
  end

  // The bits are codeNum + 1. One decrementer serves ue, and se too: -x is ~(x - 1).
  wire [31:0] operand  = descriptor_o == ReadSe ? field_i >> 1 : field_i;
  wire [31:0] less_one = operand - 32'd1;
  wire [5:0] pattern;

  vld_pattern_table u_patterns (
      .bits_i   (field_i[5:0]),
      .intra_i  (intra_q),
      .pattern_o(pattern)
  );

  assign value_o =
      descriptor_o == ReadU  ? operand ^ {31'd0, inverted_q} :
      descriptor_o == ReadSe ? (field_i[0] ? ~less_one : operand) :
      descriptor_o == ReadMe ? {26'd0, pattern | {6{|field_i[31:6]}}} : less_one;

endmodule

`default_nettype wire
