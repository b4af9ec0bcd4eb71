// SPDX-License-Identifier: MIT
//
// How each syntax element is coded: the Descriptor column of clause 7.3.

`default_nettype none

module vld_descriptors (
    input  wire [6:0] element_i,
    input  wire [3:0] frame_num_bits_i,  // less 4
    input  wire [3:0] order_lsb_bits_i,  // less 4
    input  wire [3:0] cycle_bits_i,      // the length of slice_group_change_cycle
    input  wire [2:0] last_group_i,      // num_slice_groups_minus1
    input  wire [4:0] last_reference_i,  // the highest reference index
    input  wire [2:0] padding_i,         // bits to the next byte
    input  wire       intra_i,           // the macroblock
    output reg  [2:0] descriptor_o,      // as vld_expgolomb takes them
    output reg  [5:0] argument_o
);

`include "vld_codes.vh"

  always @* begin
    descriptor_o = ReadU;
    argument_o   = 6'd0;
    case (element_i)
      TransformBypass, ScalingMatrix, ScalingList, OrderAlwaysZero, FrameNumGaps, FramesOnly,
      DirectInference, Cropping, EntropyMode, BottomOrder, ChangeDirection, WeightedPred,
      DeblockingControl, ConstrainedIntra, RedundantPresent, Transform8x8, OverrideRefs,
      ModifyList, NoOutput, LongTermReference, AdaptiveMarking, PrevModeFlag:
                      argument_o = 6'd1;
      NalHeader, ProfileIdc, ConstraintFlags, LevelIdc, PcmSample:
                      argument_o = 6'd8;
      Skipped:        argument_o = 6'd0;
      WeightedBipred: argument_o = 6'd2;
      RemMode:        argument_o = 6'd4;  // with the flag before it
      GroupId:        argument_o = last_group_i > 3'd3 ? 6'd3 : last_group_i > 3'd1 ? 6'd2 : 6'd1;
      FrameNum:       argument_o = {2'd0, frame_num_bits_i} + 6'd4;
      OrderLsb:       argument_o = {2'd0, order_lsb_bits_i} + 6'd4;
      ChangeCycle:    argument_o = {2'd0, cycle_bits_i};
      PcmAlignment:   argument_o = {3'd0, padding_i};
      RefIdx: begin
        descriptor_o = ReadTe;
        argument_o   = {1'b0, last_reference_i};
      end
      Pattern: begin
        descriptor_o = ReadMe;
        argument_o   = {5'd0, intra_i};
      end
      DeltaScale, OffsetNonRef, OffsetBottom, OffsetRef, InitQp, InitQs, ChromaQpOffset,
      DeltaOrderBottom, DeltaOrder0, DeltaOrder1, SliceQpDelta, AlphaOffset, BetaOffset, Mvd,
      MbQpDelta:      descriptor_o = ReadSe;
      default:        descriptor_o = ReadUe;
    endcase
  end

endmodule

`default_nettype wire
