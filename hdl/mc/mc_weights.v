// SPDX-License-Identifier: MIT
//
// The weights of a job (H.264 clause 8.4.3), three clocks after its block. Of two lists, the
// first is stored as it is, and the second brings the weights of both.

`default_nettype none

module mc_weights (
    input  wire        clk_i,
    input  wire [1:0]  turn_i,
    input  wire [91:0] settings_i,  // the block's fields from `weighting` on
    input  wire        taken_i,     // the block is done
    input  wire        is_chroma_i,
    output wire [55:0] weights_o
);

`include "mc_codes.vh"

  localparam [1:0] Alone    = 0;
  localparam [1:0] Second   = 2;
  localparam [1:0] Explicit = 1;
  localparam [1:0] Implicit = 2;

  // The standard's tx, by the size of td modulo 128.
  /* verilator coverage_off */  // it runs at elaboration
  function [15*128-1:0] inverses(input [14:0] whole);
    reg [14:0] size;
    for (size = 1; size <= 128; size = size + 1)
      inverses[15*size[6:0]+:15] = (whole + size / 15'd2) / size;
  endfunction
  /* verilator coverage_on */

  localparam [15*128-1:0] Inverses = inverses(16384);

  wire [1:0]  weighting    = settings_i[1:0];
  wire [2:0]  shift        = is_chroma_i ? settings_i[7:5] : settings_i[4:2];
  wire [26:0] weights      = settings_i[34:8];
  wire [23:0] offsets      = settings_i[58:35];
  wire [15:0] own_order    = settings_i[74:59];
  wire [15:0] order        = settings_i[90:75];
  wire        is_long_term = settings_i[91];

  // Of the block before.
  reg [26:0] first_weights_q;
  reg [23:0] first_offsets_q;
  reg [15:0] first_order_q;
  reg        first_is_long_term_q;

  always @(posedge clk_i) begin
    if (taken_i) begin
      first_weights_q      <= weights;
      first_offsets_q      <= offsets;
      first_order_q        <= order;
      first_is_long_term_q <= is_long_term;
    end
  end

  wire signed [15:0] to_own    = own_order - first_order_q;
  wire signed [15:0] to_second = order - first_order_q;

  reg        [7:0]  to_own_q;
  reg        [7:0]  to_second_q;
  reg signed [8:0]  towards_q;  // to_own, turned round where to_second is negative
  reg        [14:0] inverse_q;
  reg signed [23:0] scale_q;

  wire [6:0] distance = to_second_q[7] ? -to_second_q[6:0] : to_second_q[6:0];

  always @(posedge clk_i) begin
    to_own_q    <= to_own > 127 ? 8'h7f : to_own < -128 ? 8'h80 : to_own[7:0];
    to_second_q <= to_second > 127 ? 8'h7f : to_second < -128 ? 8'h80 : to_second[7:0];
    towards_q   <= to_second_q[7] ? -{to_own_q[7], to_own_q} : {to_own_q[7], to_own_q};
    inverse_q   <= Inverses[15*distance+:15];
    scale_q     <= towards_q * $signed({1'b0, inverse_q}) + 24'sd32;
  end

  wire signed [15:0] factor          = scale_q[23:8];
  wire [7:0]         unused_fraction = scale_q[7:0];

  wire is_second   = turn_i == Second;
  wire is_explicit = weighting == Explicit && (is_second || turn_i == Alone);
  wire is_implicit = weighting == Implicit && is_second && to_second_q != 0 &&
      !is_long_term && !first_is_long_term_q && factor >= -64 && factor <= 128;

  assign weights_o[WeightShift+:4] =
      (is_explicit ? {1'b0, shift} : is_implicit ? 4'd5 : 4'd0) + {3'd0, is_second};

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_plane
      wire [8:0] first_weight = is_chroma_i ? first_weights_q[9*(n+1)+:9] : first_weights_q[8:0];
      wire [8:0] own_weight   = is_chroma_i ? weights[9*(n+1)+:9] : weights[8:0];
      wire [7:0] first_offset = is_chroma_i ? first_offsets_q[8*(n+1)+:8] : first_offsets_q[7:0];
      wire [7:0] own_offset   = is_chroma_i ? offsets[8*(n+1)+:8] : offsets[7:0];
      wire [8:0] both_offsets =
          {first_offset[7], first_offset} + {own_offset[7], own_offset} + 9'd1;
      wire       unused_half = both_offsets[0];

      wire [8:0] first  = is_explicit ? first_weight : is_implicit ? 9'd64 - factor[8:0] : 9'd1;
      wire [8:0] second = is_explicit ? own_weight : is_implicit ? factor[8:0] : 9'd1;
      wire [7:0] offset = is_second ? both_offsets[8:1] : own_offset;

      assign weights_o[WeightFirst+9*n+:9]  = first;
      assign weights_o[WeightSecond+9*n+:9] = second;
      assign weights_o[WeightOffset+8*n+:8] = is_explicit ? offset : 8'd0;
    end
  endgenerate

endmodule

`default_nettype wire
