// SPDX-License-Identifier: MIT
//
// Leads the broadcast block along a row of macroblocks like a snake: down one column of
// candidates, up the next. Every sixteenth column opens the search of another macroblock.

`default_nettype none

module ime_scan #(
    parameter integer Lanes   = 2,   // candidates of an engine in a clock
    parameter integer Columns = 73,  // positions across
    parameter integer Rows    = 49   // positions down
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,          // of a frame
    input  wire [10:4] last_x_i,         // the picture's last column of macroblocks
    input  wire [10:4] last_y_i,         // and its last row
    input  wire        samples_ready_i,  // the window holds what x_o needs
    input  wire        engine_ready_i,   // the next macroblock is in its engine
    output wire        claim_o,          // that engine's search is under way

    output reg  [4:0]  row_start_o,      // macroblocks before this row, modulo 32
    output reg  [6:0]  row_o,            // of macroblocks
    output wire [12:0] x_o,              // signed: the broadcast block's left side
    output wire        read_o,           // of the window
    output wire [7:0]  read_y_o,         // signed: the first of the lines that enter it

    output wire        move_o,           // the block moves by Lanes rows, or by a column
    output wire        sideways_o,       // to the right; otherwise up or down
    output wire        upward_o,
    output wire        candidate_o,      // after the move the block is one
    output wire        opens_o,          // a search's first
    output wire        closes_o,         // a column's last
    output wire [6:0]  top_o             // the first lane's row of the range
);

  localparam integer Left       = Columns / 2;
  localparam integer Up         = Rows / 2;
  localparam integer LastColumn = Columns - 1;
  localparam integer Height     = 15 + Lanes;  // of the block

  // The block has a spare column for the step to the right. All its rows must have passed
  // through before the next such step, so a small range is overshot.
  localparam integer Fill  = (Height + Lanes - 1) / Lanes;
  localparam integer Moves = (Rows - 1) / Lanes > Fill ? (Rows - 1) / Lanes : Fill;

  // The values of top_q at the foot of a column, and before the block is filled.
  localparam integer Bottom = Moves * Lanes;
  localparam integer Empty  = -(Fill - 1) * Lanes;

  reg        active_q;
  reg        turning_q;  // this move is a column's first
  reg [10:0] column_q;   // of candidates, along the whole row of macroblocks
  reg [7:0]  top_q;      // signed; negative while the block fills

  wire new_search = column_q[3:0] == 4'd0 && column_q[10:4] <= last_x_i;
  wire row_ends   = column_q == {last_x_i, 4'd0} + LastColumn[10:0];
  wire may_turn   = samples_ready_i && (engine_ready_i || !new_search);

  assign upward_o    = column_q[0];
  assign sideways_o  = turning_q && column_q != 11'd0;
  assign move_o      = active_q && (!turning_q || may_turn);
  assign claim_o     = move_o && turning_q && new_search;
  assign candidate_o = !top_q[7];
  assign opens_o     = new_search && top_q == 8'd0;
  assign closes_o    = top_q == (upward_o ? 8'd0 : Bottom[7:0]);
  assign top_o       = top_q[6:0];

  assign x_o      = {2'd0, column_q} - Left[12:0];
  assign read_o   = (active_q && !turning_q) || (move_o && !sideways_o);
  assign read_y_o = top_q - Up[7:0] + (upward_o ? 8'd0 : 8'd15);

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      active_q    <= 1'b0;
      turning_q   <= 1'b1;
      column_q    <= 11'd0;
      top_q       <= Empty[7:0];
      row_o       <= 7'd0;
      row_start_o <= 5'd0;
    end else if (!move_o) begin
      if (start_i) active_q <= 1'b1;
    end else if (!closes_o) begin
      turning_q <= 1'b0;
      top_q     <= upward_o ? top_q - Lanes[7:0] : top_q + Lanes[7:0];
    end else if (!row_ends) begin
      turning_q <= 1'b1;
      column_q  <= column_q + 11'd1;
    end else begin
      turning_q   <= 1'b1;
      column_q    <= 11'd0;
      top_q       <= Empty[7:0];
      active_q    <= row_o != last_y_i;
      row_o       <= row_o != last_y_i ? row_o + 7'd1 : 7'd0;
      row_start_o <= row_start_o + last_x_i[8:4] + 5'd1;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (start_i && active_q) $error("a frame starts before the last one is searched");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
