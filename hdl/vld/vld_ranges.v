// The range of each syntax element, from clause 7.4. It is checked on the bits of the code,
// which are there a subtraction sooner than the value.
module vld_ranges (
    input  wire [6:0]  element_i,
    input  wire [2:0]  descriptor_i,  // ReadU for the one-bit form of te
    input  wire [31:0] field_i,
    input  wire        is_p_i,
    input  wire [2:0]  last_group_i,
    input  wire [4:0]  last_reference_i,
    output wire        out_of_range_o
);

  `include "vld_codes.vh"

  // The lowest value, given the highest.
  localparam [1:0] Zero = 0, Negated = 1, Inverted = 2, Unlimited = 3;

  reg [1:0]  lowest;
  reg [15:0] highest;

  always @* begin
    {lowest, highest} = {Zero, 16'hffff};
    case (element_i)
      PcmAlignment:                                      highest = 0;
      OrderType, WeightedBipred, DisableDeblocking:      highest = 2;
      ChromaFormat, Modification, ChromaMode, SubMbType: highest = 3;
      LumaDepth, ChromaDepth, MapType, Mmco:             highest = 6;
      SliceGroups:                                       highest = 7;
      SliceType:                                         highest = 9;
      FrameNumBits, OrderLsbBits:                        highest = 12;
      LongTermIndex:                                     highest = 15;
      MaxRefFrames, MaxLongTermIndex:                    highest = 16;
      SpsId, DefaultRefs0, DefaultRefs1, ActiveRefs, LongTermPicNum: highest = 31;
      Pattern:                                           highest = 47;
      NalHeader, RedundantCount:                         highest = 127;
      OrderCycle, PpsId:                                 highest = 255;
      PicWidth, PicHeight, CropOffset, RunLength, TopLeft, BottomRight, ChangeRate, MapSize:
                                                         highest = 8191;
      ChangeCycle, SkipRun:                              highest = 8192;
      MbType:                    highest = is_p_i ? 16'd30 : 16'd25;
      GroupId:                   highest = {13'd0, last_group_i};
      RefIdx:                    highest = {11'd0, last_reference_i};
      AlphaOffset, BetaOffset:   {lowest, highest} = {Negated, 16'd6};
      ChromaQpOffset:            {lowest, highest} = {Negated, 16'd12};
      SliceQpDelta:              {lowest, highest} = {Negated, 16'd51};
      InitQp, InitQs, MbQpDelta: {lowest, highest} = {Inverted, 16'd25};
      DeltaScale:                {lowest, highest} = {Inverted, 16'd127};
      Mvd:                       {lowest, highest} = {Inverted, 16'd32767};
      OffsetNonRef, OffsetBottom, OffsetRef, DeltaOrderBottom, DeltaOrder0, DeltaOrder1:
                                 lowest = Unlimited;
      default:                   ;
    endcase
  end

  // The bits of se are a magnitude and a sign; those of ue, te and me are codeNum + 1.
  wire        is_signed = descriptor_i == ReadSe;
  wire [31:0] magnitude = is_signed ? field_i >> 1 : field_i;
  wire        one_more  = is_signed ? field_i[0] && lowest == Inverted : descriptor_i != ReadU;
  wire [16:0] limit     = one_more ? {1'b0, highest} + 17'd1 : {1'b0, highest};

  assign out_of_range_o = lowest != Unlimited && (|magnitude[31:17] || magnitude[16:0] > limit);

endmodule
