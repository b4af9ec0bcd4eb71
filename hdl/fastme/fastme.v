// SPDX-License-Identifier: MIT
//
// The fast motion estimator of Lee, Park and Park, 2009: a coarse search on subsampled blocks, and
// a fine search that shares its memory, for P and B pictures. See docs/fastme.md.
//
//   loader -> window -> mec ----> gather -> mef ----> results -> chroma
//                       (coarse)            (fine)               |
//                                             '---> prediction <-'
//
// The loader, gather and chroma read the frame memory through the frontend.

`default_nettype none

module fastme #(
    parameter integer Columns = 32,  // positions across, centred on zero: 32 or 64
    parameter integer Rows    = 16,  // positions down: 8 to 32, a multiple of 4
    parameter integer Reuse   = 1,   // 0 fetches every window whole
    parameter integer Share   = 1    // 0 fetches every block of the fine stage
) (
    input  wire        clk_i,
    input  wire        rst_ni,             // synchronous
`include "me_axi_ports.vh"

    output wire [95:0] m_axis_tdata,       // the chosen blocks, then the mode
    output wire        m_axis_tlast,
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready,

    output wire [31:0] m_axis_pred_tdata,  // the prediction: luma, then chroma
    output wire        m_axis_pred_tlast,
    output wire        m_axis_pred_tvalid,
    input  wire        m_axis_pred_tready
);

