// SPDX-License-Identifier: MIT
//
// Records and levels to symbols, with all that they take from their neighbours.

`default_nettype none

module entropy_symbols (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        record_valid_i,
    output wire        record_ready_o,
    input  wire [98:0] record_i,
    input  wire        line_valid_i,
    output wire        line_ready_o,
    input  wire [67:0] line_i,
    input  wire        line_is_last_i,

    output wire        starts_cabac_o,
    output wire [1:0]  model_o,  // 0 in an I slice, else 1 + cabac_init_idc
    output wire [5:0]  qp_o,
    output wire        is_field_o,
    input  wire        flushed_i,

    output reg         valid_o,
    input  wire        ready_i,
    output wire [53:0] symbol_o
);

`include "entropy_codes.vh"

  wire is_free = !valid_o || ready_i;

  wire [24:0] slice;
  wire [95:0] macroblock;
  wire [36:0] meaning;
  wire [4:0]  state;
  wire [3:0]  step;
  wire        list;
  wire        axis;
  wire        is_used;
  wire        has_symbol;
  wire        steps;
  wire        begins;
  wire [13:0] skipped;
  wire        had_qp_delta;
  wire        starts_blocks;
  wire        blocks_are_done;

  entropy_syntax u_syntax (
      .clk_i          (clk_i),
      .rst_ni         (rst_ni),
      .valid_i        (record_valid_i),
      .ready_o        (record_ready_o),
      .record_i       (record_i),
      .is_free_i      (is_free),
      .blocks_done_i  (blocks_are_done),
      .flushed_i      (flushed_i),
      .slice_o        (slice),
      .macroblock_o   (macroblock),
      .meaning_o      (meaning),
      .state_o        (state),
      .step_o         (step),
      .list_o         (list),
      .axis_o         (axis),
      .is_used_o      (is_used),
      .has_symbol_o   (has_symbol),
      .steps_o        (steps),
      .begins_o       (begins),
      .starts_blocks_o(starts_blocks),
      .starts_cabac_o (starts_cabac_o),
      .skipped_o      (skipped),
      .had_qp_delta_o (had_qp_delta)
  );

  assign model_o    = slice[SliceLists+:2] == 0 ? 2'd0 : slice[SliceInitIdc+:2] + 2'd1;
  assign qp_o       = slice[SliceQp+:6];
  assign is_field_o = slice[SliceIsField];

  wire        is_cabac   = slice[SliceIsCabac];
  wire        loads      = state == StLoad;
  wire [4:0]  reference  = macroblock[MbReferences+5*{list, step[3:2]}+:5];
  wire [15:0] difference = axis ? record_i[34:19] : record_i[18:3];

  wire [11:0] left;
  wire [11:0] above;
  wire [99:0] above_motion;
  wire [39:0] above_totals;
  wire [99:0] own_motion;
  wire [39:0] own_totals;
  wire [2:0]  own_dcs;

  entropy_neighbours u_neighbours (
      .clk_i       (clk_i),
      .slice_i     (slice),
      .macroblock_i(macroblock),
      .meaning_i   (meaning),
      .read_i      (begins),
      .column_i    (record_i[3+MbColumn+:7]),
      .store_i     (state == StEnd && steps),
      .motion_i    (own_motion),
      .totals_i    (own_totals),
      .dcs_i       (own_dcs),
      .left_o      (left),
      .above_o     (above),
      .motion_o    (above_motion),
      .totals_o    (above_totals)
  );

  wire       has_vectors = is_used && state == StDifferences;
  wire [1:0] reference_nearby;
  wire [1:0] difference_nearby;

  entropy_motion u_motion (
      .clk_i           (clk_i),
      .load_i          (loads),
      .keeps_left_i    (left[NearHasMotion]),
      .above_i         (above[NearHasMotion] ? above_motion : 100'd0),
      .bottom_o        (own_motion),
      .partition_i     (meaning[Partition+:2]),
      .sub_partition_i (has_vectors ? meaning[SubPartition+2*step[3:2]+:2] : 2'd0),
      .part_i          (step[3:2]),
      .sub_part_i      (step[1:0]),
      .list_i          (list),
      .axis_i          (axis),
      .is_used_i       (is_used),
      .put_reference_i (state == StReferences && steps),
      .reference_i     (reference),
      .put_difference_i(state == StDifferences && steps),
      .difference_i    (difference),
      .of_reference_o  (reference_nearby),
      .of_difference_o (difference_nearby)
  );

  wire [53:0] of_bits;
  wire [53:0] of_bins;

  entropy_header_bits u_bits (
      .state_i     (state),
      .step_i      (step),
      .list_i      (list),
      .record_i    (record_i[40:0]),
      .slice_i     (slice),
      .macroblock_i(macroblock),
      .meaning_i   (meaning),
      .skipped_i   (skipped),
      .reference_i (reference),
      .difference_i(difference),
      .symbol_o    (of_bits)
  );

  entropy_header_bins u_bins (
      .state_i        (state),
      .step_i         (step),
      .axis_i         (axis),
      .slice_i        (slice),
      .macroblock_i   (macroblock),
      .meaning_i      (meaning),
      .left_i         (left),
      .above_i        (above),
      .had_qp_delta_i (had_qp_delta),
      .reference_i    (reference),
      .of_reference_i (reference_nearby),
      .difference_i   (difference),
      .of_difference_i(difference_nearby),
      .symbol_o       (of_bins)
  );

  wire        block_valid;
  wire [53:0] of_block;
  wire [31:0] levels;

  entropy_residual u_residual (
      .clk_i         (clk_i),
      .rst_ni        (rst_ni),
      .line_valid_i  (line_valid_i),
      .line_ready_o  (line_ready_o),
      .line_i        (line_i),
      .line_is_last_i(line_is_last_i),
      .is_cabac_i    (is_cabac),
      .is_field_i    (is_field_o),
      .meaning_i     (meaning[13:0]),
      .has_i         (macroblock[MbHasLeft+:2]),
      .left_i        (left[11:NearLuma]),
      .above_i       (above[11:NearLuma]),
      .load_i        (loads),
      .fill_i        (state == StSamples),
      .totals_i      (above_totals),
      .totals_o      (own_totals),
      .dcs_o         (own_dcs),
      .start_i       (starts_blocks),
      .done_o        (blocks_are_done),
      .valid_o       (block_valid),
      .ready_i       (is_free),
      .symbol_o      (of_block),
      .levels_o      (levels)
  );

  reg [53:0] symbol_q;

  wire is_raw = !is_cabac || state == StIdle || state == StAlign || state == StSamples;

  always @(posedge clk_i) begin
    if (is_free) begin
      valid_o  <= block_valid || has_symbol;
      symbol_q <= block_valid ? of_block : is_raw ? of_bits : of_bins;
    end
    if (!rst_ni) valid_o <= 1'b0;
  end

  // Levels are read from their RAM as their symbol is stored.
  wire [3:0] element = symbol_q[SymbolElement+:4];

  assign symbol_o[53:32] = symbol_q[53:32];
  assign symbol_o[31:0]  = element == ElLevels || element == ElLevel ? levels : symbol_q[31:0];

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (block_valid && has_symbol) $error("a block's symbol meets another");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
