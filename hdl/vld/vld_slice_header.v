// Parses the header of an I or P slice, clause 7.3.3, and refuses a slice that needs a tool
// or a parameter set that is not there. Ports without a comment are as in vld_sps and vld_pps.
module vld_slice_header (
    input  wire        clk_i,
    input  wire        clear_i,
    input  wire        start_i,         // with the NAL unit's header in value_i
    output wire [6:0]  element_o,
    input  wire        got_i,
    input  wire [15:0] value_i,
    output wire        done_o,          // slice data follows
    output reg  [3:0]  error_o,
    output wire        bad_address_o,   // the error's place is first_mb_in_slice
    output wire        load_pps_o,      // whose id is in value_i
    output wire        load_sps_o,
    input  wire [3:0]  pps_cause_i,
    input  wire [3:0]  sps_cause_i,
    input  wire        uses_8x8_i,
    input  wire        weighted_i,
    input  wire [13:0] size_i,
    input  wire [1:0]  order_type_i,
    input  wire        order_always_zero_i,
    input  wire        bottom_order_i,
    input  wire        redundant_present_i,
    input  wire        deblocking_control_i,
    input  wire [4:0]  last_reference_i,
    input  wire [5:0]  qp_i,
    input  wire        groups_change_i,  // map types 3 to 5
    output wire        measure_o,        // these three: see vld_group_map
    output wire        build_o,
    input  wire        groups_busy_i,
    output wire [12:0] first_o,          // the slice
    output reg         is_p_o,
    output reg  [4:0]  last_reference_o,
    output reg  [5:0]  qp_o
);

  `include "vld_codes.vh"

  localparam [6:0] CheckPps = FirstQuietState, CheckSps = FirstQuietState + 1;
  localparam [6:0] Measured = FirstQuietState + 2, Build = FirstQuietState + 3;
  localparam [6:0] Built = FirstQuietState + 4;

  reg [6:0]  state_q;
  reg [13:0] first_q;  // the top bit stands for all above 8191
  reg        is_idr_q, is_reference_q, is_i_q, marking_q, then_index_q;

  wire       flag      = value_i[0];
  wire [3:0] low       = value_i[3:0];
  wire [7:0] qp        = {2'd0, qp_i} + value_i[7:0];
  wire       quiet     = state_q >= FirstQuietState;
  wire       got       = got_i && state_q != None;
  wire       past_end  = first_q >= size_i;

  wire [3:0] lacks = sps_cause_i != NoError ? sps_cause_i : uses_8x8_i ? Uses8x8 :
                     !is_p_o && !is_i_q ? UsesOtherSlices :
                     is_p_o && weighted_i ? UsesWeights : NoError;

  always @* begin
    case (state_q)
      CheckPps:     error_o = pps_cause_i;
      CheckSps:     error_o = lacks != NoError ? lacks : past_end ? OutOfRange : NoError;
      SliceQpDelta: error_o = got && qp > 8'd51 ? OutOfRange : NoError;
      default:      error_o = NoError;
    endcase
  end

  // The first element that is present, from each of these points on.
  wire [6:0] at_groups    = groups_change_i ? Measured : Build;
  wire [6:0] at_marking   = !is_reference_q ? SliceQpDelta : is_idr_q ? NoOutput : AdaptiveMarking;
  wire [6:0] at_lists     = is_p_o ? OverrideRefs : at_marking;
  wire [6:0] at_redundant = redundant_present_i ? RedundantCount : at_lists;
  wire [6:0] at_order     = order_type_i == 2'd0 ? OrderLsb :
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

  assign element_o     = quiet ? None : state_q;
  assign done_o        = state_q == Built && !groups_busy_i;
  assign bad_address_o = state_q == CheckSps && lacks == NoError && past_end;
  assign load_pps_o    = state_q == PpsId && got;
  assign load_sps_o    = state_q == CheckPps;
  assign measure_o     = state_q == CheckSps && error_o == NoError;
  assign build_o       = state_q == Build;
  assign first_o       = first_q[12:0];

  always @(posedge clk_i) begin
    if (clear_i) state_q <= None;
    else if (start_i) state_q <= FirstMb;
    else if (got || quiet) state_q <= following;

    if (start_i) {is_reference_q, is_idr_q, marking_q} <= {|value_i[6:5], value_i[2], 1'b0};
    if (state_q == CheckPps) last_reference_o <= last_reference_i;
    if (got) begin
      case (state_q)
        FirstMb:      first_q <= {|value_i[15:13], value_i[12:0]};
        SliceType:    {is_p_o, is_i_q} <= {low == 4'd0 || low == 4'd5, low == 4'd2 || low == 4'd7};
        ActiveRefs:   last_reference_o <= value_i[4:0];
        Mmco:         {marking_q, then_index_q} <= {1'b1, low == 4'd3};
        SliceQpDelta: qp_o <= qp[5:0];
        default:      ;
      endcase
    end
  end

endmodule