`include "fastme_codes.vh"

  // Verilog-2005 has no assertion at elaboration; a missing module stops every tool.
  generate
    if (Columns != 32 && Columns != 64) begin : g_bad_columns
      Columns_must_be_32_or_64 u_stop ();
    end
    if (Rows < 8 || Rows > 32 || Rows % 4 != 0) begin : g_bad_rows
      Rows_must_be_a_multiple_of_4_from_8_to_32 u_stop ();
    end
  endgenerate

  localparam integer Places    = Columns / 4;  // columns of 16 samples in the window's ring
  localparam integer PlaceBits = $clog2(Places);

  // The settings of the picture in hand.
  wire        start;
  wire        two_lists;
  wire [10:0] last_x;
  wire [10:0] last_y;
  wire [7:0]  lambda;
  wire [2:0]  bottom;

  // Requests to the frame memory, and the words that come back.
  wire [3:0]  ask;
  wire [3:0]  granted;
  wire [3:0]  write;
  wire [30:0] load_request;
  wire [30:0] miss_request;
  wire [30:0] chroma_request;
  wire [1:0]  write_word;
  wire [5:0]  write_row;
  wire        write_last;
  wire [63:0] write_data;

  // How far the two rings are filled, and how far they are free again.
  wire [2:0] current_place;
  wire [4:0] finished;
  wire [5:0] loaded;
  wire [4:0] oldest_column;

  // A block that the coarse stage chose.
  wire        block;
  wire        last_block;
  wire        list;
  wire        hit;
  wire [1:0]  partition;
  wire [1:0]  quadrant;
  wire [10:0] vector;
  wire [12:0] difference;
  wire [13:0] sad;

  // Either stream may be the first to end a macroblock.
  wire results_end    = m_axis_tvalid && m_axis_tready && m_axis_tlast;
  wire prediction_end = m_axis_pred_tvalid && m_axis_pred_tready && m_axis_pred_tlast;

  reg [4:0] results_lead_q;  // signed: macroblocks by which the results are ahead
  reg       macroblock_q;    // both streams have ended one more

  wire in_step     = results_lead_q == 5'd0;
  wire results_lag = results_lead_q[4];

  always @(posedge clk_i) begin
    results_lead_q <= results_lead_q + {4'd0, results_end} - {4'd0, prediction_end};
    if (in_step) macroblock_q <= results_end && prediction_end;
    else macroblock_q <= results_lag ? results_end : prediction_end;
    if (!rst_ni) begin
      results_lead_q <= 5'd0;
      macroblock_q   <= 1'b0;
    end
  end

  fastme_frontend u_frontend (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
`include "me_axil_pins.vh"
`include "me_axi_pins.vh"
      .start_o     (start),
      .last_x_o    (last_x),
      .last_y_o    (last_y),
      .lambda_o    (lambda),
      .two_lists_o (two_lists),
      .bottom_o    (bottom),
      .macroblock_i(macroblock_q),
      .hit_i       (block && hit),
      .miss_i      (block && !hit),
      .ask_i       (ask),
      .granted_o   (granted),
      .load_i      (load_request),
      .missed_i    (miss_request),
      .chroma_i    (chroma_request),
      .write_o     (write),
      .word_o      (write_word),
      .row_o       (write_row),
      .last_o      (write_last),
      .samples_o   (write_data)
  );

  fastme_loader #(
      .Span  (Columns / 16 + 1),
      .Rows  (Rows),
      .Places(Places),
      .Reuse (Reuse)
  ) u_loader (
      .clk_i              (clk_i),
      .rst_ni             (rst_ni),
      .start_i            (start),
      .last_x_i           (last_x[10:4]),
      .last_y_i           (last_y[10:4]),
      .two_lists_i        (two_lists),
      .oldest_column_i    (oldest_column),
      .oldest_macroblock_i(finished),
      .ask_o              (ask[1:0]),
      .granted_i          (|granted[1:0]),
      .request_o          (load_request),
      .current_came_i     (write[ForCurrent] && write_last),
      .column_came_i      (write[ForWindow] && write_last),
      .current_place_o    (current_place),
      .loaded_o           (loaded)
  );

  // The two readers of the window.
  wire                    coarse_read;
  wire                    coarse_odd_row;
  wire                    fine_read;
  wire                    fine_right;
  wire [5:0]              coarse_column;
  wire [5:0]              fine_column;
  wire [5:0]              fine_row;
  wire [64*(Rows+14)-1:0] slices;
  wire [63:0]             shared;

  fastme_window #(
      .Places(Places),
      .Slices(Rows / 2 + 8)
  ) u_window (
      .clk_i           (clk_i),
      .write_i         (write[ForWindow]),
      .write_column_i  (loaded[PlaceBits:0]),
      .write_right_i   (write_word[0]),
      .write_row_i     (write_row),
      .write_data_i    (write_data),
      .coarse_i        (coarse_read),
      .coarse_column_i (coarse_column[PlaceBits:0]),
      .coarse_odd_row_i(coarse_odd_row),
      .slices_o        (slices),
      .fine_i          (fine_read),
      .fine_column_i   (fine_column[PlaceBits:0]),
      .fine_right_i    (fine_right),
      .fine_row_i      (fine_row),
      .word_o          (shared)
  );

  fastme_mec #(
      .Columns(Columns),
      .Rows   (Rows),
      .Reuse  (Reuse),
      .Share  (Share)
  ) u_mec (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start),
      .last_x_i     (last_x[10:4]),
      .last_y_i     (last_y[10:4]),
      .two_lists_i  (two_lists),
      .lambda_i     (lambda),
      .loaded_i     (loaded),
      .write_i      (write[ForCurrent]),
      .write_place_i(current_place),
      .write_right_i(write_word[0]),
      .write_row_i  (write_row[3:0]),
      .write_data_i (write_data),
      .read_o       (coarse_read),
      .column_o     (coarse_column),
      .odd_row_o    (coarse_odd_row),
      .slices_i     (slices),
      .valid_o      (block),
      .last_o       (last_block),
      .list_o       (list),
      .partition_o  (partition),
      .quadrant_o   (quadrant),
      .vector_o     (vector),
      .difference_o (difference),
      .sad_o        (sad),
      .hit_o        (hit)
  );

  // The chosen blocks' reference samples, in strips.
  wire        filter_room;
  wire        strip;
  wire        strip_last;
  wire [4:0]  strip_row;
  wire [79:0] strip_samples;

  fastme_gather #(
      .Columns(Columns),
      .Rows   (Rows),
      .Reuse  (Reuse)
  ) u_gather (
      .clk_i          (clk_i),
      .rst_ni         (rst_ni),
      .start_i        (start),
      .last_x_i       (last_x[10:4]),
      .last_y_i       (last_y[10:4]),
      .valid_i        (block),
      .last_i         (last_block),
      .list_i         (list),
      .hit_i          (hit),
      .partition_i    (partition),
      .quadrant_i     (quadrant),
      .vector_i       (vector),
      .oldest_column_o(oldest_column),
      .window_busy_i  (coarse_read),
      .read_o         (fine_read),
      .column_o       (fine_column),
      .right_o        (fine_right),
      .row_o          (fine_row),
      .shared_i       (shared),
      .ask_o          (ask[ForMiss]),
      .granted_i      (granted[ForMiss]),
      .request_o      (miss_request),
      .write_i        (write[ForMiss]),
      .write_word_i   (write_word),
      .write_row_i    (write_row[4:0]),
      .write_last_i   (write_last),
      .write_data_i   (write_data),
      .go_i           (filter_room),
      .valid_o        (strip),
      .strip_row_o    (strip_row),
      .last_o         (strip_last),
      .samples_o      (strip_samples)
  );

  // What the fine stage found.
  wire        refined;
  wire        both;
  wire [7:0]  steps;
  wire [16:0] satd;
  wire [16:0] both_satd;
  wire [13:0] vector_cost;

  // The predictions are {chroma, luma}.
  wire [1:0]  predicted;
  wire [1:0]  predicted_list;
  wire [1:0]  predicted_last;
  wire [10:0] predicted_place;
  wire [63:0] predicted_samples;

  fastme_mef u_mef (
      .clk_i          (clk_i),
      .rst_ni         (rst_ni),
      .two_lists_i    (two_lists),
      .lambda_i       (lambda),
      .finished_i     (finished[2:0]),
      .write_i        (write[ForCurrent]),
      .write_place_i  (current_place),
      .write_right_i  (write_word[0]),
      .write_row_i    (write_row[3:0]),
      .write_data_i   (write_data),
      .block_i        (block),
      .partition_i    (partition),
      .difference_i   (difference),
      .room_o         (filter_room),
      .strip_i        (strip),
      .strip_row_i    (strip_row),
      .strip_last_i   (strip_last),
      .strip_samples_i(strip_samples),
      .refined_o      (refined),
      .steps_o        (steps),
      .satd_o         (satd),
      .vector_cost_o  (vector_cost),
      .both_o         (both),
      .both_satd_o    (both_satd),
      .predicted_o    (predicted[0]),
      .list_o         (predicted_list[0]),
      .place_o        (predicted_place[5:0]),
      .last_o         (predicted_last[0]),
      .samples_o      (predicted_samples[31:0])
  );

  // A block whose direction is settled, for its chroma.
  wire        chroma;
  wire        chroma_last;
  wire        chroma_list;
  wire [1:0]  chroma_partition;
  wire [1:0]  chroma_quadrant;
  wire [16:0] chroma_vector;
  wire [15:0] directions;

  fastme_results u_results (
      .clk_i         (clk_i),
      .rst_ni        (rst_ni),
      .two_lists_i   (two_lists),
      .lambda_i      (lambda),
      .block_i       (block),
      .last_i        (last_block),
      .hit_i         (hit),
      .partition_i   (partition),
      .quadrant_i    (quadrant),
      .vector_i      (vector),
      .sad_i         (sad),
      .refined_i     (refined),
      .steps_i       (steps),
      .satd_i        (satd),
      .vector_cost_i (vector_cost),
      .both_i        (both),
      .both_satd_i   (both_satd),
      .chroma_o      (chroma),
      .chroma_ready_i(granted[ForChroma]),
      .chroma_last_o (chroma_last),
      .list_o        (chroma_list),
      .partition_o   (chroma_partition),
      .quadrant_o    (chroma_quadrant),
      .vector_o      (chroma_vector),
      .directions_o  (directions),
      .m_axis_tdata  (m_axis_tdata),
      .m_axis_tlast  (m_axis_tlast),
      .m_axis_tvalid (m_axis_tvalid),
      .m_axis_tready (m_axis_tready)
  );

  fastme_chroma u_chroma (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .start_i     (start),
      .last_x_i    (last_x[10:4]),
      .last_y_i    (last_y[10:4]),
      .bottom_i    (bottom),
      .valid_i     (chroma),
      .last_i      (chroma_last),
      .list_i      (chroma_list),
      .partition_i (chroma_partition),
      .quadrant_i  (chroma_quadrant),
      .vector_i    (chroma_vector),
      .ask_o       (ask[ForChroma]),
      .granted_i   (granted[ForChroma]),
      .request_o   (chroma_request),
      .write_i     (write[ForChroma]),
      .write_word_i(write_word),
      .write_row_i (write_row[3:0]),
      .write_last_i(write_last),
      .write_data_i(write_data),
      .valid_o     (predicted[1]),
      .list_o      (predicted_list[1]),
      .place_o     (predicted_place[10:6]),
      .last_o      (predicted_last[1]),
      .samples_o   (predicted_samples[63:32])
  );

  fastme_prediction u_prediction (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .write_i      (predicted),
      .list_i       (predicted_list),
      .place_i      (predicted_place),
      .last_i       (predicted_last),
      .samples_i    (predicted_samples),
      .directions_i (directions),
      .finished_o   (finished),
      .m_axis_tdata (m_axis_pred_tdata),
      .m_axis_tlast (m_axis_pred_tlast),
      .m_axis_tvalid(m_axis_pred_tvalid),
      .m_axis_tready(m_axis_pred_tready)
  );

  wire [19:0] unused_in_part = {last_x[3:0], last_y[3:0], coarse_column, fine_column};

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (coarse_read && fine_read) $error("both stages read the window");
      if (results_lead_q == 5'd16) $error("the lead of one stream overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
