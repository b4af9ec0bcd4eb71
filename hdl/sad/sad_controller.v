// SPDX-License-Identifier: MIT
//
// Runs the full search: for each candidate it fetches the one line of the window that
// the candidate register lacks. The register is primed with 15 columns beforehand, while
// the macroblock loads and the last results leave.

`default_nettype none

module sad_controller #(
    parameter integer Range  = 16,  // vectors are -Range..Range-1
    parameter integer Clocks = 9    // for each candidate
) (
    input  wire                          clk_i,
    input  wire                          rst_ni,
    input  wire                          window_full_i,   // a whole window can be read
    output wire                          window_done_o,   // its page may be filled again
    input  wire                          macroblock_full_i,
    input  wire                          results_done_i,  // the minima have been read out
    output wire                          fetch_o,         // a line of the window
    output wire [$clog2(2*Range+15)-1:0] fetch_x_o,       // the line's first sample
    output wire [$clog2(2*Range+15)-1:0] fetch_y_o,
    output wire                          fetch_column_o,  // else a row
    output reg                           move_right_o,    // moves: when the line arrives
    output reg                           move_left_o,
    output reg                           move_down_o,
    output reg                           candidate_o      // the register holds a new candidate
);

  localparam integer          ScanWidth  = $clog2(2 * Range);
  localparam integer          CoordWidth = $clog2(2 * Range + 15);
  localparam integer          LastClock  = Clocks - 1;
  localparam integer          LastColumn = 2 * Range - 1;
  localparam [CoordWidth-1:0] Near       = 0;   // the sides of the candidate
  localparam [CoordWidth-1:0] Far        = 15;
  localparam [3:0]            LastPrimed = 14;  // column

  localparam [1:0] StIdle   = 2'd0;
  localparam [1:0] StPrime  = 2'd1;  // fetches the first 15 columns
  localparam [1:0] StWait   = 2'd2;  // for the macroblock, and for the minima to be read
  localparam [1:0] StSearch = 2'd3;

  reg [1:0] state_q;
  reg [3:0] count_q;        // columns primed, or clocks spent on this candidate
  reg       minima_busy_q;  // from a search's start until its results are read
  reg       moving_q;       // the line that arrives completes a candidate

  wire priming = state_q == StPrime;
  wire visit   = state_q == StSearch && count_q == 4'd0;
  wire step    = state_q == StSearch && count_q == LastClock[3:0];
  wire start   = state_q == StWait && macroblock_full_i && !minima_busy_q;

  wire [ScanWidth-1:0] x;
  wire [ScanWidth-1:0] y;
  wire                 last;

  sad_scan #(.Side(2 * Range)) u_scan (
      .clk_i (clk_i),
      .rst_ni(rst_ni),
      .step_i(step),
      .x_o   (x),
      .y_o   (y),
      .last_o(last)
  );

  // How the snake reaches (x, y). While priming it rests at (0, 0), reached from the left.
  wire down  = y[0] ? x == LastColumn[ScanWidth-1:0] : x == 0 && y != 0;
  wire left  = y[0] && !down;
  wire right = !y[0] && !down;

  wire [CoordWidth-1:0] column =
      priming ? {{(CoordWidth - 4) {1'b0}}, count_q} : right ? Far : Near;

  assign fetch_o        = priming || visit;
  assign fetch_x_o      = {{(CoordWidth - ScanWidth) {1'b0}}, x} + column;
  assign fetch_y_o      = {{(CoordWidth - ScanWidth) {1'b0}}, y} + (down ? Far : Near);
  assign fetch_column_o = !down;
  assign window_done_o  = step && last;

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      state_q       <= StIdle;
      count_q       <= 4'd0;
      minima_busy_q <= 1'b0;
      moving_q      <= 1'b0;
      candidate_o   <= 1'b0;
    end else begin
      case (state_q)
        StIdle:  if (window_full_i) state_q <= StPrime;
        StPrime: if (count_q == LastPrimed) state_q <= StWait;
        StWait:  if (start) state_q <= StSearch;
        default: if (window_done_o) state_q <= StIdle;
      endcase
      count_q       <= priming || (state_q == StSearch && !step) ? count_q + 4'd1 : 4'd0;
      minima_busy_q <= start || (minima_busy_q && !results_done_i);
      moving_q      <= visit;
      candidate_o   <= moving_q;
    end
    move_right_o <= fetch_o && right;
    move_left_o  <= fetch_o && left;
    move_down_o  <= fetch_o && down;
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (candidate_o && !minima_busy_q) $error("a candidate outside a search");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
