// SPDX-License-Identifier: MIT
//
// Levels by arithmetic, clause 9.2.2. The length of a code and the next suffixLength follow
// from level_prefix alone, so the level itself can wait for the next clock.

`default_nettype none

module vld_level (
    input  wire        clk_i,
    input  wire [4:0]  zeros_i,          // before the first one of the next bits
    input  wire [2:0]  suffix_length_i,  // suffixLength
    input  wire        above_one_i,      // the first level after fewer than three trailing ones
    output wire        invalid_o,
    output wire [4:0]  length_o,         // 1 if invalid
    output wire [2:0]  suffix_length_o,  // for the next level
    input  wire [11:0] field_i,          // a clock later: the bits that were taken
    output wire [12:0] level_o           // signed
);

  wire [3:0] prefix    = zeros_i[3:0];
  wire       no_suffix = suffix_length_i == 3'd0;

  wire [3:0] suffix_size =
      prefix == 4'd15 ? 4'd12 : prefix == 4'd14 && no_suffix ? 4'd4 : {1'b0, suffix_length_i};
  wire [2:0] after_prefix = suffix_length_i + 3'd1;

  assign invalid_o = zeros_i[4];
  assign length_o  = invalid_o                    ? 5'd1 :
                     prefix == 4'd15              ? 5'd28 :
                     prefix == 4'd14 && no_suffix ? 5'd19 : {1'b0, prefix} + {2'd0, after_prefix};

  // The prefix from which the level is above 3 << (suffixLength - 1).
  wire [3:0] threshold = no_suffix ? (above_one_i ? 4'd4 : 4'd6) : above_one_i ? 4'd2 : 4'd3;
  wire       grows     = prefix >= threshold && suffix_length_i != 3'd6;

  assign suffix_length_o = (no_suffix ? 3'd1 : suffix_length_i) + {2'd0, grows};

  reg [3:0] prefix_q;
  reg [3:0] suffix_size_q;
  reg [2:0] suffix_length_q;
  reg       above_one_q;

  always @(posedge clk_i) begin
    prefix_q        <= prefix;
    suffix_size_q   <= suffix_size;
    suffix_length_q <= suffix_length_i;
    above_one_q     <= above_one_i;
  end

  wire [9:0]  base   = prefix_q == 4'd15 && suffix_length_q == 3'd0 ? 10'd30 :
                       {6'd0, prefix_q} << suffix_length_q;
  wire [11:0] suffix = field_i & ~(12'hfff << suffix_size_q);
  wire [12:0] code   = {3'd0, base} + {1'b0, suffix} + {11'd0, above_one_q, 1'b0};  // levelCode

  assign level_o = code[0] ? ~(code >> 1) : (code >> 1) + 13'd1;

endmodule

`default_nettype wire
