// SPDX-License-Identifier: MIT
//
// All that slice data needs beside the two decoders: its syntax, the macroblock's address,
// the order of its blocks, and nC.

`default_nettype none

module vld_slice_data #(
    parameter integer MaxWidth = 120  // macroblocks
) (
    input  wire        clk_i,
    input  wire        clear_i,          // back to rest
    input  wire        start_i,          // of slice data
    input  wire [12:0] first_i,          // the slice
    input  wire [8:0]  width_i,          // of the picture, in macroblocks
    input  wire [13:0] size_i,           // macroblocks in the picture
    input  wire        grouped_i,        // there are slice groups
    input  wire        is_p_i,           // a P slice
    input  wire        one_reference_i,  // so there is no ref_idx
    input  wire        go_i,             // from here to done_o: see vld_macroblock
    input  wire        more_i,           // more_rbsp_data()
    input  wire        next_bit_i,       // of the stream
    input  wire        aligned_i,        // to a byte
    output wire [6:0]  element_o,
    output wire        intra_o,
    input  wire        read_i,
    input  wire [13:0] value_i,
    output wire        bad_address_o,
    output wire        done_o,
    output wire [13:0] address_o,        // these three: see vld_address
    output wire [12:0] map_address_o,
    input  wire [2:0]  map_group_i,
    output wire        in_residual_o,    // the CAVLD has work
    input  wire        at_token_i,       // these: see vld_cavld
    input  wire        block_step_i,
    output wire [2:0]  kind_o,           // of the block
    output wire [3:0]  number_o,         // of the block in its macroblock
    output wire [1:0]  nc_class_o,
    input  wire [4:0]  total_i
);

`include "vld_codes.vh"

  wire [7:0] column;
  wire [5:0] pattern;
  wire [4:0] coded;
  wire       address_ready;
  wire       past_end;
  wire       has_left;
  wire       has_above;
  wire       residual;
  wire       is_16x16;
  wire       finish;
  wire       pcm;
  wire       pending;

  wire token               = block_step_i && at_token_i;
  wire unused_high_columns = |column;

  assign in_residual_o = pending || !at_token_i;

  vld_macroblock u_macroblock (
      .clk_i          (clk_i),
      .clear_i        (clear_i),
      .start_i        (start_i),
      .is_p_i         (is_p_i),
      .one_reference_i(one_reference_i),
      .go_i           (go_i),
      .more_i         (more_i),
      .next_bit_i     (next_bit_i),
      .aligned_i      (aligned_i),
      .element_o      (element_o),
      .intra_o        (intra_o),
      .read_i         (read_i),
      .value_i        (value_i),
      .address_ready_i(address_ready),
      .past_end_i     (past_end),
      .bad_address_o  (bad_address_o),
      .residual_o     (residual),
      .pattern_o      (pattern),
      .is_16x16_o     (is_16x16),
      .in_residual_i  (in_residual_o),
      .finish_o       (finish),
      .pcm_o          (pcm),
      .done_o         (done_o)
  );

  vld_address u_address (
      .clk_i        (clk_i),
      .clear_i      (clear_i),
      .start_i      (start_i),
      .first_i      (first_i),
      .width_i      (width_i),
      .size_i       (size_i),
      .grouped_i    (grouped_i),
      .next_i       (finish),
      .ready_o      (address_ready),
      .past_end_o   (past_end),
      .address_o    (address_o),
      .column_o     (column),
      .has_left_o   (has_left),
      .has_above_o  (has_above),
      .map_address_o(map_address_o),
      .map_group_i  (map_group_i)
  );

  vld_block_order u_order (
      .clk_i     (clk_i),
      .clear_i   (clear_i || finish),
      .load_i    (residual),
      .pattern_i (pattern),
      .is_16x16_i(is_16x16),
      .coded_o   (coded),
      .pending_o (pending),
      .kind_o    (kind_o),
      .number_o  (number_o),
      .next_i    (token)
  );

  vld_nc #(.MaxWidth(MaxWidth)) u_nc (
      .clk_i      (clk_i),
      .column_i   (column[$clog2(MaxWidth)-1:0]),
      .has_left_i (has_left),
      .has_above_i(has_above),
      .coded_i    (coded),
      .load_i     (residual),
      .chroma_i   (kind_o == ChromaAc),
      .number_i   (number_o),
      .nc_class_o (nc_class_o),
      .store_i    (token && kind_o != LumaDc && kind_o != ChromaDc),
      .total_i    (total_i),
      .finish_i   (finish),
      .pcm_i      (pcm)
  );

endmodule

`default_nettype wire
