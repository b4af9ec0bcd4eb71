// SPDX-License-Identifier: MIT
//
// What a macroblock's type means (H.264 tables 7-11 to 7-18).

`default_nettype none

module entropy_meaning (
    input  wire [24:0] slice_i,
    input  wire [95:0] macroblock_i,
    output wire [36:0] meaning_o
);

`include "entropy_codes.vh"

  localparam [1:0] Direct = 0;  // a part's lists, as bits
  localparam [1:0] L0     = 1;
  localparam [1:0] L1     = 2;
  localparam [1:0] Bi     = 3;

  localparam [1:0] Whole    = 0;
  localparam [1:0] Quarters = 3;

  localparam [5:0] Pcm        = 25;
  localparam [5:0] B8x8       = 22;
  localparam [5:0] AllPattern = 47;

  wire [20:0] unused_slice      = {slice_i[SliceHasChroma:SliceReferences]};
  wire [65:0] unused_macroblock = {macroblock_i[95:48], macroblock_i[31:24], macroblock_i[9:0]};

  wire       is_b        = slice_i[SliceLists+1];
  wire       is_coded    = !macroblock_i[MbIsSkipped];
  wire [5:0] mb_type     = macroblock_i[MbType+:6];
  wire [5:0] first_intra = is_b ? 6'd23 : slice_i[SliceLists] ? 6'd5 : 6'd0;
  wire [5:0] intra_type  = mb_type - first_intra;

  wire is_intra  = is_coded && mb_type >= first_intra;
  wire is_nxn    = is_intra && intra_type == 0;
  wire is_pcm    = is_intra && intra_type == Pcm;
  wire is_16x16  = is_intra && !is_nxn && !is_pcm;
  wire is_direct = is_coded && is_b && mb_type == 0;

  // The types of Intra 16x16 count the mode, then chroma's pattern, then luma's.
  wire       has_luma    = intra_type > 12;
  wire [3:0] in_its_half = intra_type[3:0] - (has_luma ? 4'd13 : 4'd1);
  wire [1:0] unused_mode = in_its_half[1:0];

  reg [5:0] pattern;
  reg [1:0] partition;
  reg [3:0] both_lists;  // {the first part's, the second's}

  always @* begin
    if (!is_coded) pattern = 6'd0;
    else if (is_pcm) pattern = AllPattern;
    else if (is_16x16) pattern = {in_its_half[3:2], {4{has_luma}}};
    else pattern = macroblock_i[MbPattern+:6];

    if (!is_b) partition = mb_type[2] ? Quarters : mb_type[1:0];
    else if (mb_type == B8x8) partition = Quarters;
    else partition = mb_type < 4 ? Whole : {mb_type[0], !mb_type[0]};

    case (mb_type[4:1])
      4'd0, 4'd1: both_lists = {2{mb_type[1:0]}};
      4'd2:       both_lists = {L0, L0};
      4'd3:       both_lists = {L1, L1};
      4'd4:       both_lists = {L0, L1};
      4'd5:       both_lists = {L1, L0};
      4'd6:       both_lists = {L0, Bi};
      4'd7:       both_lists = {L1, Bi};
      4'd8:       both_lists = {Bi, L0};
      4'd9:       both_lists = {Bi, L1};
      default:    both_lists = {Bi, Bi};
    endcase
  end

  wire       is_quartered = partition == Quarters;
  wire [3:0] is_small;  // a part has blocks under 8x8

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_part
      wire [3:0] sub_type = macroblock_i[MbSubTypes+4*n+:4];
      wire [1:0] halves   = {sub_type[0], !sub_type[0]};
      reg  [3:0] of_sub_type;

      always @* begin
        if (!is_b) of_sub_type = {sub_type[1:0], L0};
        else if (sub_type < 4) of_sub_type = {Whole, sub_type[1:0]};
        else if (sub_type < 10) of_sub_type = {halves, sub_type[2:1] - 2'd1};
        else of_sub_type = {Quarters, sub_type[1:0] - 2'd1};
      end

      wire [1:0] sub_partition = of_sub_type[3:2];
      wire [1:0] sub_lists     = of_sub_type[1:0];

      wire [1:0] own_lists = is_b ? both_lists[2*(1-n%2)+:2] : L0;

      wire is_small_direct = sub_lists == Direct && !slice_i[SliceInfers8x8];

      assign is_small[n] = sub_partition != Whole || is_small_direct;

      assign meaning_o[SubPartition+2*n+:2] = is_quartered ? sub_partition : Whole;
      assign meaning_o[PartLists+2*n+:2]    = is_quartered ? sub_lists : own_lists;
    end
  endgenerate

  wire has_small_blocks = is_direct ? !slice_i[SliceInfers8x8] : is_quartered && is_small != 0;
  wire inter_may_choose = !is_intra && pattern[3:0] != 0 && !has_small_blocks;
  wire has_size_flag    = slice_i[SliceAllows8x8] && (is_nxn || inter_may_choose);

  assign meaning_o[IsIntra]      = is_intra;
  assign meaning_o[IsNxN]        = is_nxn;
  assign meaning_o[Is16x16]      = is_16x16;
  assign meaning_o[IsPcm]        = is_pcm;
  assign meaning_o[IsDirect]     = is_direct;
  assign meaning_o[HasMotion]    = is_coded && !is_intra && !is_direct;
  assign meaning_o[HasSizeFlag]  = has_size_flag;
  assign meaning_o[Uses8x8]      = has_size_flag && macroblock_i[Mb8x8];
  assign meaning_o[Pattern+:6]   = pattern;
  assign meaning_o[IntraType+:5] = intra_type[4:0];
  assign meaning_o[Partition+:2] = partition;

endmodule

`default_nettype wire
