// SPDX-License-Identifier: MIT
//
// The deblocking filter (H.264 clause 8.7), two lines across an edge a clock. Each cell leaves as
// soon as no further edge touches it, with its place in the picture. docs/deblock.md has the beats.
//
// While one macroblock is filtered, the next one's strengths are found and its samples come in.

`default_nettype none

module deblock (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire [65:0]  s_axis_macroblock_tdata,
    input  wire         s_axis_macroblock_tvalid,
    output wire         s_axis_macroblock_tready,

    input  wire [75:0]  s_axis_motion_tdata,
    input  wire         s_axis_motion_tvalid,
    output wire         s_axis_motion_tready,

    input  wire [132:0] s_axis_sample_tdata,  // {number, cell}
    input  wire         s_axis_sample_tvalid,
    output wire         s_axis_sample_tready,

    output wire [149:0] m_axis_tdata,         // {halves, plane, y, x, cell}
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready
);

`include "deblock_codes.vh"

  wire advances = !m_axis_tvalid || m_axis_tready;
  wire starts;  // the next macroblock

  assign s_axis_macroblock_tready = !s_axis_macroblock_tvalid || starts;

  wire        has_strengths;
  wire [63:0] strengths;
  wire [5:0]  left_qp;
  wire [5:0]  above_qp;

  deblock_strengths u_strengths (
      .clk_i         (clk_i),
      .rst_ni        (rst_ni),
      .valid_i       (s_axis_macroblock_tvalid),
      .macroblock_i  (s_axis_macroblock_tdata),
      .motion_valid_i(s_axis_motion_tvalid),
      .motion_ready_o(s_axis_motion_tready),
      .motion_i      (s_axis_motion_tdata),
      .valid_o       (has_strengths),
      .strengths_o   (strengths),
      .left_qp_o     (left_qp),
      .above_qp_o    (above_qp),
      .taken_i       (starts)
  );

  reg  [4:0] cells_q;  // of the next macroblock, that have come
  wire       reads_input;
  wire       has_cells = cells_q == (s_axis_macroblock_tdata[MbHasChroma] ? 5'd24 : 5'd16);

  assign s_axis_sample_tready = s_axis_macroblock_tvalid && !has_cells && !reads_input;

  wire loads = s_axis_sample_tvalid && s_axis_sample_tready;

  always @(posedge clk_i) begin
    if (!rst_ni || starts) cells_q <= 5'd0;
    else if (loads) cells_q <= cells_q + 5'd1;
  end

  wire        is_late;
  wire [24:0] ticket;
  wire [1:0]  source;
  wire [2:0]  strength;
  wire [5:0]  own_qp;
  wire [5:0]  other_qp;
  wire [4:0]  chroma_offset;
  wire [9:0]  offsets;

  deblock_order u_order (
      .clk_i          (clk_i),
      .rst_ni         (rst_ni),
      .advance_i      (advances),
      .valid_i        (has_strengths && has_cells),
      .macroblock_i   (s_axis_macroblock_tdata),
      .strengths_i    (strengths),
      .left_qp_i      (left_qp),
      .above_qp_i     (above_qp),
      .starts_o       (starts),
      .reads_input_o  (reads_input),
      .is_late_o      (is_late),
      .ticket_o       (ticket),
      .source_o       (source),
      .strength_o     (strength),
      .own_qp_o       (own_qp),
      .other_qp_o     (other_qp),
      .chroma_offset_o(chroma_offset),
      .offsets_o      (offsets)
  );

  wire [7:0] alpha;
  wire [4:0] beta;
  wire [4:0] limit;
  wire [2:0] kind;

  deblock_thresholds u_thresholds (
      .clk_i          (clk_i),
      .advance_i      (advances),
      .is_chroma_i    (ticket[TicketPlane+:2] != 0),
      .strength_i     (strength),
      .own_qp_i       (own_qp),
      .other_qp_i     (other_qp),
      .chroma_offset_i(chroma_offset),
      .offsets_i      (offsets),
      .alpha_o        (alpha),
      .beta_o         (beta),
      .limit_o        (limit),
      .kind_o         (kind)
  );

  wire [127:0] stored;
  wire [127:0] filtered;
  wire [24:0]  late_ticket;

  deblock_cells u_cells (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .advance_i(advances),
      .is_late_i(is_late),
      .ticket_i (ticket),
      .cell_i   (stored),
      .alpha_i  (alpha),
      .beta_i   (beta),
      .limit_i  (limit),
      .kind_i   (kind),
      .ticket_o (late_ticket),
      .cell_o   (filtered)
  );

  deblock_store u_store (
      .clk_i         (clk_i),
      .load_i        (loads),
      .loaded_i      (s_axis_sample_tdata),
      .advance_i     (advances),
      .source_i      (source),
      .read_ticket_i (ticket),
      .cell_o        (stored),
      .write_ticket_i(late_ticket),
      .cell_i        (filtered)
  );

  wire [1:0] halves = late_ticket[TicketHalves+:2];

  assign m_axis_tvalid = halves != 0;
  assign m_axis_tdata  = {
    late_ticket[TicketToWork-1:0], halves[1] ? filtered[127:64] : 64'd0, filtered[63:0]
  };

endmodule

`default_nettype wire
