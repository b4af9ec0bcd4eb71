// SPDX-License-Identifier: MIT
//
// Runs the searches, one for each macroblock and list. While one runs, it makes the next ready.
// A sweep goes through the even or the odd x of one y; positions count from the top left.

`default_nettype none

module fastme_scan #(
    parameter integer Columns = 32,  // positions across
    parameter integer Rows    = 16,  // positions down
    parameter integer Reuse   = 1    // 0 fetches every window whole
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,         // of a frame
    input  wire [10:4] last_x_i,        // the picture's last column of macroblocks
    input  wire [10:4] last_y_i,        // and its last row
    input  wire        two_lists_i,     // a B picture
    input  wire [5:0]  loaded_i,        // from fastme_loader

    output wire        read_current_o,  // to fastme_current
    output wire [2:0]  current_place_o,
    output reg  [2:0]  current_row_o,

    output reg         valid_o,         // a candidate, of the upper engine
    output wire        first_o,         // of the search
    output wire        last_o,
    output wire [5:0]  x_o,
    output reg  [3:0]  y_o,
    output reg         list_o,
    output reg  [10:0] predictor_o,     // {y, x}
    output reg         read_o,          // of the window
    output reg  [4:0]  column_o,        // columns since reset, modulo 32

    input  wire        found_i,         // the 16x16 vector of the search that ended last
    input  wire [10:0] vector_i
);

`include "fastme_codes.vh"

  // The state of the next search.
  localparam [1:0] StWait  = 0;  // for its window and its neighbours' vectors
  localparam [1:0] StLoad  = 1;  // its macroblock and its predictor
  localparam [1:0] StReady = 2;

  localparam integer Span      = Columns / 16 + 1;                // columns of a window
  localparam integer Rightmost = Span - 1;
  localparam integer LastStep  = Columns / 2 - 1;                 // of a sweep
  localparam integer LastY     = Rows / 2 - 1;
  localparam integer Zero      = 256 * (Rows / 2) + Columns / 2;  // the zero vector, a byte an axis

  // The next search.
  wire       active;
  wire       last_column;
  wire [6:0] column;
  wire [6:0] row;
  wire [4:0] count;
  wire [4:0] leftmost;
  reg  [1:0] state_q;
  reg        next_list_q;

  // The one that runs.
  reg [4:0] step_q;
  reg       odd_q;      // the sweep is of the odd x
  reg [4:0] leftmost_q;
  reg [7:0] running_q;  // {odd row, column} of its macroblock

  // The one that ended last.
  reg [7:0] ended_q;
  reg       ended_list_q;
  reg [1:0] unfinished_q;  // searches that were launched, and whose vector has not come

  wire sweep_ends  = step_q == LastStep[4:0];
  wire next_column = step_q[2:0] == 3'd0;  // a column of the window lasts for eight steps
  wire launch      = state_q == StReady && (!valid_o || last_o);

  // Negative once the window's last column has come.
  wire [5:0] missing       = {leftmost + Rightmost[4:0], next_list_q} - loaded_i;
  wire       window_loaded = missing[5];

  // The search before this one is the neighbour above only in a picture of one or two columns.
  wire neighbours_known = unfinished_q <= {1'b0, last_x_i > 7'd1};

  fastme_raster #(
      .Span (Span),
      .Reuse(Reuse)
  ) u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i),
      .last_y_i     (last_y_i),
      .step_i       (launch && next_list_q == two_lists_i),
      .active_o     (active),
      .column_o     (column),
      .row_o        (row),
      .count_o      (count),
      .last_column_o(last_column),
      .leftmost_o   (leftmost)
  );

  // Each list has its predictor. It reads the three neighbours while the first rows load.
  wire [15:0] predictor[0:1];

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_list
      ime_predictor #(.Zero(Zero[15:0])) u_predictor (
          .clk_i          (clk_i),
          .write_i        (found_i && ended_list_q == n[0]),
          .write_odd_row_i(ended_q[7]),
          .write_column_i (ended_q[6:0]),
          .vector_i       ({3'd0, vector_i[VectorY+:5], 2'd0, vector_i[VectorX+:6]}),
          .read_i         (read_current_o && current_row_o < 3'd3 && next_list_q == n[0]),
          .neighbour_i    (current_row_o[1:0]),
          .row_i          (row),
          .column_i       (column),
          .last_column_i  (last_column),
          .predictor_o    (predictor[n])
      );
    end
  endgenerate

  wire [15:0] predicted    = predictor[next_list_q];
  wire [11:0] unused_parts = {predicted[15:13], predicted[7:6], count[4:3], missing[4:0]};

  assign read_current_o  = state_q == StLoad;
  assign current_place_o = count[2:0];
  assign x_o             = {step_q, odd_q};
  assign first_o         = {y_o, x_o} == 10'd0;
  assign last_o          = sweep_ends && odd_q && y_o == LastY[3:0];

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      state_q       <= StWait;
      unfinished_q  <= 2'd0;
      next_list_q   <= 1'b0;
      current_row_o <= 3'd0;
      valid_o       <= 1'b0;
      read_o        <= 1'b0;
      step_q        <= 5'd0;
      odd_q         <= 1'b0;
      y_o           <= 4'd0;
    end else begin
      case (state_q)
        StWait:  if (active && window_loaded && neighbours_known) state_q <= StLoad;
        StLoad:  if (&current_row_o) state_q <= StReady;
        default: if (launch) begin
          state_q     <= StWait;
          next_list_q <= two_lists_i && !next_list_q;
        end
      endcase
      if (read_current_o) current_row_o <= current_row_o + 3'd1;
      unfinished_q <= unfinished_q + {1'b0, launch} - {1'b0, found_i};

      valid_o <= launch || (valid_o && !last_o);
      read_o  <= launch || (valid_o && (next_column || (sweep_ends && !last_o)));
      if (valid_o) step_q <= sweep_ends ? 5'd0 : step_q + 5'd1;
      if (sweep_ends) begin
        odd_q <= !odd_q;
        if (odd_q) y_o <= last_o ? 4'd0 : y_o + 4'd1;
      end
    end

    if (launch) column_o <= leftmost;
    else if (sweep_ends) column_o <= leftmost_q;
    else column_o <= column_o + {4'd0, next_column};

    if (launch) begin
      list_o      <= next_list_q;
      leftmost_q  <= leftmost;
      running_q   <= {row[0], column};
      predictor_o <= {predicted[8+:5], predicted[0+:6]};
    end
    if (last_o) begin
      ended_list_q <= list_o;
      ended_q      <= running_q;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (found_i && unfinished_q == 2'd0) $error("a vector comes from no search");
      if (launch && unfinished_q == 2'd3) $error("the count of unfinished searches overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
