// SPDX-License-Identifier: MIT
//
// The arithmetic coder (H.264 clause 9.3.4.2 to 9.3.4.5), for two bins a clock.
//
// codILow has nine bits here. What is shifted out of it leaves at once, with a carry on top,
// which the bits that left before must yet take.

`default_nettype none

module entropy_cabac_engine (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        advance_i,
    input  wire [3:0]  kinds_i,
    input  wire [1:0]  uppers_i,
    input  wire [11:0] states_i,
    output reg  [15:0] bits_o,
    output reg  [3:0]  length_o,  // without the carry
    output reg         flush_o
);

`include "entropy_cabac_codes.vh"

  localparam [8:0] WholeRange = 510;

  reg [8:0] range_q;

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_bin
      wire [31:0] spans;
      reg  [31:0] spans_q;
      reg  [1:0]  kind_q;
      reg         is_upper_q;
      wire [8:0]  range;
      wire [8:0]  range_after;
      wire [8:0]  addend;
      wire [3:0]  shift;
      reg  [8:0]  addend_q;
      reg  [3:0]  shift_q;
      reg         is_bypass_q;
      reg         flushes_q;

      if (n == 0) begin : g_first
        assign range = range_q;
      end else begin : g_second
        assign range = g_bin[0].range_after;
      end

      entropy_cabac_spans u_spans (
          .state_i(states_i[6*n+:6]),
          .spans_o(spans)
      );

      entropy_cabac_range u_range (
          .kind_i    (kind_q),
          .is_upper_i(is_upper_q),
          .spans_i   (spans_q),
          .range_i   (range),
          .range_o   (range_after),
          .addend_o  (addend),
          .shift_o   (shift)
      );

      always @(posedge clk_i) begin
        if (advance_i) begin
          kind_q      <= kinds_i[2*n+:2];
          is_upper_q  <= uppers_i[n];
          spans_q     <= kinds_i[2*n+:2] == Termination ? {4{8'd2}} : spans;
          addend_q    <= addend;
          shift_q     <= shift;
          is_bypass_q <= kind_q == Bypass;
          flushes_q   <= kind_q == Termination && is_upper_q;
        end
        if (!rst_ni) begin
          kind_q    <= NoBin;
          addend_q  <= 9'd0;
          shift_q   <= 4'd0;
          flushes_q <= 1'b0;
        end
      end
    end
  endgenerate

  // A decision adds before its shift, and a bypass bin behind it. At most 6 + 9 bits leave.
  wire [3:0] both_shifts  = g_bin[0].shift_q + g_bin[1].shift_q;
  wire [3:0] first_shift  = g_bin[0].is_bypass_q ? g_bin[1].shift_q : both_shifts;
  wire [3:0] second_shift = g_bin[1].is_bypass_q ? 4'd0 : g_bin[1].shift_q;

  reg [23:0] addend_q;
  reg [3:0]  shift_q;
  reg        flushes_q;
  reg [8:0]  low_q;

  wire [24:0] low = ({16'd0, low_q} << shift_q) + {1'b0, addend_q};

  always @(posedge clk_i) begin
    if (advance_i) begin
      range_q   <= g_bin[1].range_after;
      addend_q  <= ({15'd0, g_bin[0].addend_q} << first_shift) +
          ({15'd0, g_bin[1].addend_q} << second_shift);
      shift_q   <= both_shifts;
      flushes_q <= g_bin[0].flushes_q || g_bin[1].flushes_q;
      low_q     <= low[8:0];
      bits_o    <= {low[24:10], low[9] || flushes_q};  // a flush ends with a one
      length_o  <= shift_q;
      flush_o   <= flushes_q;
    end
    if (!rst_ni) begin
      range_q   <= WholeRange;
      addend_q  <= 24'd0;
      shift_q   <= 4'd0;
      flushes_q <= 1'b0;
      low_q     <= 9'd0;
      bits_o    <= 16'd0;
      length_o  <= 4'd0;
      flush_o   <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (!range_q[8]) $error("the range is not normal");
      if (both_shifts < g_bin[0].shift_q) $error("over 15 bits leave at once");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
