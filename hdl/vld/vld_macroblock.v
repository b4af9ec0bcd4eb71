// SPDX-License-Identifier: MIT
//
// Slice data down to the residual, clauses 7.3.4 and 7.3.5, at one element a clock.
// A value is known only in the clock after its bits were taken. So the state is the element
// read last, and the next one is chosen from that and its value, while the bits are shifted.

`default_nettype none

module vld_macroblock (
    input  wire        clk_i,
    input  wire        clear_i,          // back to rest
    input  wire        start_i,          // of slice data
    input  wire        is_p_i,           // a P slice
    input  wire        one_reference_i,  // so there is no ref_idx
    input  wire        go_i,             // a step may be made in this clock
    input  wire        more_i,           // more_rbsp_data()
    input  wire        next_bit_i,       // of the stream
    input  wire        aligned_i,        // to a byte
    output wire [6:0]  element_o,        // to read, or None
    output wire        intra_o,          // for coded_block_pattern
    input  wire        read_i,           // it is being read
    input  wire [13:0] value_i,          // of the one before
    input  wire        address_ready_i,  // these two: see vld_address
    input  wire        past_end_i,
    output wire        bad_address_o,    // a macroblock past the picture's end
    output wire        residual_o,       // a pulse: blocks follow
    output wire [5:0]  pattern_o,        // coded_block_pattern
    output wire        is_16x16_o,
    input  wire        in_residual_i,    // the CAVLD has work
    output wire        finish_o,         // a pulse for each macroblock
    output wire        pcm_o,            // that macroblock is I_PCM
    output wire        done_o            // the slice has ended
);

`include "vld_codes.vh"

  localparam [6:0] Begin  = FirstQuietState;
  localparam [6:0] Finish = FirstQuietState + 1;
  localparam [6:0] End    = FirstQuietState + 2;

  // mb_type, tables 7-11 and 7-13. In a P slice the intra types follow the five inter ones.
  localparam [4:0] Intra4x4        = 0;
  localparam [4:0] FirstIntra16x16 = 1;
  localparam [4:0] IntraPcm        = 25;
  localparam [4:0] InterTypes      = 5;

  reg [6:0]  last_q;     // the element read last
  reg [12:0] repeats_q;  // of that element, still to come
  reg [4:0]  type_q;     // mb_type
  reg [4:0]  vectors_q;  // of the macroblock, so far

  function [4:0] partitions(input [1:0] shape);
    partitions = shape == 2'd0 ? 5'd1 : shape == 2'd3 ? 5'd4 : 5'd2;
  endfunction

  wire [4:0] mb_type     = last_q == MbType ? value_i[4:0] : type_q;
  wire       is_inter    = is_p_i && mb_type < InterTypes;
  wire       is_8x8      = mb_type[2] || &mb_type[1:0];
  wire       is_4x4      = mb_type == (is_p_i ? InterTypes + Intra4x4 : Intra4x4);
  wire       is_pcm      = mb_type == (is_p_i ? InterTypes + IntraPcm : IntraPcm);
  wire [4:0] parts       = is_8x8 ? 5'd4 : partitions(mb_type[1:0]);
  wire [6:0] first_inter = one_reference_i || mb_type[2] ? Mvd : RefIdx;
  wire [6:0] first_of_mb = is_p_i ? SkipRun : MbType;

  wire [4:0] vectors = last_q == MbType    ? (is_8x8 ? 5'd0 : parts) :
                       last_q == SubMbType ? vectors_q + partitions(value_i[1:0]) : vectors_q;

  // Table 7-11: the types of Intra_16x16 count through 4 modes, 3 chroma patterns, 2 of luma.
  wire [4:0] of_16x16 = type_q - (is_p_i ? InterTypes + FirstIntra16x16 : FirstIntra16x16);
  wire       has_luma = of_16x16 >= 5'd12;
  wire [1:0] chroma   = of_16x16[3:2] + {1'b0, has_luma};

  reg [6:0] following;
  always @* begin
    case (last_q)
      Begin:        following = first_of_mb;
      SkipRun:      following = value_i != 14'd0 ? Skipped : MbType;
      Skipped:      following = more_i ? MbType : End;
      MbType:       following = is_inter ? (is_8x8 ? SubMbType : first_inter) :
                                is_pcm   ? (aligned_i ? PcmSample : PcmAlignment) :
                                is_4x4   ? PrevModeFlag : ChromaMode;
      PcmAlignment: following = PcmSample;
      PcmSample:    following = Finish;
      PrevModeFlag: following = ChromaMode;
      ChromaMode:   following = is_4x4 ? Pattern : MbQpDelta;
      SubMbType:    following = first_inter;
      RefIdx:       following = Mvd;
      Mvd:          following = Pattern;
      Pattern:      following = value_i[5:0] != 6'd0 ? MbQpDelta : Finish;
      MbQpDelta:    following = in_residual_i ? None : Finish;
      Finish:       following = more_i ? first_of_mb : End;
      default:      following = None;
    endcase
  end

  // How often that element comes, less one.
  reg [12:0] repeats;
  always @* begin
    case (following)
      Skipped:      repeats = value_i[12:0] - 13'd1;
      PcmSample:    repeats = 13'd383;
      PrevModeFlag: repeats = 13'd15;
      SubMbType:    repeats = 13'd3;
      RefIdx:       repeats = {8'd0, parts - 5'd1};
      Mvd:          repeats = {7'd0, vectors - 5'd1, 1'b1};
      default:      repeats = 13'd0;
    endcase
  end

  wire       again      = repeats_q != 13'd0;
  wire [6:0] now        = again ? last_q : following;
  wire       starts_mb  = now == SkipRun || now == Skipped || now == MbType;
  wire       no_address = starts_mb && (!address_ready_i || past_end_i);
  wire       finishes   = now == Finish && go_i;

  // A flag of zero and the mode behind it are read as one.
  assign element_o = no_address || now >= FirstQuietState ? None :
                     now == PrevModeFlag && !next_bit_i && more_i ? RemMode : now;

  assign intra_o       = last_q == ChromaMode;
  assign bad_address_o = starts_mb && address_ready_i && past_end_i && go_i;
  assign residual_o    = now == MbQpDelta && read_i;
  assign is_16x16_o    = last_q == ChromaMode;
  assign pattern_o     = is_16x16_o ? {chroma, {4{has_luma}}} : value_i[5:0];
  assign finish_o      = finishes || (now == Skipped && read_i);
  assign pcm_o         = last_q == PcmSample;
  assign done_o        = now == End && go_i;

  always @(posedge clk_i) begin
    if (clear_i || start_i) begin
      last_q    <= clear_i ? None : Begin;
      repeats_q <= 13'd0;
    end else if (last_q != None && (read_i || finishes)) begin
      last_q    <= now;
      repeats_q <= again ? repeats_q - 13'd1 : repeats;
    end
    if (read_i) begin
      type_q    <= mb_type;
      vectors_q <= vectors;
    end
  end

endmodule

`default_nettype wire
