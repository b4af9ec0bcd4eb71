// SPDX-License-Identifier: MIT
//
// Macroblocks to slice data, by CAVLC or CABAC (H.264 clauses 7.3.4 and 9), and NAL units of that
// and of any header's elements. docs/entropy.md has the beats.
//
// The syntax becomes symbols, one a clock. Those of CABAC take a way of their own, and the syntax
// waits for its flush before any other symbol follows, so the packer gets everything in order.

`default_nettype none

module entropy (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire [98:0] s_axis_record_tdata,
    input  wire        s_axis_record_tvalid,
    output wire        s_axis_record_tready,

    input  wire [67:0] s_axis_level_tdata,  // {line, four levels}
    input  wire        s_axis_level_tlast,  // of a block
    input  wire        s_axis_level_tvalid,
    output wire        s_axis_level_tready,

    output wire [7:0]  m_axis_tdata,
    output wire        m_axis_tlast,        // of a NAL unit
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "entropy_codes.vh"

  wire        symbol_valid;
  wire [53:0] symbol;
  wire        is_cabac = symbol[SymbolElement+3];
  wire        codes_ready;
  wire        cabac_ready;
  wire        starts_cabac;
  wire [1:0]  model;
  wire [5:0]  qp;
  wire        is_field;
  wire        is_flushed;

  entropy_symbols u_symbols (
      .clk_i         (clk_i),
      .rst_ni        (rst_ni),
      .record_valid_i(s_axis_record_tvalid),
      .record_ready_o(s_axis_record_tready),
      .record_i      (s_axis_record_tdata),
      .line_valid_i  (s_axis_level_tvalid),
      .line_ready_o  (s_axis_level_tready),
      .line_i        (s_axis_level_tdata),
      .line_is_last_i(s_axis_level_tlast),
      .starts_cabac_o(starts_cabac),
      .model_o       (model),
      .qp_o          (qp),
      .is_field_o    (is_field),
      .flushed_i     (is_flushed),
      .valid_o       (symbol_valid),
      .ready_i       (is_cabac ? cabac_ready : codes_ready),
      .symbol_o      (symbol)
  );

  wire        code_valid;
  wire [1:0]  code_op;
  wire [31:0] code;
  wire [5:0]  code_length;
  wire        codes_are_out;
  wire        packer_ready;

  entropy_cavlc u_cavlc (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (symbol_valid && !is_cabac),
      .ready_o (codes_ready),
      .symbol_i(symbol),
      .empty_o (codes_are_out),
      .valid_o (code_valid),
      .ready_i (packer_ready),
      .op_o    (code_op),
      .code_o  (code),
      .length_o(code_length)
  );

  wire       coded_valid;
  wire [7:0] coded;

  entropy_cabac u_cabac (
      .clk_i     (clk_i),
      .rst_ni    (rst_ni),
      .start_i   (starts_cabac),
      .model_i   (model),
      .qp_i      (qp),
      .is_field_i(is_field),
      .valid_i   (symbol_valid && is_cabac),
      .ready_o   (cabac_ready),
      .symbol_i  (symbol),
      .valid_o   (coded_valid),
      .ready_i   (packer_ready && codes_are_out),
      .byte_o    (coded),
      .flushed_o (is_flushed)
  );

  wire       packed_valid;
  wire       packed_ready;
  wire [7:0] packed_byte;
  wire       ends_unit;

  entropy_packer u_packer (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (codes_are_out ? coded_valid : code_valid),
      .ready_o (packer_ready),
      .op_i    (codes_are_out ? ElBits[1:0] : code_op),
      .code_i  (codes_are_out ? {24'd0, coded} : code),
      .length_i(codes_are_out ? 6'd8 : code_length),
      .valid_o (packed_valid),
      .ready_i (packed_ready),
      .byte_o  (packed_byte),
      .ends_o  (ends_unit)
  );

  entropy_nal u_nal (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(packed_valid),
      .ready_o(packed_ready),
      .byte_i (packed_byte),
      .ends_i (ends_unit),
      .valid_o(m_axis_tvalid),
      .ready_i(m_axis_tready),
      .byte_o (m_axis_tdata),
      .last_o (m_axis_tlast)
  );

endmodule

`default_nettype wire
