// SPDX-License-Identifier: MIT
//
// `intra` and `transform` joined: intra macroblocks with given modes, from the source to levels
// and the reconstruction. A 4x4 block must come back before its neighbours can be predicted, so
// this loop sets an encoder's pace. docs/intra.md has the beats.

`default_nettype none

module intra_loop (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire [39:0]  s_axis_request_tdata,
    input  wire         s_axis_request_tvalid,
    output wire         s_axis_request_tready,

    input  wire [31:0]  s_axis_source_tdata,
    input  wire         s_axis_source_tvalid,
    output wire         s_axis_source_tready,

    output wire [73:0]  m_axis_level_tdata,
    output wire         m_axis_level_tvalid,
    input  wire         m_axis_level_tready,

    output wire [133:0] m_axis_tdata,
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready
);

`include "intra_codes.vh"

  localparam [1:0] FromQuantiser = 1;

  wire [11:0] block   = s_axis_request_tdata[11:0];   // op, number and mode
  wire [10:0] place   = s_axis_request_tdata[22:12];  // column and available
  wire [16:0] quality = s_axis_request_tdata[39:23];  // qp, chroma_qp_offset and price

  wire [132:0] predicted;
  wire         predicted_valid;
  wire         predicted_ready;
  wire         is_taken_back;

  // `intra` awaits each cell from before it is predicted, and so takes it at once.
  intra u_intra (
      .clk_i                (clk_i),
      .rst_ni               (rst_ni),
      .s_axis_request_tdata ({2'd0, place, 1'b0, block}),
      .s_axis_request_tvalid(s_axis_request_tvalid),
      .s_axis_request_tready(s_axis_request_tready),
      .s_axis_sample_tdata  (m_axis_tdata[132:0]),
      .s_axis_sample_tvalid (m_axis_tvalid && m_axis_tready),
      .s_axis_sample_tready (is_taken_back),
      .m_axis_tdata         (predicted),
      .m_axis_tvalid        (predicted_valid),
      .m_axis_tready        (predicted_ready)
  );

  // The settings of the blocks inside `intra`, which are at most two.
  wire [1:0]  size;
  wire [16:0] block_quality;
  wire        unused_room;
  wire        unused_empty;
  wire        unused_taken = is_taken_back;

  wire       takes_request = s_axis_request_tvalid && s_axis_request_tready;
  wire [3:0] number        = predicted[131:128];
  wire       ends_block    = size == Size4x4 || (size == Size16x16 ? &number : &number[1:0]);

  fifo #(
      .Width(19),
      .Depth(2)
  ) u_settings (
      .clk_i  (clk_i),
      .clear_i(!rst_ni),
      .push_i (takes_request && block[2:0] != OpBegin),
      .data_i ({quality, block[1:0]}),
      .room_o (unused_room),
      .pop_i  (predicted_valid && predicted_ready && ends_block),
      .data_o ({block_quality, size}),
      .empty_o(unused_empty)
  );

  // From the top: no matrices, intra, 16x16, 8x8.
  wire [3:0] kind = {2'b01, size == Size16x16, size == Size8x8};
  wire       unused_level_ready;

  transform u_transform (
      .clk_i               (clk_i),
      .rst_ni              (rst_ni),
      .s_axis_tdata        ({block_quality, kind, FromQuantiser, predicted}),
      .s_axis_tvalid       (predicted_valid),
      .s_axis_tready       (predicted_ready),
      .s_axis_source_tdata (s_axis_source_tdata),
      .s_axis_source_tvalid(s_axis_source_tvalid),
      .s_axis_source_tready(s_axis_source_tready),
      .s_axis_level_tdata  (64'd0),
      .s_axis_level_tvalid (1'b0),
      .s_axis_level_tready (unused_level_ready),
      .m_axis_level_tdata  (m_axis_level_tdata),
      .m_axis_level_tvalid (m_axis_level_tvalid),
      .m_axis_level_tready (m_axis_level_tready),
      .m_axis_tdata        (m_axis_tdata),
      .m_axis_tvalid       (m_axis_tvalid),
      .m_axis_tready       (m_axis_tready)
  );

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (!is_taken_back) $error("intra does not await a cell");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
