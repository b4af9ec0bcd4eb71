// SPDX-License-Identifier: MIT
//
// Intra prediction (H.264 clause 8.3), a cell of 4x4 samples a clock. It takes the reconstructed
// cells back, and keeps what later blocks predict from. docs/intra.md has the beats.
//
// A request waits only for the cells that it predicts from, so blocks that do not depend on each
// other can be on their way through the transform together.

`default_nettype none

module intra (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire [25:0]  s_axis_request_tdata,
    input  wire         s_axis_request_tvalid,
    output wire         s_axis_request_tready,

    input  wire [132:0] s_axis_sample_tdata,  // {number, reconstructed cell}
    input  wire         s_axis_sample_tvalid,
    output wire         s_axis_sample_tready,

    output wire [132:0] m_axis_tdata,         // {number, predicted cell}
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready
);

`include "intra_codes.vh"

  localparam [23:0] LumaCells   = 24'h00ffff;
  localparam [23:0] ChromaCells = 24'hff0000;

  wire [2:0] op           = s_axis_request_tdata[2:0];
  wire [4:0] number       = s_axis_request_tdata[7:3];
  wire [3:0] mode         = s_axis_request_tdata[11:8];
  wire       is_trial     = s_axis_request_tdata[12];
  wire [6:0] column       = s_axis_request_tdata[19:13];
  wire [3:0] available    = s_axis_request_tdata[23:20];
  wire       given_luma   = s_axis_request_tdata[24];
  wire       given_chroma = s_axis_request_tdata[25];

  wire [4:0] sample_number = s_axis_sample_tdata[132:128];

  reg [23:0] awaited_q;    // cells whose reconstruction is due, by their number
  reg [3:0]  available_q;  // of the macroblock

  wire [23:0]  own_cells;
  wire [23:0]  needed_cells;
  wire [3:0]   neighbours;
  wire         loading;
  wire         predictor_ready;
  wire [127:0] left;
  wire [7:0]   corner;
  wire [127:0] top;

  wire is_begin = op == OpBegin;
  wire blocked  = loading || (awaited_q & (is_begin ? LumaCells | ChromaCells : needed_cells)) != 0;
  wire begins   = s_axis_request_tvalid && !blocked && is_begin;
  wire predicts = s_axis_request_tvalid && !blocked && !is_begin && predictor_ready;
  wire stores   = s_axis_sample_tvalid && !loading && awaited_q[sample_number];

  assign s_axis_request_tready = !s_axis_request_tvalid || begins || predicts;
  assign s_axis_sample_tready  = !s_axis_sample_tvalid || stores;

  intra_place u_place (
      .size_i      (op[1:0]),
      .number_i    (number),
      .available_i (available_q),
      .neighbours_o(neighbours),
      .own_o       (own_cells),
      .needed_o    (needed_cells)
  );

  intra_neighbours u_neighbours (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .begin_i      (begins),
      .column_i     (column),
      .loading_o    (loading),
      .store_i      (stores),
      .cell_number_i(sample_number),
      .cell_i       (s_axis_sample_tdata[127:0]),
      .size_i       (op[1:0]),
      .number_i     (number),
      .has_right_i  (neighbours[AboveRight]),
      .left_o       (left),
      .corner_o     (corner),
      .top_o        (top)
  );

  intra_predictor u_predictor (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .start_i     (predicts),
      .ready_o     (predictor_ready),
      .size_i      (op[1:0]),
      .number_i    (number),
      .mode_i      (mode),
      .has_left_i  (neighbours[Left]),
      .has_above_i (neighbours[Above]),
      .has_corner_i(neighbours[AboveLeft]),
      .left_i      (left),
      .corner_i    (corner),
      .top_i       (top),
      .valid_o     (m_axis_tvalid),
      .number_o    (m_axis_tdata[132:128]),
      .cell_o      (m_axis_tdata[127:0]),
      .ready_i     (m_axis_tready)
  );

  wire [23:0] arrived = stores ? 24'd1 << sample_number : 24'd0;
  wire [23:0] asked   = predicts && !is_trial ? own_cells : 24'd0;

  always @(posedge clk_i) begin
    if (!rst_ni) awaited_q <= 24'd0;
    else if (begins) awaited_q <= {{8{given_chroma}}, {16{given_luma}}};
    else awaited_q <= awaited_q & ~arrived | asked;
    if (begins) available_q <= available;
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if ((awaited_q & asked) != 0) $error("a cell is asked for twice");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
