// SPDX-License-Identifier: MIT
//
// The fractional stage: FIHQ, 21 positions in one pass (Kim and Choi 2011, figure 6), and the
// mode decision. Between the scheduler and fme_results nothing ever stalls, so control travels
// in delay lines beside the samples:
//
//   scheduler -> window -> interpolator -> units -> costs -> results

`default_nettype none

`include "fme_positions.vh"

module fme_core #(
    parameter integer Columns   = 73,         // positions across
    parameter integer Rows      = 49,         // positions down
    parameter [167:0] Positions = `FME_FIHQ,  // see fme_positions.vh
    parameter integer Steered   = 0           // 1 mirrors them; see fme_steering
) (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        start_i,        // these come from me_frontend
    input  wire [10:3] last_x_i,       // a row's last word of eight samples
    input  wire [10:0] last_y_i,       // the picture's last row of samples
    input  wire [7:0]  lambda_i,       // the cost of a bit
    input  wire [4:0]  max_vectors_i,  // of a macroblock
    output wire        room_o,
    input  wire [4:0]  requested_i,
    input  wire [4:0]  loaded_i,
    input  wire        write_cur_i,
    input  wire        write_ref_i,
    input  wire        write_right_i,  // the right eight samples of the sixteen
    input  wire [7:0]  write_row_i,
    input  wire [63:0] write_data_i,

    input  wire [47:0] block_i,        // {predictor, vector, SAD}, the vector within the range
    input  wire        block_valid_i,
    output wire        block_ready_o,

    output wire [95:0] data_o,         // 41 blocks, then the mode; see docs/me.md
    output wire        last_o,
    output wire        valid_o,
    input  wire        ready_i
);

  // Columns of the reference to either side. The filters add three samples, and a read of
  // three words starts at most nine samples right of the vector.
  localparam integer ToLeft  = (Columns / 2 + 3 + 15) / 16;
  localparam integer ToRight = ((Columns - 1) / 2 + 9) / 16 + 1;

  localparam integer Places = 16;  // macroblocks in the ring

  // The lowest bit of each field of block_i.
  localparam integer VectorX    = 16;
  localparam integer VectorY    = 24;
  localparam integer PredictorX = 32;
  localparam integer PredictorY = 40;

  // Clocks from the scheduler to the read of the macroblock, on to the units, and to the costs.
  localparam integer ToMacroblocks = 3;
  localparam integer ToUnits       = 2;
  localparam integer ToCosts       = 9;

  // The macroblock in hand.
  wire       active;
  wire       samples_ready;
  wire       leave;  // its last read is made
  wire       unused_last_column;
  wire [6:0] column;
  wire [6:0] row;
  wire [4:0] count;

  wire [4:0] row_start = count - column[4:0];

  me_raster u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i[10:4]),
      .last_y_i     (last_y_i[10:4]),
      .step_i       (leave),
      .active_o     (active),
      .column_o     (column),
      .row_o        (row),
      .count_o      (count),
      .last_column_o(unused_last_column)
  );

  me_ring #(.Places(Places)) u_ring (
      .clk_i      (clk_i),
      .requested_i(requested_i),
      .loaded_i   (loaded_i),
      .last_x_i   (last_x_i[10:4]),
      .row_start_i(row_start),
      .leftmost_i ({2'd0, column} - ToLeft[8:0]),
      .rightmost_i({2'd0, column} + ToRight[8:0]),
      .ready_o    (samples_ready),
      .room_o     (room_o)
  );

  // The block that is offered, and its vector's difference from the predictor.
  wire [7:0] vector_x    = block_i[VectorX+:8];
  wire [7:0] vector_y    = block_i[VectorY+:8];
  wire [7:0] predictor_x = block_i[PredictorX+:8];
  wire [7:0] predictor_y = block_i[PredictorY+:8];
  wire [8:0] from_x      = {vector_x[7], vector_x} - {predictor_x[7], predictor_x};
  wire [8:0] from_y      = {vector_y[7], vector_y} - {predictor_y[7], predictor_y};

  wire       scheduler_ready;
  wire       results_ready;
  wire       next_is_last;
  wire [2:0] next_size;
  wire [1:0] next_quarter;

  // What the scheduler does in this clock.
  wire        busy;
  wire        shared;
  wire        cell_done;
  wire        first_cell;
  wire        last_cell;
  wire        last_block;
  wire [2:0]  store_size;
  wire [7:0]  x;
  wire [7:0]  y;
  wire [3:0]  cell_place;
  wire [3:0]  cell_row;
  wire [17:0] difference;

  // The steering, and the best position of a block before and after it.
  wire       hold;
  wire       refined;
  wire [1:0] mirror;
  wire [1:0] mirror_at_units;
  wire [5:0] table_offset;
  wire [5:0] offset;

  reg entered_q;  // the macroblock has begun, and its last read is still to come
  reg may_begin_q;

  wire block_valid = block_valid_i && !hold;

  assign block_ready_o = scheduler_ready && results_ready && !hold;

  generate
    if (Steered != 0) begin : g_steered
      fme_steering u_steering (
          .clk_i     (clk_i),
          .rst_ni    (rst_ni),
          .start_i   (start_i),
          .vector_i  ({vector_y, vector_x}),
          .largest_i (next_size == 3'd0),
          .take_i    (block_valid_i && block_ready_o),
          .mirror_o  (mirror),
          .hold_o    (hold),
          .busy_i    (busy),
          .at_units_o(mirror_at_units),
          .refined_i (refined),
          .offset_i  (table_offset),
          .offset_o  (offset)
      );
    end else begin : g_fixed
      assign hold            = 1'b0;
      assign mirror          = 2'd0;
      assign mirror_at_units = 2'd0;
      assign offset          = table_offset;
    end
  endgenerate

  // A difference costs as much as its negative, so mirroring it mirrors the vectors' costs.
  fme_scheduler u_scheduler (
      .clk_i         (clk_i),
      .rst_ni        (rst_ni),
      .may_begin_i   (may_begin_q),
      .valid_i       (block_valid && results_ready),
      .ready_o       (scheduler_ready),
      .vector_i      ({mirror, vector_y[6:0], vector_x[6:0]}),
      .difference_i  ({mirror[1] ? -from_y : from_y, mirror[0] ? -from_x : from_x}),
      .next_size_o   (next_size),
      .next_quarter_o(next_quarter),
      .next_is_last_o(next_is_last),
      .busy_o        (busy),
      .shared_o      (shared),
      .x_o           (x),
      .y_o           (y),
      .cell_o        (cell_place),
      .row_o         (cell_row),
      .cell_done_o   (cell_done),
      .store_size_o  (store_size),
      .first_cell_o  (first_cell),
      .last_cell_o   (last_cell),
      .last_block_o  (last_block),
      .difference_o  (difference)
  );

  // Clock 1 reads the reference, and clock 3 the macroblock. Both reach the units in clock 5.
  reg        read_q;
  reg [12:0] x_q;
  reg [7:0]  y_q;

  always @(posedge clk_i) begin
    read_q      <= busy && !shared;
    x_q         <= {2'd0, column, 4'd0} + {{5{x[7]}}, x};
    y_q         <= y;
    entered_q   <= rst_ni && (entered_q ? !leave : busy);
    may_begin_q <= rst_ni && active && samples_ready && !entered_q && !busy;
  end

  wire [79:0]  line;  // ten samples of the reference
  wire [439:0] grid;

  me_window #(
      .Places (Places),
      .Above  (Rows / 2 + 3),
      .Rows   (Rows + 21),
      .Lines  (1),
      .Samples(10)
  ) u_window (
      .clk_i       (clk_i),
      .last_x_i    (last_x_i),
      .last_y_i    (last_y_i),
      .write_i     (write_ref_i),
      .write_word_i({loaded_i[3:0], write_right_i}),
      .write_row_i (write_row_i),
      .write_data_i(write_data_i),
      .read_i      (read_q),
      .row_start_i (row_start[3:0]),
      .row_i       (row),
      .x_i         (x_q),
      .y_i         (y_q),
      .lines_o     (line)
  );

  luma_half_samples u_interpolator (
      .clk_i (clk_i),
      .row_i (line),
      .grid_o(grid)
  );

  // Rows 6 to 9 of the reference complete rows 0 to 3 of the cell.
  wire       completes_row     = !shared && cell_row >= 4'd6;
  wire [3:0] row_in_macroblock = {cell_place[3:2], cell_row[1:0] ^ 2'd2};

  wire        cur_due;
  wire        read_cur;
  wire        ends_macroblock;
  wire [3:0]  cur_y;
  wire [1:0]  cur_x;  // in cells
  wire [63:0] cur;

  delay_line #(
      .Width (1 + 1 + 4 + 2),
      .Clocks(ToMacroblocks)
  ) u_to_macroblocks (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(busy),
      .data_i ({
        cell_done && last_cell && last_block,
        completes_row,
        row_in_macroblock,
        cell_place[1:0]
      }),
      .valid_o(cur_due),
      .data_o ({ends_macroblock, read_cur, cur_y, cur_x})
  );

  assign leave = cur_due && ends_macroblock;

  me_macroblocks #(.Places(Places)) u_macroblocks (
      .clk_i       (clk_i),
      .last_x_i    (last_x_i),
      .last_y_i    (last_y_i),
      .write_i     (write_cur_i),
      .write_word_i({loaded_i[3:0], write_right_i}),
      .write_row_i (write_row_i[3:0]),
      .write_data_i(write_data_i),
      .read_i      (cur_due && read_cur),
      .place_i     (count[3:0]),
      .x_i         ({column, cur_x[1]}),
      .y_i         ({row, cur_y}),
      .samples_o   (cur)
  );

  wire         unit_row;
  wire         last_row;
  wire         right_half;
  wire [272:0] satds;

  delay_line #(
      .Width (2),
      .Clocks(ToUnits)
  ) u_to_units (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(cur_due && read_cur),
      .data_i ({&cur_y[1:0], cur_x[0]}),
      .valid_o(unit_row),
      .data_o ({last_row, right_half})
  );

  fme_units #(
      .Positions(Positions),
      .Steered  (Steered)
  ) u_units (
      .clk_i     (clk_i),
      .rst_ni    (rst_ni),
      .grid_i    (grid),
      .mirror_i  (mirror_at_units),
      .cur_i     (right_half ? cur[63:32] : cur[31:0]),
      .last_row_i(unit_row && last_row),
      .satds_o   (satds)
  );

  // The cell whose SATDs are about to come.
  wire        due;
  wire        due_shared;
  wire        due_first;
  wire        due_last;
  wire [6:0]  due_store;
  wire [17:0] due_difference;
  wire [17:0] cost;

  delay_line #(
      .Width (1 + 3 + 4 + 1 + 1 + 18),
      .Clocks(ToCosts)
  ) u_to_costs (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(busy && cell_done),
      .data_i ({shared, store_size, cell_place, first_cell, last_cell, difference}),
      .valid_o(due),
      .data_o ({due_shared, due_store, due_first, due_last, due_difference})
  );

  fme_costs #(.Positions(Positions)) u_costs (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .lambda_i    (lambda_i),
      .cell_i      (due),
      .shared_i    (due_shared),
      .store_i     (due_store),
      .first_cell_i(due_first),
      .last_cell_i (due_last),
      .difference_i(due_difference),
      .satds_i     (satds),
      .valid_o     (refined),
      .cost_o      (cost),
      .offset_o    (table_offset)
  );

  fme_results u_results (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .lambda_i     (lambda_i),
      .max_vectors_i(max_vectors_i),
      .block_valid_i(block_valid && scheduler_ready),
      .block_ready_o(results_ready),
      .block_i      (block_i),
      .size_i       (next_size),
      .quarter_i    (next_quarter),
      .last_block_i (next_is_last),
      .refined_i    (refined),
      .cost_i       (cost),
      .offset_i     (offset),
      .data_o       (data_o),
      .last_o       (last_o),
      .valid_o      (valid_o),
      .ready_i      (ready_i)
  );

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (busy && !active) $error("a block is refined outside a frame");
      if (leave && !entered_q) $error("a macroblock ends that has not begun");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
