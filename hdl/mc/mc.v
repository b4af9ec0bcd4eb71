// SPDX-License-Identifier: MIT
//
// Motion compensation (H.264 clause 8.4.2.2 and 8.4.2.3): blocks with their vectors in, the
// predicted macroblock out. It reads NV12 pictures, and only inside them. docs/mc.md has the beats.

`default_nettype none

module mc (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire [237:0] s_axis_tdata,  // one list of a block
    input  wire         s_axis_tvalid,
    output wire         s_axis_tready,

    output wire [31:0]  m_axi_araddr,
    output wire [7:0]   m_axi_arlen,
    output wire [2:0]   m_axi_arsize,
    output wire [1:0]   m_axi_arburst,
    output wire         m_axi_arvalid,
    input  wire         m_axi_arready,
    input  wire [63:0]  m_axi_rdata,
    input  wire [1:0]   m_axi_rresp,
    input  wire         m_axi_rlast,
    input  wire         m_axi_rvalid,
    output wire         m_axi_rready,

    output wire [133:0] m_axis_tdata,  // {bus error, number, predicted cell}
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready
);

`include "mc_codes.vh"

  wire        asks;
  wire        fetch_ready;
  wire        queue_ready;
  wire [96:0] asked;
  wire [31:3] base;
  wire [15:3] stride;
  wire [10:3] first_word;
  wire [10:0] first_row;
  wire [8:0]  oldest_word;

  mc_requests u_requests (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .valid_i      (s_axis_tvalid),
      .ready_o      (s_axis_tready),
      .block_i      (s_axis_tdata),
      .oldest_word_i(oldest_word),
      .ready_i      (fetch_ready && queue_ready),
      .asks_o       (asks),
      .job_o        (asked),
      .base_o       (base),
      .stride_o     (stride),
      .first_word_o (first_word),
      .first_row_o  (first_row)
  );

  wire        word_valid;
  wire [63:0] word;
  wire        word_is_last;
  wire        word_failed;
  wire [10:0] unused_place;

  frame_fetch #(
      .WordWidth(2),
      .InFlight (16),
      .Later    (1)
  ) u_fetch (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .valid_i      (asks),
      .ready_o      (fetch_ready),
      .base_i       (base),
      .stride_i     (stride),
      .x_i          (first_word),
      .y_i          (first_row),
      .last_word_i  (asked[JobLastWord+:2]),
      .first_row_i  (8'd0),
      .last_row_i   ({3'd0, asked[JobLastRow+:5]}),
      .tag_i        (1'b0),
      .valid_o      (word_valid),
      .data_o       (word),
      .word_o       (unused_place[1:0]),
      .row_o        (unused_place[9:2]),
      .tag_o        (unused_place[10]),
      .last_o       (word_is_last),
      .error_o      (word_failed),
      .m_axi_araddr (m_axi_araddr),
      .m_axi_arlen  (m_axi_arlen),
      .m_axi_arsize (m_axi_arsize),
      .m_axi_arburst(m_axi_arburst),
      .m_axi_arvalid(m_axi_arvalid),
      .m_axi_arready(m_axi_arready),
      .m_axi_rdata  (m_axi_rdata),
      .m_axi_rresp  (m_axi_rresp),
      .m_axi_rlast  (m_axi_rlast),
      .m_axi_rvalid (m_axi_rvalid),
      .m_axi_rready (m_axi_rready)
  );

  wire        job_valid;
  wire        job_done;
  wire [96:0] job;

  ram_fifo #(
      .Width(97),
      .Depth(16)
  ) u_jobs (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(asks),
      .data_i (asked),
      .ready_o(queue_ready),
      .valid_o(job_valid),
      .data_o (job),
      .ready_i(job_done)
  );

  wire        has_arrived;
  wire        job_failed;
  wire        page_is_freed;
  wire        reads;
  wire [7:0]  row_address;
  wire [6:0]  first_unit;
  wire [4:0]  last_unit;
  wire        is_predicted;
  wire [72:0] early_tag;

  mc_strips u_strips (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .valid_i      (job_valid && has_arrived),
      .job_i        (job),
      .failed_i     (job_failed),
      .done_o       (job_done),
      .oldest_word_o(oldest_word),
      .page_freed_i (page_is_freed),
      .read_o       (reads),
      .address_o    (row_address),
      .first_unit_o (first_unit),
      .last_unit_o  (last_unit),
      .predicts_o   (is_predicted),
      .tag_o        (early_tag)
  );

  wire [71:0] taps;

  mc_ring u_ring (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .valid_i     (word_valid),
      .word_i      (word),
      .last_i      (word_is_last),
      .failed_i    (word_failed),
      .arrived_o   (has_arrived),
      .failed_o    (job_failed),
      .done_i      (job_done),
      .read_i      (reads),
      .is_chroma_i (early_tag[RowIsChroma]),
      .address_i   (row_address),
      .first_unit_i(first_unit),
      .last_unit_i (last_unit),
      .taps_o      (taps)
  );

  // Two clocks through the ring, and five until the rows below have come.
  wire        row_valid;
  wire [72:0] tag;

  delay_line #(
      .Width (73),
      .Clocks(7)
  ) u_tag (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(is_predicted),
      .data_i (early_tag),
      .valid_o(row_valid),
      .data_o (tag)
  );

  wire [31:0] samples;

  mc_interpolation u_interpolation (
      .clk_i       (clk_i),
      .taps_i      (taps),
      .is_chroma_i (tag[RowIsChroma]),
      .fraction_x_i(tag[RowFractionX+:3]),
      .fraction_y_i(tag[RowFractionY+:3]),
      .samples_o   (samples)
  );

  mc_pages u_pages (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .valid_i  (row_valid),
      .tag_i    (tag),
      .samples_i(samples),
      .freed_o  (page_is_freed),
      .valid_o  (m_axis_tvalid),
      .ready_i  (m_axis_tready),
      .cell_o   (m_axis_tdata)
  );

endmodule

`default_nettype wire
