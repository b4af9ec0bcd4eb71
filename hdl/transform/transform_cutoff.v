// SPDX-License-Identifier: MIT
//
// Finds the diagonal behind which a block's levels gain least.
//
// Each column completes one diagonal. The rest are weighed behind the last column, one a clock,
// while the next block begins. A margin is the gain so far less the best before it.

`default_nettype none

module transform_cutoff (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    input  wire [55:0] gains_i,  // four of 14 bits, down a column
    input  wire [3:0]  line_i,
    input  wire [30:0] tag_i,

    output wire        decided_o,
    output wire [3:0]  kept_o,
    output reg  [30:0] tag_o
);

`include "transform_codes.vh"

  // A gain lies between -7,119 and 3,969. 17 bits hold eight, and 20 bits a block's.
  reg [17*8-1:0] open_q;  // the diagonals that the next column adds to
  reg [17*7-1:0] tail_q;
  reg [19:0]     margin_q;
  reg [19:0]     tail_margin_q;
  reg [3:0]      kept_q;
  reg [3:0]      tail_kept_q;
  reg [3:0]      tail_count_q;  // diagonals, with the one that is being weighed
  reg            in_tail_q;

  wire       is_8x8      = tag_i[Tag8x8];
  wire       is_lower    = is_8x8 && line_i[0];
  wire       ends_column = !is_8x8 || line_i[0];
  wire [2:0] column      = is_8x8 ? line_i[3:1] : line_i[2:0];
  wire       ends_block  = valid_i && line_i == (is_8x8 ? 4'd15 : 4'd3);

  wire [17*8-1:0] sums;

  genvar y;
  generate
    for (y = 0; y < 8; y = y + 1) begin : g_diagonal
      wire [13:0] gain = is_lower == (y >= 4) ? gains_i[14*(y%4)+:14] : 14'd0;

      assign sums[17*y+:17] = (line_i == 0 ? 17'd0 : open_q[17*y+:17]) + {{3{gain[13]}}, gain};
    end
  endgenerate

  // Coding a block at all takes half a bit.
  wire [19:0] margin_before = column == 0 ? -{13'd0, tag_i[TagPrice+:6], 1'b0} : margin_q;
  wire [3:0]  kept_before   = column == 0 ? 4'd0 : kept_q;
  wire [19:0] total         = margin_before + {{3{sums[16]}}, sums[16:0]};
  wire        is_better     = $signed(total) > 0;
  wire [19:0] margin        = is_better ? 20'd0 : total;
  wire [3:0]  kept          = is_better ? {1'b0, column} + 4'd1 : kept_before;

  wire [19:0] tail_total     = tail_margin_q + {{3{tail_q[16]}}, tail_q[16:0]};
  wire        tail_is_better = $signed(tail_total) > 0;

  assign kept_o    = tail_is_better ? tail_count_q : tail_kept_q;
  assign decided_o = in_tail_q && tail_count_q == (tag_o[Tag8x8] ? 4'd15 : 4'd7);

  always @(posedge clk_i) begin
    if (valid_i) begin
      open_q <= ends_column ? sums >> 17 : sums;
      if (ends_column) begin
        margin_q <= margin;
        kept_q   <= kept;
      end
    end

    if (ends_block) begin
      tail_q        <= sums[17+:17*7];
      tail_margin_q <= margin;
      tail_kept_q   <= kept;
      tail_count_q  <= is_8x8 ? 4'd9 : 4'd5;
      tag_o         <= tag_i;
    end else begin
      tail_q        <= tail_q >> 17;
      tail_margin_q <= tail_is_better ? 20'd0 : tail_total;
      tail_kept_q   <= kept_o;
      tail_count_q  <= tail_count_q + 4'd1;
    end
    in_tail_q <= rst_ni && (ends_block || (in_tail_q && !decided_o));
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (ends_block && in_tail_q && !decided_o) $error("a block ends before the last is weighed");
      if (valid_i && ends_column && margin_before[19] && sums[16] && !total[19])
        $error("a margin overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
