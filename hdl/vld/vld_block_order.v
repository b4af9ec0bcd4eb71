// SPDX-License-Identifier: MIT
//
// The coded blocks of a macroblock, in the order of clause 7.3.5.3.

`default_nettype none

module vld_block_order (
    input  wire       clk_i,
    input  wire       clear_i,
    input  wire       load_i,      // a macroblock's residual begins
    input  wire [5:0] pattern_i,   // coded_block_pattern
    input  wire       is_16x16_i,  // Intra_16x16
    output reg  [4:0] coded_o,     // {chroma AC, the four 8x8 blocks}
    output wire       pending_o,   // a block is still to come
    output wire [2:0] kind_o,      // of the block
    output wire [3:0] number_o,    // of the block in its macroblock
    input  wire       next_i       // on to the block after it
);

`include "vld_codes.vh"

  // The bits of groups_q.
  localparam integer DcOfLuma   = 0;
  localparam integer DcOfChroma = 5;
  localparam integer AcOfCb     = 6;
  localparam integer AcOfCr     = 7;

  reg [7:0] groups_q;  // still to come: {Cr, Cb, chroma DC, four 8x8 blocks, luma DC}
  reg [1:0] in_group_q;
  reg       is_16x16_q;

  wire [7:0] group = groups_q & -groups_q;  // the lowest
  wire       last  = group[DcOfLuma] || (group[DcOfChroma] ? in_group_q[0] : &in_group_q);

  assign pending_o = groups_q != 8'd0;
  assign kind_o    = group[DcOfLuma]       ? LumaDc :
                     group[DcOfChroma]     ? ChromaDc :
                     |group[AcOfCr:AcOfCb] ? ChromaAc :
                     is_16x16_q            ? LumaAc : Luma;
  assign number_o = {group[3] || group[4], group[2] || group[4] || group[AcOfCr], in_group_q};

  always @(posedge clk_i) begin
    if (clear_i) begin
      groups_q   <= 8'd0;
      in_group_q <= 2'd0;
      coded_o    <= 5'd0;
    end else if (load_i) begin
      groups_q <= {{2{pattern_i[5]}}, |pattern_i[5:4], pattern_i[3:0], is_16x16_i};
      coded_o  <= {pattern_i[5], pattern_i[3:0]};
    end else if (next_i) begin
      if (last) groups_q <= groups_q & ~group;
      in_group_q <= last ? 2'd0 : in_group_q + 2'd1;
    end
    if (load_i) is_16x16_q <= is_16x16_i;
  end

endmodule

`default_nettype wire
