// SPDX-License-Identifier: MIT
//
// Goes through the syntax of slice data (H.264 clauses 7.3.4 and 7.3.5), a symbol a clock.

`default_nettype none

module entropy_syntax (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [98:0] record_i,
    input  wire        is_free_i,      // a symbol can be taken
    input  wire        blocks_done_i,
    input  wire        flushed_i,

    output reg  [24:0] slice_o,
    output reg  [95:0] macroblock_o,
    output reg  [36:0] meaning_o,
    output wire [4:0]  state_o,
    output wire [3:0]  step_o,         // of motion: {part, sub-part}
    output reg         list_o,
    output reg         axis_o,
    output wire        is_used_o,      // the part uses the list
    output wire        has_symbol_o,
    output wire        steps_o,
    output wire        begins_o,       // a macroblock
    output wire        starts_blocks_o,
    output reg         starts_cabac_o,
    output reg  [13:0] skipped_o,      // macroblocks since the last mb_skip_run
    output reg         had_qp_delta_o  // the macroblock before had one that is not 0
);

`include "entropy_codes.vh"

  localparam [5:0] P8x8Ref0 = 4;

  reg [4:0] state_q;
  reg [6:0] step_q;
  reg       is_in_pcm_q;  // its samples are yet to come

  assign state_o = state_q;
  assign step_o  = step_q[3:0];

  wire [2:0]  op         = record_i[2:0];
  wire [1:0]  lists      = slice_o[SliceLists+:2];
  wire        is_cabac   = slice_o[SliceIsCabac];
  wire        has_chroma = slice_o[SliceHasChroma];
  wire        is_skipped = macroblock_o[MbIsSkipped];
  wire        is_last    = macroblock_o[MbIsLast];
  wire [5:0]  pattern    = meaning_o[Pattern+:6];
  wire [36:0] meaning;

  entropy_meaning u_meaning (
      .slice_i     (slice_o),
      .macroblock_i(macroblock_o),
      .meaning_o   (meaning)
  );

  wire [1:0] partition     = meaning_o[Partition+:2];
  wire [1:0] part          = step_q[3:2];
  wire [1:0] sub_partition = meaning_o[SubPartition+2*part+:2];

  assign is_used_o = meaning_o[PartLists+2*part+list_o];

  wire ends_vector = axis_o || !is_used_o;
  wire ends_part   = !is_used_o || step_q[1:0] == {&sub_partition, |sub_partition};
  wire ends_list   = part == {&partition, |partition};

  wire is_ref0            = lists == 1 && macroblock_o[MbType+:6] == P8x8Ref0;
  wire has_references_0   = slice_o[SliceReferences+:5] != 0 && !is_ref0;
  wire has_references_1   = slice_o[SliceReferences+5+:5] != 0 && lists == 2;
  wire has_residual       = pattern != 0 || meaning_o[Is16x16];
  wire has_one_chroma_bin = meaning_o[Pattern+4+:2] == 0;

  wire [4:0] first_motion     = has_references_0 || has_references_1 ? StReferences : StDifferences;
  wire [4:0] after_partition  = partition == 3 ? StSubTypes : first_motion;
  wire [4:0] after_inter_type = meaning_o[IsDirect] ? StPattern : after_partition;
  wire [4:0] after_nxn        = meaning_o[HasSizeFlag] ? StSize : StModes;
  wire [4:0] after_16x16      = has_chroma ? StChromaMode : StQpDelta;
  wire [4:0] after_intra_type = meaning_o[IsNxN] ? after_nxn : after_16x16;

  reg       speaks;  // this step has a symbol
  reg       needs_record;
  reg       is_final;  // step of its state
  reg [4:0] next;
  reg [6:0] next_step;

  always @* begin
    speaks       = 1'b1;
    needs_record = 1'b0;
    is_final     = 1'b1;
    next_step    = step_q + 7'd1;
    case (state_q)
      StIdle: begin
        needs_record = 1'b1;
        speaks       = op <= OpEnd;
        if (op == OpSlice && record_i[3+SliceIsCabac]) next = StAlign;
        else next = op == OpMacroblock ? StLoad : StIdle;
      end
      StLoad: begin
        speaks = lists != 0 && (is_cabac || !is_skipped || is_last);
        if (is_skipped) next = StEnd;
        else next = lists == 0 && is_cabac ? StIntraType : StType;
      end
      StType: begin
        if (!meaning_o[IsIntra]) next = after_inter_type;
        else if (is_cabac) next = StIntraType;
        else next = meaning_o[IsPcm] ? StAlign : after_intra_type;
      end
      StIntraType: begin
        is_final = !meaning_o[Is16x16] || step_q == 3;
        if (step_q == 1 && has_one_chroma_bin) next_step = 7'd3;
        next = meaning_o[IsPcm] ? StFlush : after_intra_type;
      end
      StSize: next = meaning_o[IsIntra] ? StModes : StQpDelta;
      StModes: begin
        is_final = step_q == (meaning_o[Uses8x8] ? 7'd3 : 7'd15);
        next     = has_chroma ? StChromaMode : StPattern;
      end
      StChromaMode: next = meaning_o[Is16x16] ? StQpDelta : StPattern;
      StSubTypes: begin
        is_final = step_q == 3;
        next     = first_motion;
      end
      StReferences: begin
        speaks    = is_used_o;
        is_final  = ends_list && (list_o || !has_references_1);
        next_step = ends_list ? 7'd0 : step_q + 7'd4;
        next      = StDifferences;
      end
      StDifferences: begin
        speaks       = is_used_o;
        needs_record = is_used_o;
        is_final     = ends_vector && ends_part && ends_list && (list_o || lists == 1);
        if (!ends_vector) next_step = step_q;
        else if (ends_part) next_step = ends_list ? 7'd0 : {3'd0, part + 2'd1, 2'd0};
        next = StPattern;
      end
      StPattern: begin
        is_final = !is_cabac || step_q == (has_chroma ? 7'd2 : 7'd1);
        if (meaning_o[HasSizeFlag] && !meaning_o[IsIntra]) next = StSize;
        else next = has_residual ? StQpDelta : StEnd;
      end
      StQpDelta: next = StBlocks;
      StBlocks: begin
        speaks   = 1'b0;
        is_final = blocks_done_i;
        next     = StEnd;
      end
      StEnd: begin
        speaks = is_cabac || is_last;
        next   = is_cabac && is_last ? StFlush : StIdle;
      end
      StFlush: begin
        speaks   = 1'b0;
        is_final = flushed_i;
        next     = is_in_pcm_q ? StSamples : StIdle;
      end
      StAlign: next = is_cabac ? StIdle : StSamples;
      default: begin
        needs_record = 1'b1;
        is_final     = step_q == (has_chroma ? 7'd95 : 7'd63);
        next         = StEnd;
      end
    endcase
  end

  wire can_step = valid_i || !needs_record;

  assign has_symbol_o    = can_step && speaks;
  assign steps_o         = can_step && (is_free_i || !speaks);
  assign begins_o        = steps_o && state_q == StIdle && op == OpMacroblock;
  assign starts_blocks_o = steps_o && state_q == StQpDelta;

  wire takes        = steps_o && needs_record && (state_q != StDifferences || axis_o);
  wire begins_slice = steps_o && state_q == StIdle && op == OpSlice;

  assign ready_o = !valid_i || takes;

  always @(posedge clk_i) begin
    if (steps_o) begin
      step_q <= is_final ? 7'd0 : next_step;
      axis_o <= state_q == StDifferences && !ends_vector;
      if (is_final) begin
        state_q <= next;
        list_o  <= next == StReferences && !has_references_0;
      end else if (next_step == 0 && (state_q == StReferences || ends_vector)) begin
        list_o <= 1'b1;
      end
    end

    starts_cabac_o <= begins_slice && record_i[3+SliceIsCabac];
    if (begins_slice) begin
      slice_o        <= record_i[27:3];
      skipped_o      <= 14'd0;
      had_qp_delta_o <= 1'b0;
    end
    if (begins_o) macroblock_o <= record_i[98:3];
    if (state_q == StLoad) begin
      meaning_o   <= meaning;
      is_in_pcm_q <= meaning[IsPcm];
    end
    if (steps_o && state_q == StLoad) skipped_o <= is_skipped ? skipped_o + 14'd1 : 14'd0;
    if (steps_o && state_q == StEnd) begin
      had_qp_delta_o <= has_residual && !meaning_o[IsPcm] && macroblock_o[MbQpDelta+:6] != 0;
      is_in_pcm_q    <= 1'b0;
    end

    if (!rst_ni) begin
      state_q        <= StIdle;
      starts_cabac_o <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (valid_i && state_q == StIdle && op > OpMacroblock)
        $error("a record that no macroblock needs");
      if (valid_i && needs_record && state_q == StDifferences && op != OpDifference)
        $error("a macroblock lacks a difference");
      if (valid_i && state_q == StSamples && op != OpSamples) $error("I_PCM lacks samples");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
