// SPDX-License-Identifier: MIT
//
// Moves each macroblock into the next free engine in 32 clocks, with its sums and predictor.

`default_nettype none

module ime_feeder #(
    parameter integer Engines = 5,  // macroblocks searched at once
    parameter [15:0]  Zero    = 0   // {y, x} of the zero vector, from the range's top left corner
) (
    input  wire               clk_i,
    input  wire               rst_ni,
    input  wire               start_i,        // of a frame
    input  wire [10:3]        last_x_i,       // a row's last word of eight samples
    input  wire [10:0]        last_y_i,       // the picture's last row of samples

    input  wire [4:0]         loaded_i,       // from me_frontend
    input  wire               write_i,
    input  wire               write_right_i,  // the right eight samples of the sixteen
    input  wire [3:0]         write_row_i,
    input  wire [63:0]        write_data_i,

    input  wire [4:0]         retired_i,      // from ime_results
    input  wire               vector_valid_i,
    input  wire               vector_odd_row_i,
    input  wire [6:0]         vector_column_i,
    input  wire [15:0]        vector_i,

    output wire [4:0]         fed_o,          // macroblocks since reset, modulo 32
    output wire [Engines-1:0] load_o,         // one-hot: the engine that takes samples_o
    output wire [Engines-1:0] load_sums_o,    // likewise, for minus_sums_o
    output wire [63:0]        samples_o,      // the left half row by row, then the right
    output wire [23:0]        minus_sums_o,   // of the two 4x4 that end here; see ime_4x4
    output wire [15:0]        predictor_o     // valid with the last of the samples
);

  localparam [Engines-1:0] First     = 1;
  localparam [Engines-1:0] None      = 0;
  localparam [5:0]         LastClock = 33;
  localparam [11:0]        AllOnes   = 16 * 255;  // the sum of a 4x4 block of 255s

  reg               feeding_q;
  reg [5:0]         clock_q;   // 32 reads, and two clocks for the last to arrive
  reg [Engines-1:0] engine_q;  // one-hot
  reg [23:0]        minus_sums_q;

  wire       active;
  wire       last_column;
  wire       arrives;
  wire [6:0] column;
  wire [6:0] row;
  wire [1:0] arriving_row;

  wire reading = feeding_q && !clock_q[5];
  wire done    = feeding_q && clock_q == LastClock;

  me_raster u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i[10:4]),
      .last_y_i     (last_y_i[10:4]),
      .step_i       (done),
      .active_o     (active),
      .column_o     (column),
      .row_o        (row),
      .count_o      (fed_o),
      .last_column_o(last_column)
  );

  wire [4:0] in_engines = fed_o - retired_i;

  // In a narrow picture the neighbour above right may still be in its engine.
  wire neighbour_retired = last_x_i[10:4] >= {2'd0, in_engines} + {6'd0, !last_column};
  wire predictable       = row == 7'd0 || neighbour_retired;
  wire can_feed          = active && fed_o != loaded_i && in_engines < Engines[4:0] && predictable;

  me_macroblocks #(.Places(8)) u_macroblocks (
      .clk_i       (clk_i),
      .last_x_i    (last_x_i),
      .last_y_i    (last_y_i),
      .write_i     (write_i),
      .write_word_i({loaded_i[2:0], write_right_i}),
      .write_row_i (write_row_i),
      .write_data_i(write_data_i),
      .read_i      (reading),
      .place_i     (fed_o[2:0]),
      .x_i         ({column, clock_q[4]}),
      .y_i         ({row, clock_q[3:0]}),
      .samples_o   (samples_o)
  );

  delay_line #(
      .Width (2),
      .Clocks(2)
  ) u_arrival (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(reading),
      .data_i (clock_q[1:0]),
      .valid_o(arrives),
      .data_o (arriving_row)
  );

  ime_predictor #(.Zero(Zero)) u_predictor (
      .clk_i          (clk_i),
      .write_i        (vector_valid_i),
      .write_odd_row_i(vector_odd_row_i),
      .write_column_i (vector_column_i),
      .vector_i       (vector_i),
      .read_i         (feeding_q && clock_q < 6'd3),
      .neighbour_i    (clock_q[1:0]),
      .row_i          (row),
      .column_i       (column),
      .last_column_i  (last_column),
      .predictor_o    (predictor_o)
  );

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_block
      wire [31:0] four   = samples_o[32*n+:32];
      wire [11:0] so_far = arriving_row == 2'd0 ? -AllOnes : minus_sums_q[12*n+:12];

      assign minus_sums_o[12*n+:12] = so_far -
          {4'd0, four[7:0]} - {4'd0, four[15:8]} - {4'd0, four[23:16]} - {4'd0, four[31:24]};
    end
  endgenerate

  assign load_o      = arrives ? engine_q : None;
  assign load_sums_o = arriving_row == 2'd3 ? load_o : None;

  always @(posedge clk_i) begin
    minus_sums_q <= minus_sums_o;
    clock_q      <= feeding_q ? clock_q + 6'd1 : 6'd0;
    feeding_q    <= rst_ni && (feeding_q ? !done : can_feed);
    if (!rst_ni) engine_q <= First;
    else if (done) engine_q <= (engine_q << 1) | (engine_q >> (Engines - 1));
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (engine_q == None || (engine_q & (engine_q - First)) != None)
        $error("engine_q is not one-hot");
      if (in_engines > Engines[4:0]) $error("more macroblocks than engines");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
