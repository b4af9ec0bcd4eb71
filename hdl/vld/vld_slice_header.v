// SPDX-License-Identifier: MIT
//
// Parses the header of an I or P slice, clause 7.3.3. It refuses a slice that breaks clause 7.4.3,
// or needs a tool or a parameter set that is not there. Ports without a comment are as in vld_sps
// and vld_pps.

`default_nettype none

module vld_slice_header (
    input  wire        clk_i,
    input  wire        clear_i,           // back to rest
    input  wire        start_i,           // with the NAL unit's header in value_i
    output wire [6:0]  element_o,
    input  wire        got_i,             // the element that was asked for is read
    input  wire [31:0] value_i,
    output wire        done_o,            // slice data follows
    output reg  [3:0]  error_o,
    output wire [6:0]  place_o,           // of the error; None for the element that was read last
    output wire        load_pps_o,        // whose id is in value_i
    output wire        load_sps_o,
    input  wire [3:0]  pps_cause_i,
    input  wire [3:0]  sps_cause_i,
    input  wire        uses_8x8_i,
    input  wire        weighted_i,
    input  wire [13:0] size_i,            // macroblocks in the picture
    input  wire [4:0]  max_frames_i,
    input  wire [3:0]  frame_num_bits_i,
    input  wire [1:0]  order_type_i,
    input  wire [3:0]  order_lsb_bits_i,
    input  wire        order_always_zero_i,
    input  wire        bottom_order_i,
    input  wire        redundant_present_i,
    input  wire        deblocking_control_i,
    input  wire [4:0]  last_reference_i,  // the highest reference index
    input  wire [5:0]  qp_i,
    input  wire        groups_change_i,   // map types 3 to 5
    output wire        measure_o,         // these three: see vld_group_map
    output wire        build_o,
    input  wire        groups_busy_i,
    output wire [12:0] first_o,           // the slice
    output reg         is_p_o,
    output reg  [4:0]  last_reference_o,
    output reg  [5:0]  qp_o
);

`include "vld_codes.vh"

  localparam [6:0] CheckPps = FirstQuietState;      // the slice's PPS has been loaded
  localparam [6:0] CheckSps = FirstQuietState + 1;  // and its SPS
  localparam [6:0] Measured = FirstQuietState + 2;  // waits for the length of the change cycle
  localparam [6:0] Build    = FirstQuietState + 3;
  localparam [6:0] Built    = FirstQuietState + 4;  // waits for the map of slice groups

  reg [6:0]  state_q;
  reg [13:0] first_q;       // the top bit stands for all above 8191
  reg        is_idr_q;
  reg        is_reference_q;
  reg        is_i_q;
  reg        marking_q;     // the list is done, and the marking has begun
  reg        then_index_q;  // this operation has a long-term index too
  reg        broken_q;      // a rule on reference pictures, by the element of the clock before

  wire       flag  = value_i[0];
  wire [3:0] low   = value_i[3:0];
  wire [7:0] qp    = {2'd0, qp_i} + value_i[7:0];
  wire       quiet = state_q >= FirstQuietState;
  wire       got   = got_i && state_q != None;

  // A PPS for deeper samples or a larger picture is unsupported with an SPS that is so too.
  // With any other it is damaged.
  wire needs_other_sps = pps_cause_i == UsesOtherFormat || pps_cause_i == TooLarge;

  wire [3:0] lacks = sps_cause_i != NoError ? sps_cause_i :
                     needs_other_sps ? NoError :  // its other fields were not read
                     uses_8x8_i ? Uses8x8 :
                     !is_p_o && !is_i_q ? UsesOtherSlices :
                     is_p_o && weighted_i ? UsesWeights : NoError;

  wire [6:0] against_sps = pps_cause_i == UsesOtherFormat ? InitQp :
                           pps_cause_i == TooLarge ? MapType :
                           is_p_o && max_frames_i == 5'd0 ? SliceType :
                           first_q >= size_i ? MbAddress : None;

  always @* begin
    case (state_q)
      CheckPps:     error_o = needs_other_sps ? NoError : pps_cause_i;
      CheckSps:     error_o = lacks != NoError ? lacks : against_sps != None ? OutOfRange : NoError;
      SliceQpDelta: error_o = broken_q || (got && qp > 8'd51) ? OutOfRange : NoError;
      default:      error_o = broken_q ? OutOfRange : NoError;
    endcase
  end

  // The first element that is present, from each of these points on.
  wire [6:0] at_groups    = groups_change_i ? Measured : Build;
  wire [6:0] at_marking   = !is_reference_q ? SliceQpDelta : is_idr_q ? NoOutput : AdaptiveMarking;
  wire [6:0] at_lists     = is_p_o ? OverrideRefs : at_marking;
  wire [6:0] at_redundant = redundant_present_i ? RedundantCount : at_lists;
  wire [6:0] at_order     =
      order_type_i == 2'd0                         ? OrderLsb :
      order_type_i == 2'd1 && !order_always_zero_i ? DeltaOrder0 : at_redundant;

  reg [6:0] following;
  always @* begin
    case (state_q)
      SliceType:         following = PpsId;
      PpsId:             following = CheckPps;
      CheckSps:          following = FrameNum;
      FrameNum:          following = is_idr_q ? IdrPicId : at_order;
      IdrPicId:          following = at_order;
      OrderLsb:          following = bottom_order_i ? DeltaOrderBottom : at_redundant;
      DeltaOrder0:       following = bottom_order_i ? DeltaOrder1 : at_redundant;
      DeltaOrderBottom, DeltaOrder1: following = at_redundant;
      RedundantCount:    following = at_lists;
      OverrideRefs:      following = flag ? ActiveRefs : ModifyList;
      ModifyList:        following = flag ? Modification : at_marking;
      Modification:      following = !low[1] ? AbsDiffPicNum : flag ? at_marking : LongTermPicNum;
      AbsDiffPicNum:     following = Modification;
      LongTermPicNum:    following = marking_q ? Mmco : Modification;
      LongTermReference: following = SliceQpDelta;
      AdaptiveMarking:   following = flag ? Mmco : SliceQpDelta;
      Mmco:              following = low == 4'd0 ? SliceQpDelta : low == 4'd2 ? LongTermPicNum :
                                     low == 4'd4 ? MaxLongTermIndex : low == 4'd5 ? Mmco :
                                     low == 4'd6 ? LongTermIndex : PicNumDifference;
      PicNumDifference:  following = then_index_q ? LongTermIndex : Mmco;
      LongTermIndex, MaxLongTermIndex: following = Mmco;
      SliceQpDelta:      following = deblocking_control_i ? DisableDeblocking : at_groups;
      DisableDeblocking: following = flag ? at_groups : AlphaOffset;
      BetaOffset:        following = at_groups;
      Measured:          following = groups_busy_i ? Measured : ChangeCycle;
      ChangeCycle:       following = Build;
      Built:             following = groups_busy_i ? Built : None;
      default:           following = state_q + 7'd1;  // elements are numbered in their order
    endcase
  end

  assign element_o  = quiet || broken_q ? None : state_q;
  assign done_o     = state_q == Built && !groups_busy_i;
  assign place_o    = state_q == CheckSps && lacks == NoError ? against_sps : None;
  assign load_pps_o = state_q == PpsId && got;
  assign load_sps_o = state_q == CheckPps;
  assign measure_o  = state_q == CheckSps && error_o == NoError;
  assign build_o    = state_q == Build;
  assign first_o    = first_q[12:0];

  always @(posedge clk_i) begin
    if (clear_i) state_q <= None;
    else if (start_i) state_q <= FirstMb;
    else if (got || quiet) state_q <= following;

    if (start_i) begin
      is_reference_q <= |value_i[6:5];
      is_idr_q       <= value_i[2];
      marking_q      <= 1'b0;
    end
    if (state_q == CheckPps) last_reference_o <= last_reference_i;
    if (got) begin
      case (state_q)
        FirstMb:      first_q <= {|value_i[17:13], value_i[12:0]};
        SliceType: begin
          is_p_o <= low == 4'd0 || low == 4'd5;
          is_i_q <= low == 4'd2 || low == 4'd7;
        end
        ActiveRefs:   last_reference_o <= value_i[4:0];
        Mmco: begin
          marking_q    <= 1'b1;
          then_index_q <= low == 4'd3;
        end
        SliceQpDelta: qp_o <= qp[5:0];
        default:      ;
      endcase
    end
  end

  // From here on: the rules of clauses 7.4.3 to 7.4.3.3 on reference pictures, as far as one
  // header and its parameter sets decide them. The operations are those of table 7-9.
  localparam [2:0] FreeShort = 1;
  localparam [2:0] FreeLong  = 2;
  localparam [2:0] MakeLong  = 3;
  localparam [2:0] LimitLong = 4;
  localparam [2:0] FreeAll   = 5;
  localparam [2:0] KeepLong  = 6;
  localparam [4:0] EndOfList = 3;

  reg [4:0] moves_q;         // of the list's modification
  reg [4:0] shorts_q;        // short-term frames that the marking has named
  reg [4:0] freed_q;         // frames that it has freed one by one
  reg [4:0] indices_q;       // MaxLongTermFrameIdx + 1 is at most this
  reg [3:0] own_index_q;     // of the current picture, if has_index_q
  reg       has_index_q;
  reg       limited_q;
  reg       freed_all_q;
  reg       kept_long_q;
  reg       early_bottom_q;  // delta_pic_order_cnt_bottom is too low for FreeAll

  wire [2:0] operation = value_i[2:0];
  wire [4:0] number    = value_i[4:0];
  wire       is_intra  = number == 5'd2 || number == 5'd4 || number == 5'd7 || number == 5'd9;

  // A distance less one, against MaxPicNum or MaxPicOrderCntLsb. The inverse of -n is n - 1.
  wire        is_order = state_q == DeltaOrderBottom;
  wire [15:0] distance = is_order ? ~value_i[15:0] : value_i[15:0];
  wire [15:0] beyond   = 16'hfff0 << (is_order ? order_lsb_bits_i : frame_num_bits_i);
  wire        exceeds  = |(distance & beyond);
  wire        reaches  = exceeds || &(distance | beyond);

  // One frame is held even where none is used for prediction.
  wire [4:0] frames   = max_frames_i == 5'd0 ? 5'd1 : max_frames_i;
  wire       no_short = freed_all_q || shorts_q == frames;
  wire       no_frame = freed_all_q || freed_q == frames;
  wire       marked   = shorts_q != 5'd0 || freed_q != 5'd0 || freed_all_q || kept_long_q;

  reg bad_operation;
  always @* begin
    case (operation)
      FreeShort: bad_operation = no_short || no_frame;
      FreeLong:  bad_operation = no_frame;
      MakeLong:  bad_operation = no_short;
      LimitLong: bad_operation = limited_q;
      FreeAll:   bad_operation = marked || early_bottom_q;
      KeepLong:  bad_operation = kept_long_q;
      default:   bad_operation = 1'b0;
    endcase
  end

  wire names_own = has_index_q && number[3:0] == own_index_q;
  wire drops_own = has_index_q && number <= {1'b0, own_index_q};

  reg broken;
  always @* begin
    case (state_q)
      SliceType:         broken = is_idr_q && !is_intra;
      FrameNum:          broken = is_idr_q && value_i[15:0] != 16'd0;
      OverrideRefs:      broken = !flag && last_reference_o > 5'd15;
      Modification:      broken = number == EndOfList ? moves_q == 5'd0
                                                      : moves_q > last_reference_o;
      AbsDiffPicNum:     broken = exceeds;
      LongTermReference: broken = flag && max_frames_i == 5'd0;
      Mmco:              broken = bad_operation;
      PicNumDifference:  broken = reaches;
      LongTermPicNum, LongTermIndex:
                         broken = number >= indices_q || names_own;
      MaxLongTermIndex:  broken = number > max_frames_i || drops_own;
      default:           broken = 1'b0;
    endcase
  end

  always @(posedge clk_i) begin
    broken_q <= got && broken;
    if (got) begin
      case (state_q)
        FrameNum: begin  // the first element behind the parameter sets
          moves_q        <= 5'd0;
          shorts_q       <= 5'd0;
          freed_q        <= 5'd0;
          indices_q      <= max_frames_i;
          has_index_q    <= 1'b0;
          limited_q      <= 1'b0;
          freed_all_q    <= 1'b0;
          kept_long_q    <= 1'b0;
          early_bottom_q <= 1'b0;
        end
        DeltaOrderBottom: early_bottom_q <= value_i[31] && (!(&value_i[30:16]) || reaches);
        Modification:     moves_q <= moves_q + 5'd1;
        Mmco: begin
          if (operation == FreeShort || operation == MakeLong) shorts_q <= shorts_q + 5'd1;
          if (operation == FreeShort || operation == FreeLong) freed_q <= freed_q + 5'd1;
          if (operation == LimitLong) limited_q <= 1'b1;
          if (operation == KeepLong) kept_long_q <= 1'b1;
          if (operation == FreeAll) begin
            freed_all_q <= 1'b1;
            indices_q   <= 5'd0;
          end
        end
        LongTermIndex: begin
          has_index_q <= kept_long_q;
          if (!has_index_q) own_index_q <= number[3:0];
        end
        MaxLongTermIndex: indices_q <= number;
        default:          ;
      endcase
    end
  end

endmodule

`default_nettype wire
