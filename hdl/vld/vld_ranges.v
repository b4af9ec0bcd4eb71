// SPDX-License-Identifier: MIT
//
// The range of each syntax element, from clause 7.4. It is checked on the bits of the code,
// which are there a subtraction sooner than the value.

`default_nettype none

module vld_ranges (
    input  wire [6:0]  element_i,
    input  wire [2:0]  descriptor_i,      // ReadU for the one-bit form of te
    input  wire [31:0] field_i,           // the bits of its code
    input  wire        is_p_i,            // a P slice
    input  wire [2:0]  last_group_i,      // num_slice_groups_minus1
    input  wire [4:0]  last_reference_i,  // the highest reference index
    output wire        out_of_range_o
);

`include "vld_codes.vh"

  // The lowest value, given the highest.
  localparam [1:0] Zero      = 0;
  localparam [1:0] Negated   = 1;  // -highest
  localparam [1:0] Inverted  = 2;  // -highest - 1
  localparam [1:0] Unlimited = 3;

  reg [1:0]  lowest;
  reg [17:0] highest;

  always @* begin
    lowest  = Zero;
    highest = 18'hffff;
    case (element_i)
      PcmAlignment:                                      highest = 0;
      OrderType, WeightedBipred, DisableDeblocking:      highest = 2;
      ChromaFormat, Modification, ChromaMode, SubMbType: highest = 3;
      LumaDepth, ChromaDepth, MapType, Mmco:             highest = 6;
      SliceGroups:                                       highest = 7;
      SliceType:                                         highest = 9;
      FrameNumBits, OrderLsbBits:                        highest = 12;
      ActiveRefs, LongTermPicNum, LongTermIndex:         highest = 15;
      MaxRefFrames, MaxLongTermIndex:                    highest = 16;
      SpsId, DefaultRefs0, DefaultRefs1:                 highest = 31;
      Pattern:                                           highest = 47;
      NalHeader, RedundantCount:                         highest = 127;
      OrderCycle, PpsId:                                 highest = 255;
      PicWidth, PicHeight, CropOffset:                   highest = 8191;
      ChangeCycle, SkipRun:                              highest = 8192;
      // These are read before the SPS is known: the largest picture of any level, and 14 bits.
      FirstMb, RunLength, TopLeft, BottomRight, ChangeRate, MapSize:
                                 highest = 139263;
      InitQp: begin
        lowest  = Negated;
        highest = field_i[0] ? 18'd62 : 18'd25;
      end
      MbType:                    highest = is_p_i ? 18'd30 : 18'd25;
      GroupId:                   highest = {15'd0, last_group_i};
      RefIdx:                    highest = {13'd0, last_reference_i};
      AlphaOffset, BetaOffset: begin
        lowest  = Negated;
        highest = 18'd6;
      end
      ChromaQpOffset: begin
        lowest  = Negated;
        highest = 18'd12;
      end
      SliceQpDelta: begin
        lowest  = Negated;
        highest = 18'd51;
      end
      InitQs, MbQpDelta: begin
        lowest  = Inverted;
        highest = 18'd25;
      end
      DeltaScale: begin
        lowest  = Inverted;
        highest = 18'd127;
      end
      Mvd: begin
        lowest  = Inverted;
        highest = 18'd32767;
      end
      OffsetNonRef, OffsetBottom, OffsetRef, DeltaOrderBottom, DeltaOrder0, DeltaOrder1:
                                 lowest = Unlimited;
      default:                   ;
    endcase
  end

  // The bits of se are a magnitude and a sign; those of ue, te and me are codeNum + 1.
  wire        is_signed = descriptor_i == ReadSe;
  wire [31:0] magnitude = is_signed ? field_i >> 1 : field_i;
  wire        one_more  = is_signed ? field_i[0] && lowest == Inverted : descriptor_i != ReadU;
  wire [17:0] limit     = one_more ? highest + 18'd1 : highest;

  assign out_of_range_o = lowest != Unlimited && (|magnitude[31:18] || magnitude[17:0] > limit);

endmodule

`default_nettype wire
