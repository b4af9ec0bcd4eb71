// SPDX-License-Identifier: MIT
//
// The variable-length decoder of Yu and Lee, "Design of Hardwired Variable Length Decoder for
// H.264/AVC", 2008: Annex B bytes in, and every syntax element and coefficient of the Baseline
// profile out. docs/vld.md describes the records.

`default_nettype none

module vld #(
    parameter integer MaxWidth     = 120,  // macroblocks, 2..256: the length of the nC memory
    parameter integer Fmo          = 1,    // 0: a slice with slice groups gives an error record
    parameter integer ExplicitMaps = 2     // maps of type 6 that are held at once, 1..256
) (
    input  wire        clk_i,
    input  wire        rst_ni,        // synchronous

    input  wire [7:0]  s_axis_tdata,
    input  wire        s_axis_tlast,  // the stream's last byte
    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,

    output wire [63:0] m_axis_tdata,  // a record
    output wire        m_axis_tlast,  // on the end record
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "vld_codes.vh"

  // Verilog-2005 has no assertion at elaboration; a missing module stops every tool.
  generate
    if (MaxWidth < 2 || MaxWidth > 256) begin : g_bad_width
      MaxWidth_must_be_from_2_to_256 u_stop ();
    end
    if (Fmo != 0 && Fmo != 1) begin : g_bad_fmo
      Fmo_must_be_0_or_1 u_stop ();
    end
    if (ExplicitMaps < 1 || ExplicitMaps > 256) begin : g_bad_maps
      ExplicitMaps_must_be_from_1_to_256 u_stop ();
    end
  endgenerate

  // The bits.
  wire        stream_end;
  wire        bits_ready;
  wire        more;
  wire        cut;
  wire [5:0]  window;
  wire [4:0]  zeros;
  wire [2:0]  after;
  wire [2:0]  padding;
  wire [31:0] field;

  // The controller.
  wire        restart;
  wire        drop;
  wire        erase;
  wire        running;
  wire        failing;
  wire        start_sps;
  wire        start_pps;
  wire        start_slice;
  wire        notice;
  wire        notice_taken;
  wire [7:0]  erase_id;
  wire [31:0] notice_value;

  // The element that each parser asks for, and how it is coded.
  wire [6:0] unit_element;
  wire [6:0] header_element;
  wire [6:0] data_element;
  wire [2:0] descriptor;
  wire [5:0] argument;
  wire [5:0] element_length;
  wire       last_step;

  // The element that was read last.
  wire        held;
  wire        leaves;
  wire        invalid;
  wire        out_of_range;
  wire [6:0]  held_element;
  wire [2:0]  held_descriptor;
  wire [31:0] value;

  // What the headers say.
  wire        set_done;
  wire        start_data;
  wire        is_high;
  wire        grouped;
  wire        is_p;
  wire [3:0]  header_error;
  wire [6:0]  header_place;
  wire [3:0]  frame_num_bits;
  wire [3:0]  order_lsb_bits;
  wire [3:0]  cycle_bits;
  wire [2:0]  parsed_last_group;
  wire [12:0] first;
  wire [8:0]  width;
  wire [13:0] size;
  wire [4:0]  last_reference;
  wire [5:0]  slice_qp;

  // The macroblock.
  wire        data_done;
  wire        bad_address;
  wire        intra;
  wire        in_residual;
  wire [13:0] address;
  wire [12:0] map_address;
  wire [2:0]  map_group;

  // The block of coefficients.
  wire        at_token;
  wire        block_room;
  wire        blocks_idle;
  wire        block_valid;
  wire        block_ready;
  wire [2:0]  kind;
  wire [3:0]  number;
  wire [1:0]  nc_class;
  wire [4:0]  total;
  wire [4:0]  block_length;
  wire [3:0]  block_error;
  wire [6:0]  block_element;
  wire [63:0] block;

  // A step takes bits in one clock, and is checked in the next; no step follows a bad one.
  wire [3:0] element_error = !held                            ? NoError :
                             cut && held_element != NalHeader ? CutNalUnit :
                             invalid                          ? InvalidCode :
                             out_of_range                     ? OutOfRange : NoError;

  // At most one of these has an error, so an OR picks it.
  wire [3:0] cause =
      element_error | block_error | header_error | (bad_address ? OutOfRange : NoError);
  wire [6:0] place = block_error != NoError ? block_element :
                     header_place != None   ? header_place :
                     bad_address            ? MbAddress : held_element;

  // Likewise, at most one parser asks for an element.
  wire [6:0] element = unit_element | header_element | data_element;
  wire       clear   = !rst_ni || drop;

  wire go           = running && bits_ready && (!held || leaves) && block_error == NoError;
  wire element_step = go && (data_element != None || (element != None && !held));
  wire block_step   = go && in_residual && block_room;
  wire read         = element_step && last_step;

  vld_bitstream u_bitstream (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .data_i       (s_axis_tdata),
      .last_i       (s_axis_tlast),
      .valid_i      (s_axis_tvalid),
      .ready_o      (s_axis_tready),
      .stream_end_o (stream_end),
      .restart_i    (restart),
      .window_o     (window),
      .zeros_o      (zeros),
      .after_o      (after),
      .bits_ready_o (bits_ready),
      .more_o       (more),
      .cut_o        (cut),
      .padding_o    (padding),
      .step_i       (element_step || block_step),
      .length_i     (in_residual ? {1'b0, block_length} : element_length),
      .keep_i       (in_residual || last_step),
      .keep_length_i(in_residual ? LongestLevel : element_length),
      .field_o      (field),
      .drop_i       (drop)
  );

  vld_descriptors u_descriptors (
      .element_i       (element),
      .frame_num_bits_i(frame_num_bits),
      .order_lsb_bits_i(order_lsb_bits),
      .cycle_bits_i    (cycle_bits),
      .last_group_i    (parsed_last_group),
      .last_reference_i(last_reference),
      .padding_i       (padding),
      .intra_i         (intra),
      .descriptor_o    (descriptor),
      .argument_o      (argument)
  );

  vld_expgolomb u_expgolomb (
      .clk_i       (clk_i),
      .clear_i     (clear),
      .descriptor_i(descriptor),
      .argument_i  (argument),
      .zeros_i     (zeros),
      .step_i      (element_step),
      .length_o    (element_length),
      .last_step_o (last_step),
      .field_i     (field),
      .descriptor_o(held_descriptor),
      .value_o     (value),
      .invalid_o   (invalid)
  );

  vld_ranges u_ranges (
      .element_i       (held_element),
      .descriptor_i    (held_descriptor),
      .field_i         (field),
      .is_p_i          (is_p),
      .last_group_i    (parsed_last_group),
      .last_reference_i(last_reference),
      .out_of_range_o  (out_of_range)
  );

  vld_controller u_controller (
      .clk_i         (clk_i),
      .rst_ni        (rst_ni),
      .erase_o       (erase),
      .erase_id_o    (erase_id),
      .stream_end_i  (stream_end),
      .restart_o     (restart),
      .element_o     (unit_element),
      .got_i         (leaves),
      .ref_idc_i     (value[6:5]),
      .unit_type_i   (value[4:0]),
      .start_sps_o   (start_sps),
      .start_pps_o   (start_pps),
      .start_slice_o (start_slice),
      .done_i        (set_done || data_done),
      .drop_o        (drop),
      .running_o     (running),
      .cause_i       (cause),
      .place_i       (place),
      .is_high_i     (is_high),
      .failing_o     (failing),
      .notice_o      (notice),
      .notice_value_o(notice_value),
      .notice_taken_i(notice_taken)
  );

  vld_headers #(
      .MaxWidth    (MaxWidth),
      .Fmo         (Fmo),
      .ExplicitMaps(ExplicitMaps)
  ) u_headers (
      .clk_i              (clk_i),
      .clear_i            (clear || failing),
      .erase_i            (erase),
      .erase_id_i         (erase_id),
      .start_sps_i        (start_sps),
      .start_pps_i        (start_pps),
      .start_slice_i      (start_slice),
      .element_o          (header_element),
      .got_i              (leaves),
      .value_i            (value),
      .bits_ready_i       (bits_ready),
      .more_i             (more),
      .set_done_o         (set_done),
      .start_data_o       (start_data),
      .error_o            (header_error),
      .place_o            (header_place),
      .is_high_o          (is_high),
      .frame_num_bits_o   (frame_num_bits),
      .order_lsb_bits_o   (order_lsb_bits),
      .cycle_bits_o       (cycle_bits),
      .parsed_last_group_o(parsed_last_group),
      .first_o            (first),
      .width_o            (width),
      .size_o             (size),
      .grouped_o          (grouped),
      .is_p_o             (is_p),
      .last_reference_o   (last_reference),
      .qp_o               (slice_qp),
      .map_address_i      (map_address),
      .map_group_o        (map_group)
  );

  vld_slice_data #(.MaxWidth(MaxWidth)) u_slice_data (
      .clk_i          (clk_i),
      .clear_i        (clear),
      .start_i        (start_data),
      .first_i        (first),
      .width_i        (width),
      .size_i         (size),
      .grouped_i      (grouped),
      .is_p_i         (is_p),
      .one_reference_i(last_reference == 5'd0),
      .go_i           (go),
      .more_i         (more),
      .next_bit_i     (window[5]),
      .aligned_i      (padding == 3'd0),
      .element_o      (data_element),
      .intra_o        (intra),
      .read_i         (read),
      .value_i        (value[13:0]),
      .bad_address_o  (bad_address),
      .done_o         (data_done),
      .address_o      (address),
      .map_address_o  (map_address),
      .map_group_i    (map_group),
      .in_residual_o  (in_residual),
      .at_token_i     (at_token),
      .block_step_i   (block_step),
      .kind_o         (kind),
      .number_o       (number),
      .nc_class_o     (nc_class),
      .total_i        (total)
  );

  vld_block_decoder u_blocks (
      .clk_i     (clk_i),
      .rst_ni    (rst_ni),
      .clear_i   (failing),
      .window_i  (window),
      .zeros_i   (zeros),
      .after_i   (after),
      .kept_i    (field[27:0]),
      .cut_i     (cut),
      .at_token_o(at_token),
      .kind_i    (kind),
      .number_i  (number),
      .nc_class_i(nc_class),
      .total_o   (total),
      .can_step_o(block_room),
      .step_i    (block_step),
      .length_o  (block_length),
      .cause_o   (block_error),
      .element_o (block_element),
      .idle_o    (blocks_idle),
      .record_o  (block),
      .valid_o   (block_valid),
      .ready_i   (block_ready)
  );

  vld_records u_records (
      .clk_i         (clk_i),
      .rst_ni        (rst_ni),
      .clear_i       (clear),
      .read_i        (read),
      .element_i     (element),
      .address_i     (address),
      .held_o        (held),
      .held_element_o(held_element),
      .value_i       (value),
      .sound_i       (element_error == NoError),
      .leaves_o      (leaves),
      .start_slice_i (start_data),
      .slice_qp_i    (slice_qp),
      .blocks_idle_i (blocks_idle),
      .block_i       (block),
      .block_valid_i (block_valid),
      .block_ready_o (block_ready),
      .notice_i      (notice),
      .failing_i     (failing),
      .notice_value_i(notice_value),
      .notice_taken_o(notice_taken),
      .data_o        (m_axis_tdata),
      .last_o        (m_axis_tlast),
      .valid_o       (m_axis_tvalid),
      .ready_i       (m_axis_tready)
  );

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (element_step && block_step) $error("both decoders take bits");
      if (element_step && element != unit_element && element != header_element &&
          element != data_element)
        $error("two parsers ask for an element");
      if (leaves && block_valid) $error("an element leaves before the blocks ahead of it");
      if (running && cause != element_error && cause != block_error && cause != header_error &&
          cause != OutOfRange)
        $error("two causes of an error are mixed");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
