// SPDX-License-Identifier: MIT
//
// What a macroblock leaves for the one to its right and the one below. CAVLC needs the counts of
// levels and CABAC the motion, so the two share their room in the line.

`default_nettype none

module entropy_neighbours (
    input  wire        clk_i,
    input  wire [24:0] slice_i,
    input  wire [95:0] macroblock_i,
    input  wire [36:0] meaning_i,

    input  wire        read_i,    // for the next macroblock
    input  wire [6:0]  column_i,
    input  wire        store_i,
    input  wire [99:0] motion_i,  // along its bottom
    input  wire [39:0] totals_i,
    input  wire [2:0]  dcs_i,

    output wire [11:0] left_o,
    output wire [11:0] above_o,
    output wire [99:0] motion_o,  // along the bottom of the one above
    output wire [39:0] totals_o
);

`include "entropy_codes.vh"

  wire [21:0] unused_slice      = {slice_i[24:SliceInitIdc], slice_i[SliceReferences+:10]};
  wire [83:0] unused_macroblock = {macroblock_i[95:32], macroblock_i[29:11], macroblock_i[9]};
  wire [25:0] unused_meaning    = {meaning_i[36:14], meaning_i[8], meaning_i[6], meaning_i[2]};

  wire       is_cabac     = slice_i[SliceIsCabac];
  wire       is_i         = slice_i[SliceLists+:2] == 0;
  wire       is_coded     = !macroblock_i[MbIsSkipped];
  wire       is_predicted = meaning_i[IsIntra] && !meaning_i[IsPcm];
  wire [5:1] pattern      = meaning_i[Pattern+1+:5];
  wire [4:0] flags;

  assign flags[NearIsCoded]    = is_coded;
  assign flags[NearType]       = is_i ? !meaning_i[IsNxN] : is_coded && !meaning_i[IsDirect];
  assign flags[NearUses8x8]    = meaning_i[Uses8x8];
  assign flags[NearChromaMode] = is_predicted && macroblock_i[MbChromaMode+:2] != 0;
  assign flags[NearHasMotion]  = meaning_i[HasMotion];

  wire [4:0]   chroma_and_dcs = {dcs_i, pattern[5], pattern[5:4] != 0};
  wire [7:0]   has_levels;
  wire [107:0] stored;
  wire [11:0]  above;
  reg  [11:0]  left_q;

  ram_1r1w #(
      .Width(120),
      .Depth(120)
  ) u_line (
      .clk_i       (clk_i),
      .write_i     (store_i),
      .write_addr_i(macroblock_i[MbColumn+:7]),
      .write_data_i({motion_i[99:32], is_cabac ? {motion_i[31:0], has_levels} : totals_i,
                     chroma_and_dcs, pattern[3:2], flags}),
      .read_i     (read_i),
      .read_addr_i(column_i),
      .read_data_o({stored, above})
  );

  always @(posedge clk_i) if (store_i) left_q <= {chroma_and_dcs, pattern[3], pattern[1], flags};

  assign left_o   = macroblock_i[MbHasLeft] ? left_q : 12'd0;
  assign above_o  = macroblock_i[MbHasAbove] ? above : 12'd0;
  assign motion_o = stored[107:8];

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_total
      assign has_levels[n]    = totals_i[5*n+:5] != 0;
      assign totals_o[5*n+:5] = is_cabac ? {4'd0, stored[n]} : stored[5*n+:5];
    end
  endgenerate

endmodule

`default_nettype wire
