// SPDX-License-Identifier: MIT
//
// Symbols to codes (H.264 clauses 9.1 and 9.2), in four stages.
//
// A block's runs are found beside its levels, but follow them in the stream. So they are gathered,
// and leave ahead of the next symbol's code. With total_zeros they take at most 30 bits.

`default_nettype none

module entropy_cavlc (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [53:0] symbol_i,
    output wire        empty_o,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [1:0]  op_o,
    output wire [31:0] code_o,
    output wire [5:0]  length_o  // up to 36; the bits above the code are zeros
);

`include "entropy_codes.vh"

  reg [3:0]  valid_q;  // by stage
  reg [2:0]  element_q[0:2];
  reg [8:0]  first_q;
  reg [31:0] value_q;
  reg [31:0] later_value_q;
  reg [5:0]  later_first_q;

  wire       advances      = ready_o;
  wire [9:0] unused_symbol = {symbol_i[SymbolElement+3], symbol_i[SymbolSecond+:9]};

  assign empty_o = valid_q == 0;

  wire        is_token = valid_q[0] && element_q[0] == ElToken[2:0];
  wire        is_pair  = valid_q[0] && element_q[0] == ElLevels[2:0];
  wire [45:0] levels;  // two of {length, code}, in the third stage
  wire [31:0] runs;
  wire [5:0]  runs_length;

  entropy_cavlc_levels u_levels (
      .clk_i    (clk_i),
      .advance_i(advances),
      .token_i  (is_token),
      .pair_i   (is_pair),
      .value_i  (value_q),
      .has_two_i(first_q[8]),
      .codes_o  (levels)
  );

  entropy_cavlc_runs u_runs (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .advance_i(advances),
      .token_i  (is_token),
      .pair_i   (is_pair),
      .total_i  (value_q[4:0]),
      .is_full_i(value_q[7]),
      .first_i  (first_q),
      .take_i   (valid_q[2] && element_q[2] != ElLevels[2:0]),
      .code_o   (runs),
      .length_o (runs_length)
  );

  // An Exp-Golomb code is its number plus one, behind as many zeros as that has further bits.
  wire [15:0] number      = value_q[15:0];
  wire        is_positive = !number[15] && number != 0;
  wire [16:0] of_signed   = is_positive ? {number, 1'b0} : {-number, 1'b1};
  wire [16:0] golomb      = element_q[0] == ElSigned[2:0] ? of_signed : {1'b0, number} + 17'd1;
  wire        is_golomb   = element_q[0] == ElSigned[2:0] || element_q[0] == ElUnsigned[2:0];
  wire [4:0]  further_bits;
  wire [5:0]  token;
  wire [4:0]  token_length;

  entropy_highest #(
      .Bits(5)
  ) u_golomb (
      .ones_i ({15'd0, later_value_q[16:0]}),
      .place_o(further_bits)
  );

  entropy_token_table u_token (
      .table_i (later_first_q[2:0]),
      .total_i (later_value_q[4:0]),
      .ones_i  (later_value_q[6:5]),
      .code_o  (token),
      .length_o(token_length)
  );

  reg [31:0] own_q;  // the code of any symbol but levels
  reg [5:0]  own_length_q;

  // The last stage has two codes, and joins them if they fit.
  reg [31:0] early_q;
  reg [5:0]  early_length_q;
  reg [31:0] late_q;
  reg [5:0]  late_length_q;
  reg [1:0]  op_q;

  wire [6:0] both_lengths = {1'b0, early_length_q} + {1'b0, late_length_q};
  wire       is_split     = early_length_q != 0 && (both_lengths > 32 || op_q != ElBits[1:0]);

  assign valid_o  = valid_q[3];
  assign op_o     = is_split ? ElBits[1:0] : op_q;
  assign code_o   = is_split ? early_q : early_q << late_length_q | late_q;
  assign length_o = is_split ? early_length_q : both_lengths[5:0];
  assign ready_o  = !valid_o || (ready_i && !is_split);

  always @(posedge clk_i) begin
    if (advances) begin
      valid_q       <= {valid_q[2:0], valid_i};
      element_q[0]  <= symbol_i[SymbolElement+:3];
      element_q[1]  <= element_q[0];
      element_q[2]  <= element_q[1];
      first_q       <= symbol_i[SymbolFirst+:9];
      value_q       <= symbol_i[SymbolValue+:32];
      later_first_q <= first_q[5:0];
      later_value_q <= is_golomb ? {15'd0, golomb} : value_q;

      own_q <= element_q[1] == ElToken[2:0] ? {26'd0, token} : later_value_q;
      case (element_q[1])
        ElToken[2:0]:                   own_length_q <= {1'b0, token_length};
        ElSigned[2:0], ElUnsigned[2:0]: own_length_q <= {further_bits, 1'b1};
        default:                        own_length_q <= later_first_q;
      endcase

      op_q <= element_q[2][2] ? ElBits[1:0] : element_q[2][1:0];
      if (element_q[2] == ElLevels[2:0]) begin
        early_q        <= {15'd0, levels[16:0]};
        early_length_q <= levels[22:17];
        late_q         <= {15'd0, levels[39:23]};
        late_length_q  <= levels[45:40];
      end else begin
        early_q        <= runs;
        early_length_q <= runs_length;
        late_q         <= own_q;
        late_length_q  <= own_length_q;
      end
    end else if (ready_i) begin
      early_q        <= 32'd0;
      early_length_q <= 6'd0;
    end
    if (!rst_ni) valid_q <= 4'd0;
  end

endmodule

`default_nettype wire
