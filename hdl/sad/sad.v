// SPDX-License-Identifier: MIT
//
// The 16x16 SAD processor of Jang, Oh, Kim and Yoo, "Efficient SAD Processor for Motion
// Estimation of H.264", 2007: a full search for all 41 blocks of a macroblock.
// Of equal SADs the topmost candidate wins, then the leftmost. See docs/sad.md.

`default_nettype none

module sad #(
    parameter integer Range  = 16,  // vectors are -Range..Range-1 on both axes; 1..64
    parameter integer Serial = 1    // 1: nine clocks a candidate; 0: one
) (
    input  wire        clk_i,
    input  wire        rst_ni,             // synchronous

    input  wire [31:0] s_axis_cur_tdata,   // the macroblock in raster order, four samples a beat
    input  wire        s_axis_cur_tvalid,
    output wire        s_axis_cur_tready,

    input  wire [31:0] s_axis_ref_tdata,   // its window, 2*Range+15 samples square, likewise;
    input  wire        s_axis_ref_tvalid,  // each row is padded to whole beats
    output wire        s_axis_ref_tready,

    output wire [31:0] m_axis_tdata,       // {vector y, vector x, SAD}, one beat for each block
    output wire        m_axis_tlast,       // on the 41st
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

  // Verilog-2005 has no assertion at elaboration; a missing module stops every tool.
  generate
    if (Range < 1 || Range > 64) begin : g_bad_range
      Range_must_be_from_1_to_64 u_stop ();
    end
    if (Serial != 0 && Serial != 1) begin : g_bad_serial
      Serial_must_be_0_or_1 u_stop ();
    end
  endgenerate

  localparam integer Size       = 2 * Range + 15;
  localparam integer CoordWidth = $clog2(Size);
  localparam integer ScanWidth  = $clog2(2 * Range);

  // Samples come in, and the controller leads the candidate over the window.
  wire                  macroblock_full;
  wire                  window_full;
  wire                  window_done;
  wire                  search_done;
  wire                  results_done;
  wire                  fetch;
  wire                  fetch_column;
  wire                  move_right;
  wire                  move_left;
  wire                  move_down;
  wire [CoordWidth-1:0] fetch_x;
  wire [CoordWidth-1:0] fetch_y;
  wire [127:0]          line;
  wire [2047:0]         cur_samples;
  wire [2047:0]         ref_samples;
  wire                  candidate_valid;
  wire                  calculated_valid;
  wire                  combined_valid;

  sad_controller #(
      .Range (Range),
      .Clocks(Serial != 0 ? 9 : 1)
  ) u_controller (
      .clk_i            (clk_i),
      .rst_ni           (rst_ni),
      .window_full_i    (window_full),
      .window_done_o    (window_done),
      .macroblock_full_i(macroblock_full),
      .results_done_i   (results_done),
      .fetch_o          (fetch),
      .fetch_x_o        (fetch_x),
      .fetch_y_o        (fetch_y),
      .fetch_column_o   (fetch_column),
      .move_right_o     (move_right),
      .move_left_o      (move_left),
      .move_down_o      (move_down),
      .candidate_o      (candidate_valid)
  );

  sad_macroblock u_macroblock (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .data_i   (s_axis_cur_tdata),
      .valid_i  (s_axis_cur_tvalid),
      .ready_o  (s_axis_cur_tready),
      .full_o   (macroblock_full),
      .done_i   (search_done),
      .samples_o(cur_samples)
  );

  sad_window #(.Size(Size)) u_window (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .data_i       (s_axis_ref_tdata),
      .valid_i      (s_axis_ref_tvalid),
      .ready_o      (s_axis_ref_tready),
      .full_o       (window_full),
      .done_i       (window_done),
      .read_i       (fetch),
      .read_x_i     (fetch_x),
      .read_y_i     (fetch_y),
      .read_column_i(fetch_column),
      .line_o       (line)
  );

  sad_candidate u_candidate (
      .clk_i       (clk_i),
      .move_right_i(move_right),
      .move_left_i (move_left),
      .move_down_i (move_down),
      .line_i      (line),
      .samples_o   (ref_samples)
  );

  // The candidate's SADs: first of the 4x4 blocks, then of all sizes.
  wire [16*12-1:0] calculated;
  wire [16*12-1:0] sad_4x4;
  wire [8*13-1:0]  sad_8x4;
  wire [8*13-1:0]  sad_4x8;
  wire [4*14-1:0]  sad_8x8;
  wire [2*15-1:0]  sad_16x8;
  wire [2*15-1:0]  sad_8x16;
  wire [15:0]      sad_16x16;

  sad_calculators #(.Serial(Serial)) u_calculators (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(candidate_valid),
      .cur_i  (cur_samples),
      .ref_i  (ref_samples),
      .valid_o(calculated_valid),
      .sad_o  (calculated)
  );

  sad_combination u_combination (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
      .valid_i    (calculated_valid),
      .sad_4x4_i  (calculated),
      .valid_o    (combined_valid),
      .sad_16x16_o(sad_16x16),
      .sad_16x8_o (sad_16x8),
      .sad_8x16_o (sad_8x16),
      .sad_8x8_o  (sad_8x8),
      .sad_8x4_o  (sad_8x4),
      .sad_4x8_o  (sad_4x8),
      .sad_4x4_o  (sad_4x4)
  );

  // A second scan follows the controller's at the end of the pipeline. It is smaller
  // than carrying the position along, and suits calculators of any latency.
  wire [ScanWidth-1:0] x;
  wire [ScanWidth-1:0] y;
  wire [ScanWidth-1:0] best_x;
  wire [ScanWidth-1:0] best_y;
  wire                 last_candidate;
  wire [5:0]           block;
  wire [15:0]          best_sad;

  sad_scan #(.Side(2 * Range)) u_position (
      .clk_i (clk_i),
      .rst_ni(rst_ni),
      .step_i(combined_valid),
      .x_o   (x),
      .y_o   (y),
      .last_o(last_candidate)
  );

  assign search_done = combined_valid && last_candidate;

  sad_minima #(.PositionWidth(2 * ScanWidth)) u_minima (
      .clk_i      (clk_i),
      .valid_i    (combined_valid),
      .first_i    ({y, x} == 0),
      .position_i ({y, x}),
      .sad_16x16_i(sad_16x16),
      .sad_16x8_i (sad_16x8),
      .sad_8x16_i (sad_8x16),
      .sad_8x8_i  (sad_8x8),
      .sad_8x4_i  (sad_8x4),
      .sad_4x8_i  (sad_4x8),
      .sad_4x4_i  (sad_4x4),
      .block_i    (block),
      .sad_o      (best_sad),
      .position_o ({best_y, best_x})
  );

  sad_results #(.Range(Range)) u_results (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .start_i(search_done),
      .done_o (results_done),
      .block_o(block),
      .sad_i  (best_sad),
      .x_i    (best_x),
      .y_i    (best_y),
      .data_o (m_axis_tdata),
      .last_o (m_axis_tlast),
      .valid_o(m_axis_tvalid),
      .ready_i(m_axis_tready)
  );

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (search_done && m_axis_tvalid && !m_axis_tlast)
        $error("a search ends before the last one's results are read");
      if (candidate_valid && !macroblock_full) $error("a candidate without a macroblock");
      if (fetch && !window_full) $error("a read of a window that is not whole");
      if (move_right ? move_left || move_down : move_left && move_down)
        $error("two moves in one clock");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
