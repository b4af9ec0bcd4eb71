// SPDX-License-Identifier: MIT
//
// Symbols to bins with their contexts (H.264 clauses 9.3.2 and 9.3.3.1.3), two a clock. The
// contexts lie in two RAMs, the even and the odd, so two that share one go in turn.

`default_nettype none

module entropy_cabac_bins (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [53:0] symbol_i,

    input  wire        advance_i,
    input  wire        pause_i,
    output reg  [3:0]  kinds_o,  // the first bin's lowest
    output reg  [1:0]  values_o,
    output reg  [17:0] contexts_o
);

`include "entropy_codes.vh"
`include "entropy_cabac_codes.vh"

  // The first stage has a level's or a difference's size.
  reg        has_symbol_q;
  reg [1:0]  element_q;
  reg [15:0] size_q;
  reg        is_negative_q;
  reg [8:0]  early_first_q;
  reg [8:0]  early_second_q;
  reg [2:0]  ones_q;    // levels of size 1 so far in the block, plus one; at most 4
  reg [2:0]  larger_q;  // likewise

  // The second has the symbol's bins: those with contexts, and then those that bypass them.
  reg        is_busy_q;
  reg [5:0]  index_q;      // of the next bin
  reg [5:0]  behind_q;     // the bins behind it
  reg [5:0]  regular_q;
  reg [5:0]  unary_q;
  reg        is_unary_q;
  reg [15:0] bits_q;       // the last bin lowest
  reg [3:0]  order_q;      // an escape's last; its prefix lies above so many bits and the sign
  reg [8:0]  first_q;
  reg [8:0]  second_q;
  reg [1:0]  third_q;
  reg [1:0]  most_q;

  wire [17:0] unused_symbol = {symbol_i[SymbolElement+2+:2], symbol_i[31:16]};
  wire [15:0] value         = symbol_i[15:0];
  wire        is_signed     = symbol_i[SymbolElement+1];

  wire is_level      = element_q == ElLevel[1:0];
  wire is_difference = element_q == ElDifference[1:0];
  wire has_size      = is_level || is_difference;

  // An escape's suffix is the low bits of this, and its highest one gives the order.
  wire [15:0] raised  = size_q - (is_level ? 16'd14 : 16'd1);
  wire        escapes = size_q >= (is_level ? 16'd15 : 16'd9);
  wire [3:0]  order;

  entropy_highest u_order (
      .ones_i (raised),
      .place_o(order)
  );

  wire [5:0] longest = is_level ? 6'd14 : 6'd9;
  wire [5:0] prefix  = {2'd0, size_q[3:0]} - {5'd0, is_level};
  wire [5:0] unary   = !has_size ? size_q[5:0] : escapes ? longest : prefix;
  wire       stops   = has_size ? !escapes : !size_q[7];
  wire [5:0] regular = element_q == ElBins[1:0] ? {3'd0, size_q[10:8]} : unary + {5'd0, stops};

  // Of an escape, the bins with contexts, twice the order less the first, a zero and the sign.
  wire [5:0] escape_behind = {1'b0, order, 1'b0} + (is_level ? 6'd15 : 6'd7);
  wire [5:0] plain_behind  = regular - {5'd0, !has_size || size_q == 0};

  wire       opens  = early_second_q[0];
  wire [2:0] ones   = opens ? 3'd1 : ones_q;
  wire [2:0] larger = opens ? 3'd0 : larger_q;

  wire [3:0]  kinds;
  wire [1:0]  values;
  wire [17:0] contexts;

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_bin
      wire [5:0] index  = index_q + n[5:0];
      wire [5:0] behind = behind_q - n[5:0];
      wire [2:0] steps  = index > 4 ? 3'd3 : {1'b0, third_q} + index[2:0] - 3'd2;
      wire [1:0] rise   = index == 1 ? 2'd0 : steps > {1'b0, most_q} ? most_q : steps[1:0];

      wire is_regular = index < regular_q;
      wire of_prefix  = behind != {2'd0, order_q} + 6'd1;
      wire of_escape  = behind <= {2'd0, order_q} ? bits_q[behind[3:0]] : of_prefix;
      wire of_regular = is_unary_q ? index < unary_q : bits_q[{1'b0, behind[2:0]}];
      wire terminates = !is_unary_q && (index == 0 ? first_q : second_q) == Terminate;

      assign contexts[9*n+:9] = index == 0 ? first_q : second_q + {7'd0, rise};
      assign values[n]        = is_regular ? of_regular : of_escape;
      assign kinds[2*n+:2]    = !is_regular ? Bypass : terminates ? Termination : Decision;
    end
  endgenerate

  wire share_a_ram = kinds == {Decision, Decision} && contexts[0] == contexts[9] &&
      contexts[8:1] != contexts[17:10];

  wire has_two = behind_q != 0 && !share_a_ram;
  wire gives   = is_busy_q && !pause_i;
  wire is_free = !is_busy_q || (advance_i && gives && behind_q == {5'd0, has_two});

  assign ready_o = !has_symbol_q || is_free;

  always @(posedge clk_i) begin
    if (ready_o) begin
      has_symbol_q   <= valid_i;
      element_q      <= symbol_i[SymbolElement+:2];
      size_q         <= is_signed && value[15] ? -value : value;
      is_negative_q  <= value[15];
      early_first_q  <= symbol_i[SymbolFirst+:9];
      early_second_q <= symbol_i[SymbolSecond+:9];
    end

    if (is_free) begin
      is_busy_q  <= has_symbol_q;
      index_q    <= 6'd0;
      behind_q   <= has_size && escapes ? escape_behind : plain_behind;
      regular_q  <= regular;
      unary_q    <= unary;
      is_unary_q <= element_q != ElBins[1:0];
      bits_q     <= has_size ? {raised[14:0], is_negative_q} : size_q;
      order_q    <= order;
      first_q    <= is_level ? early_first_q + {6'd0, larger != 0 ? 3'd0 : ones} : early_first_q;
      second_q   <= is_level ? early_first_q + 9'd5 + {6'd0, larger} : early_second_q;
      third_q    <= has_size ? {1'b0, is_difference} : size_q[13:12];
      most_q     <= has_size ? {2{is_difference}} : size_q[15:14];
      if (has_symbol_q && is_level) begin
        ones_q   <= ones + {2'd0, ones != 4};
        larger_q <= larger + {2'd0, larger != 4 && size_q != 1};
      end
    end else if (advance_i && gives) begin
      index_q  <= index_q + (has_two ? 6'd2 : 6'd1);
      behind_q <= behind_q - (has_two ? 6'd2 : 6'd1);
    end

    if (advance_i) begin
      kinds_o    <= gives ? {has_two ? kinds[3:2] : NoBin, kinds[1:0]} : {NoBin, NoBin};
      values_o   <= values;
      contexts_o <= contexts;
    end

    if (!rst_ni) begin
      has_symbol_q <= 1'b0;
      is_busy_q    <= 1'b0;
      kinds_o      <= {NoBin, NoBin};
    end
  end

endmodule

`default_nettype wire
