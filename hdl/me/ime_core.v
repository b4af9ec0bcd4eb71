// SPDX-License-Identifier: MIT
//
// The integer stage: one reference block at a time goes to all engines, each of which holds
// one of a run of macroblocks (Kim and Choi 2011, figures 1 to 3). So the reference is read once
// for all the searches that overlap there.
//
//   scan -> window -> reference -> engines -> results
//                        feeder ---'

`default_nettype none

module ime_core #(
    parameter integer Engines = 5,   // macroblocks searched at once
    parameter integer Lanes   = 2,   // candidates of an engine in a clock
    parameter integer Columns = 73,  // positions across
    parameter integer Rows    = 49   // positions down
) (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        start_i,        // these come from me_frontend
    input  wire [10:3] last_x_i,       // a row's last word of eight samples
    input  wire [10:0] last_y_i,       // the picture's last row of samples
    input  wire [7:0]  lambda_i,       // the cost of a bit
    output wire        room_o,
    input  wire [4:0]  requested_i,
    input  wire [4:0]  loaded_i,
    input  wire        write_cur_i,
    input  wire        write_ref_i,
    input  wire        write_right_i,  // the right eight samples of the sixteen
    input  wire [7:0]  write_row_i,
    input  wire [63:0] write_data_i,

    output wire [63:0] data_o,         // {vector cost, predictor, vector, SAD} of each block
    output wire        last_o,
    output wire        valid_o,
    input  wire        ready_i
);

  generate
    if (Engines > 8 || 16 * Engines < Columns) begin : g_bad_engines
      Engines_must_be_from_a_sixteenth_of_Columns_to_8 u_stop ();
    end
    if ((Lanes != 1 && Lanes != 2 && Lanes != 4) || Lanes > Rows) begin : g_bad_lanes
      Lanes_must_be_1_2_or_4_and_at_most_Rows u_stop ();
    end
  endgenerate

  localparam integer Places = 8;  // macroblocks in the ring
  localparam integer Left   = Columns / 2;
  localparam integer Up     = Rows / 2;
  localparam integer XWidth = $clog2(Columns);
  localparam integer YWidth = $clog2(Rows);

  // In here a vector is {y, x} from the range's top left corner.
  localparam [15:0] Zero = {Up[7:0], Left[7:0]};

  localparam [Engines-1:0] First = 1;

  // The lowest bit of each field of an engine's minimum.
  localparam integer Cost        = 0;
  localparam integer Vector      = 16;
  localparam integer Predictor   = 32;
  localparam integer MinimumBits = 48;

  // Macroblocks since reset, modulo 32.
  wire [4:0] fed;        // into an engine
  reg  [4:0] claimed_q;  // whose search the scan has begun
  wire [4:0] retired;    // whose results are read

  // The scan; see ime_scan.
  wire        samples_ready;
  wire        claim;
  wire        read;
  wire        move;
  wire        sideways;
  wire        upward;
  wire        candidate;
  wire        opens;
  wire        closes;
  wire [4:0]  row_start;
  wire [6:0]  row;
  wire [6:0]  top;
  wire [12:0] x;
  wire [7:0]  read_y;

  // The same move two clocks later, when its lines have come from the window.
  wire       moved;
  wire       moved_sideways;
  wire       moved_upward;
  wire       moved_candidate;
  wire       moved_opens;
  wire       moved_closes;
  wire [6:0] moved_top;

  // And two more, when the engines score it.
  wire       scored;
  wire       scored_opens;
  wire       scored_closes;
  wire [6:0] scored_top;

  reg [Engines-1:0] next_to_open_q;  // one-hot

  ime_scan #(
      .Lanes  (Lanes),
      .Columns(Columns),
      .Rows   (Rows)
  ) u_scan (
      .clk_i          (clk_i),
      .rst_ni         (rst_ni),
      .start_i        (start_i),
      .last_x_i       (last_x_i[10:4]),
      .last_y_i       (last_y_i[10:4]),
      .samples_ready_i(samples_ready),
      .engine_ready_i (claimed_q != fed),
      .claim_o        (claim),
      .row_start_o    (row_start),
      .row_o          (row),
      .x_o            (x),
      .read_o         (read),
      .read_y_o       (read_y),
      .move_o         (move),
      .sideways_o     (sideways),
      .upward_o       (upward),
      .candidate_o    (candidate),
      .opens_o        (opens),
      .closes_o       (closes),
      .top_o          (top)
  );

  // A read takes three words, which reach into the next column.
  me_ring #(.Places(Places)) u_ring (
      .clk_i      (clk_i),
      .requested_i(requested_i),
      .loaded_i   (loaded_i),
      .last_x_i   (last_x_i[10:4]),
      .row_start_i(row_start),
      .leftmost_i (x[12:4]),
      .rightmost_i(x[12:4] + 9'd1),
      .ready_o    (samples_ready),
      .room_o     (room_o)
  );

  wire [136*Lanes-1:0]      lines;
  wire [128*(15+Lanes)-1:0] block;
  wire [192*Lanes-1:0]      sums;

  me_window #(
      .Places (Places),
      .Above  (Up),
      .Rows   (Rows + 15),
      .Lines  (Lanes),
      .Samples(17)
  ) u_window (
      .clk_i       (clk_i),
      .last_x_i    (last_x_i),
      .last_y_i    (last_y_i),
      .write_i     (write_ref_i),
      .write_word_i({loaded_i[2:0], write_right_i}),
      .write_row_i (write_row_i),
      .write_data_i(write_data_i),
      .read_i      (read),
      .row_start_i (row_start[2:0]),
      .row_i       (row),
      .x_i         (x),
      .y_i         (read_y),
      .lines_o     (lines)
  );

  delay_line #(
      .Width (5 + 7),
      .Clocks(2)
  ) u_to_reference (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(move),
      .data_i ({sideways, upward, candidate, opens, closes, top}),
      .valid_o(moved),
      .data_o ({
        moved_sideways,
        moved_upward,
        moved_candidate,
        moved_opens,
        moved_closes,
        moved_top
      })
  );

  ime_reference #(.Lanes(Lanes)) u_reference (
      .clk_i     (clk_i),
      .move_i    (moved),
      .sideways_i(moved_sideways),
      .upward_i  (moved_upward),
      .lines_i   (lines),
      .samples_o (block),
      .sums_o    (sums)
  );

  delay_line #(
      .Width (2 + 7),
      .Clocks(2)
  ) u_to_engines (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(moved && moved_candidate),
      .data_i ({moved_opens, moved_closes, moved_top}),
      .valid_o(scored),
      .data_o ({scored_opens, scored_closes, scored_top})
  );

  // From the feeder to the engines.
  wire [Engines-1:0] load;
  wire [Engines-1:0] load_sums;
  wire [63:0]        samples;
  wire [23:0]        minus_sums;
  wire [15:0]        predictor;

  // From the engines to the results.
  wire [Engines-1:0]             finished;
  wire [5:0]                     result_block;
  wire [MinimumBits*Engines-1:0] minima;

  // From the results back to the predictor.
  wire        vector_valid;
  wire        vector_odd_row;
  wire [6:0]  vector_column;
  wire [15:0] vector;

  ime_feeder #(
      .Engines(Engines),
      .Zero   (Zero)
  ) u_feeder (
      .clk_i           (clk_i),
      .rst_ni          (rst_ni),
      .start_i         (start_i),
      .last_x_i        (last_x_i),
      .last_y_i        (last_y_i),
      .loaded_i        (loaded_i),
      .write_i         (write_cur_i),
      .write_right_i   (write_right_i),
      .write_row_i     (write_row_i[3:0]),
      .write_data_i    (write_data_i),
      .retired_i       (retired),
      .vector_valid_i  (vector_valid),
      .vector_odd_row_i(vector_odd_row),
      .vector_column_i (vector_column),
      .vector_i        (vector),
      .fed_o           (fed),
      .load_o          (load),
      .load_sums_o     (load_sums),
      .samples_o       (samples),
      .minus_sums_o    (minus_sums),
      .predictor_o     (predictor)
  );

  genvar e;
  generate
    for (e = 0; e < Engines; e = e + 1) begin : g_engine
      wire [XWidth-1:0] best_x;
      wire [YWidth-1:0] best_y;

      ime_engine #(
          .Lanes  (Lanes),
          .Columns(Columns),
          .Rows   (Rows)
      ) u_engine (
          .clk_i       (clk_i),
          .rst_ni      (rst_ni),
          .lambda_i    (lambda_i),
          .load_i      (load[e]),
          .load_sums_i (load_sums[e]),
          .samples_i   (samples),
          .minus_sums_i(minus_sums),
          .predictor_i (predictor),
          .ref_i       (block),
          .ref_sums_i  (sums),
          .candidate_i (scored),
          .opens_i     (scored_opens && next_to_open_q[e]),
          .closes_i    (scored_closes),
          .top_i       (scored_top),
          .finished_o  (finished[e]),
          .block_i     (result_block),
          .cost_o      (minima[MinimumBits*e+Cost+:16]),
          .x_o         (best_x),
          .y_o         (best_y),
          .predictor_o (minima[MinimumBits*e+Predictor+:16])
      );

      assign minima[MinimumBits*e+Vector+:16] =
          {{(8 - YWidth) {1'b0}}, best_y, {(8 - XWidth) {1'b0}}, best_x};
    end
  endgenerate

  ime_results #(
      .Engines(Engines),
      .Zero   (Zero)
  ) u_results (
      .clk_i           (clk_i),
      .rst_ni          (rst_ni),
      .start_i         (start_i),
      .last_x_i        (last_x_i[10:4]),
      .last_y_i        (last_y_i[10:4]),
      .lambda_i        (lambda_i),
      .finished_i      (|finished),
      .block_o         (result_block),
      .minima_i        (minima),
      .retired_o       (retired),
      .vector_valid_o  (vector_valid),
      .vector_odd_row_o(vector_odd_row),
      .vector_column_o (vector_column),
      .vector_o        (vector),
      .data_o          (data_o),
      .last_o          (last_o),
      .valid_o         (valid_o),
      .ready_i         (ready_i)
  );

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      claimed_q      <= 5'd0;
      next_to_open_q <= First;
    end else begin
      if (claim) claimed_q <= claimed_q + 5'd1;
      if (scored && scored_opens) begin
        next_to_open_q <= (next_to_open_q << 1) | (next_to_open_q >> (Engines - 1));
      end
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (next_to_open_q == 0 || (next_to_open_q & (next_to_open_q - First)) != 0)
        $error("next_to_open_q is not one-hot");
      if ((finished & (finished - First)) != 0) $error("two engines finish in one clock");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
