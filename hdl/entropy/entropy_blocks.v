// SPDX-License-Identifier: MIT
//
// Which block comes next, and what it takes from the blocks beside it: the table of its
// coeff_token (H.264 clause 9.2.1), or the context of its coded_block_flag (clause 9.3.3.1.1.9).
//
// Each column of cells has the count of levels of the last block in it, and so has each row.
// Blocks that the pattern leaves out write nothing, so a count is read only where it is coded.

`default_nettype none

module entropy_blocks (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        is_cabac_i,
    input  wire [13:0] meaning_i,
    input  wire [1:0]  has_i,        // {above, left}
    input  wire [6:0]  left_i,       // {DC blocks, chroma's pattern, luma's}
    input  wire [6:0]  above_i,
    input  wire        load_i,
    input  wire        fill_i,
    input  wire [39:0] totals_i,     // four of luma, two of Cb, two of Cr
    output wire [39:0] totals_o,
    output reg  [2:0]  dcs_o,

    input  wire        start_i,
    output reg         is_open_o,
    output reg  [2:0]  kind_o,
    output wire        is_strand_o,  // CAVLC codes every fourth level of an 8x8 block as a strand
    output wire [1:0]  strand_o,
    output wire [2:0]  nearby_o,
    input  wire        next_i,
    input  wire [4:0]  total_i
);

`include "entropy_codes.vh"

  // Luma's blocks are 0 to 15.
  localparam [4:0] CbDcBlock   = 16;
  localparam [4:0] CrDcBlock   = 17;
  localparam [4:0] FirstAc     = 24;
  localparam [4:0] LastAc      = 31;
  localparam [4:0] LumaDcBlock = 18;
  localparam [4:0] NoBlock     = 19;

  reg [4:0] block_q;

  wire [5:0] pattern      = meaning_i[Pattern+:6];
  wire       is_intra     = meaning_i[IsIntra];
  wire [6:0] unused_flags = {meaning_i[6:IsPcm], meaning_i[IsNxN], left_i[2], above_i[2]};

  wire is_luma = !block_q[4];
  wire is_8x8  = is_luma && meaning_i[Uses8x8];

  assign is_strand_o = is_8x8 && !is_cabac_i;
  assign strand_o    = block_q[1:0];

  always @* begin
    if (is_luma) kind_o = is_8x8 && is_cabac_i ? Luma8x8 : meaning_i[Is16x16] ? LumaAc : Luma4x4;
    else if (block_q[3]) kind_o = ChromaAc;
    else kind_o = block_q[1] ? LumaDc : ChromaDc;
  end

  wire [3:0] ahead          = is_open_o && is_luma ? 4'b1110 << block_q[3:2] : 4'b1111;
  wire [3:0] quadrants_left = pattern[3:0] & ahead;
  wire       ends_quadrant  = kind_o == Luma8x8 || (is_luma && block_q[1:0] == 3);
  reg  [4:0] next_quadrant;
  reg  [4:0] next;

  always @* begin
    casez (quadrants_left)
      4'b???1: next_quadrant = 5'd0;
      4'b??10: next_quadrant = 5'd4;
      4'b?100: next_quadrant = 5'd8;
      4'b1000: next_quadrant = 5'd12;
      default: next_quadrant = pattern[5:4] != 0 ? CbDcBlock : NoBlock;
    endcase
    if (kind_o == LumaDc || ends_quadrant) next = next_quadrant;
    else if (block_q == CrDcBlock) next = pattern[5] ? FirstAc : NoBlock;
    else next = block_q == LastAc ? NoBlock : block_q + 5'd1;
  end

  // Luma's DC block has the neighbours of its first cell.
  wire       is_ac  = kind_o == ChromaAc;
  wire [1:0] x      = is_luma || is_ac ? {block_q[2], block_q[0]} : 2'd0;  // in chroma, {plane, x}
  wire [1:0] y      = is_luma ? {block_q[3], block_q[1]} : is_ac ? block_q[2:1] : 2'd0;
  wire [1:0] plane  = block_q[1] ? 2'd0 : {block_q[0], !block_q[0]};      // of a DC block
  wire [1:0] x_left = x - 2'd1;
  wire [1:0] y_up   = y - 2'd1;
  wire [1:0] unused_halves = {x_left[0], y_up[0]};

  wire left_is_inside  = is_ac ? x[0] : x != 0;
  wire above_is_inside = is_ac ? y[0] : y != 0;
  wire has_left        = left_is_inside || has_i[0];
  wire has_above       = above_is_inside || has_i[1];

  wire left_is_coded = is_ac ? left_is_inside || left_i[3] :
      left_is_inside ? pattern[{1'b0, y[1], x_left[1]}] : left_i[{2'd0, y[1]}];
  wire above_is_coded = is_ac ? above_is_inside || above_i[3] :
      above_is_inside ? pattern[{1'b0, y_up[1], x[1]}] : above_i[{2'd0, x[1]}];

  wire [4:0] top_total[0:7];
  wire [4:0] left_total[0:7];
  wire [4:0] beside = left_is_coded ? left_total[{is_ac, y}] : 5'd0;
  wire [4:0] over   = above_is_coded ? top_total[{is_ac, x}] : 5'd0;
  wire [5:0] sum    = {1'b0, beside} + {1'b0, over};

  // nC is half the sum rounded up, or the one count that there is.
  wire [1:0] of_both = sum >= 15 ? 2'd3 : sum >= 7 ? 2'd2 : {1'b0, sum >= 3};
  wire [1:0] of_one  = sum >= 8 ? 2'd3 : sum >= 4 ? 2'd2 : {1'b0, sum >= 2};
  wire [1:0] by_n_c  = has_left && has_above ? of_both : of_one;

  wire [2:0] table_number = kind_o == ChromaDc ? ChromaDcTable : {1'b0, by_n_c};

  wire is_dc            = !is_luma && !is_ac;
  wire left_has_levels  = is_dc ? left_i[{1'b1, plane}] : beside != 0;
  wire above_has_levels = is_dc ? above_i[{1'b1, plane}] : over != 0;

  wire [1:0] increment = {
    has_above ? above_has_levels : is_intra, has_left ? left_has_levels : is_intra
  };

  assign nearby_o = is_cabac_i ? {1'b0, increment} : table_number;

  // Under CABAC only whether there are levels counts, and an 8x8 block has some.
  wire [1:0] told_apart = {1'b1, kind_o != Luma8x8};
  wire [4:0] total      = kind_o == Luma8x8 ? 5'd1 : total_i;

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_total
      reg [4:0] top_q;
      reg [4:0] left_q;

      wire is_put = next_i && (n < 4 ? is_luma : is_ac);

      always @(posedge clk_i) begin
        if (fill_i) top_q <= 5'd16;
        else if (load_i) top_q <= totals_i[5*n+:5];
        else if (is_put && (n[1:0] & told_apart) == x) top_q <= total;
        if (fill_i) left_q <= 5'd16;
        else if (is_put && (n[1:0] & told_apart) == y) left_q <= total;
      end

      assign top_total[n]     = top_q;
      assign left_total[n]    = left_q;
      assign totals_o[5*n+:5] = top_q;
    end
  endgenerate

  always @(posedge clk_i) begin
    if (load_i || fill_i) dcs_o <= {3{fill_i}};
    else if (next_i && is_dc) dcs_o[plane] <= total_i != 0;

    if (start_i) block_q <= meaning_i[Is16x16] ? LumaDcBlock : next_quadrant;
    else if (next_i) block_q <= next;
    is_open_o <= rst_ni && (start_i || (is_open_o && !(next_i && next == NoBlock)));
  end

endmodule

`default_nettype wire
