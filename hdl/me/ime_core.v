// The integer stage: one reference block at a time goes to all engines, each of which holds
// one of a run of macroblocks (Kim and Choi 2011, figures 1 to 3).
module ime_core #(
    parameter integer Engines = 5,
    parameter integer Lanes   = 2,
    parameter integer Columns = 73,
    parameter integer Rows    = 49
) (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        start_i,        // these come from me_frontend
    input  wire [10:3] last_x_i,
    input  wire [10:0] last_y_i,
    input  wire [7:0]  lambda_i,
    output wire        room_o,
    input  wire [4:0]  requested_i,
    input  wire [4:0]  loaded_i,
    input  wire        write_cur_i,
    input  wire        write_ref_i,
    input  wire        write_right_i,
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

  localparam integer Left = Columns / 2, Up = Rows / 2;
  localparam integer XWidth = $clog2(Columns), YWidth = $clog2(Rows);
  localparam [15:0] Zero = {Up[7:0], Left[7:0]};
  localparam [Engines-1:0] First = 1;

  wire [4:0]  row_start, fed, retired;
  wire [6:0]  row, top, moved_top, scored_top;
  wire [12:0] x;
  wire [7:0]  read_y;
  wire        samples_ready, claim, read, move, sideways, upward, candidate, opens, closes;
  wire        moved, moved_sideways, moved_upward, moved_candidate, moved_opens, moved_closes;
  wire        scored, scored_opens, scored_closes;

  reg [4:0]         claimed_q;
  reg [Engines-1:0] next_to_open_q;  // one-hot

  ime_scan #(.Lanes(Lanes), .Columns(Columns), .Rows(Rows)) u_scan (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start_i),
      .last_x_i(last_x_i[10:4]), .last_y_i(last_y_i[10:4]),
      .samples_ready_i(samples_ready), .engine_ready_i(claimed_q != fed), .claim_o(claim),
      .row_start_o(row_start), .row_o(row), .x_o(x), .read_o(read), .read_y_o(read_y),
      .move_o(move), .sideways_o(sideways), .upward_o(upward),
      .candidate_o(candidate), .opens_o(opens), .closes_o(closes), .top_o(top)
  );

  // A read takes three words, which reach into the next column.
  me_ring #(.Places(8)) u_ring (
      .clk_i(clk_i), .requested_i(requested_i), .loaded_i(loaded_i), .last_x_i(last_x_i[10:4]),
      .row_start_i(row_start), .leftmost_i(x[12:4]), .rightmost_i(x[12:4] + 9'd1),
      .ready_o(samples_ready), .room_o(room_o)
  );

  wire [136*Lanes-1:0]      lines;
  wire [128*(15+Lanes)-1:0] block;
  wire [192*Lanes-1:0]      sums;

  me_window #(.Places(8), .Above(Up), .Rows(Rows + 15), .Lines(Lanes), .Samples(17)) u_window (
      .clk_i(clk_i), .last_x_i(last_x_i), .last_y_i(last_y_i),
      .write_i(write_ref_i), .write_word_i({loaded_i[2:0], write_right_i}),
      .write_row_i(write_row_i), .write_data_i(write_data_i),
      .read_i(read), .row_start_i(row_start[2:0]), .row_i(row), .x_i(x), .y_i(read_y), .lines_o(lines)
  );

  delay_line #(.Width(12), .Clocks(2)) u_to_reference (
      .clk_i(clk_i), .rst_ni(rst_ni),
      .valid_i(move), .data_i({sideways, upward, candidate, opens, closes, top}), .valid_o(moved),
      .data_o({moved_sideways, moved_upward, moved_candidate, moved_opens, moved_closes, moved_top})
  );

  ime_reference #(.Lanes(Lanes)) u_reference (
      .clk_i(clk_i), .move_i(moved), .sideways_i(moved_sideways), .upward_i(moved_upward),
      .lines_i(lines), .samples_o(block), .sums_o(sums)
  );

  delay_line #(.Width(9), .Clocks(2)) u_to_engines (
      .clk_i(clk_i), .rst_ni(rst_ni),
      .valid_i(moved && moved_candidate), .data_i({moved_opens, moved_closes, moved_top}),
      .valid_o(scored), .data_o({scored_opens, scored_closes, scored_top})
  );

  wire [Engines-1:0]    load, load_sums, finished;
  wire [63:0]           samples;
  wire [23:0]           minus_sums;
  wire [15:0]           predictor, vector;
  wire [6:0]            vector_column;
  wire                  vector_valid, vector_odd_row;
  wire [5:0]            result_block;
  wire [48*Engines-1:0] minima;

  ime_feeder #(.Engines(Engines), .Zero(Zero)) u_feeder (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start_i), .last_x_i(last_x_i), .last_y_i(last_y_i),
      .loaded_i(loaded_i), .write_i(write_cur_i), .write_right_i(write_right_i),
      .write_row_i(write_row_i[3:0]), .write_data_i(write_data_i),
      .retired_i(retired), .vector_valid_i(vector_valid), .vector_odd_row_i(vector_odd_row),
      .vector_column_i(vector_column), .vector_i(vector),
      .fed_o(fed), .load_o(load), .load_sums_o(load_sums), .samples_o(samples),
      .minus_sums_o(minus_sums), .predictor_o(predictor)
  );

  genvar e;
  generate
    for (e = 0; e < Engines; e = e + 1) begin : g_engine
      wire [XWidth-1:0] best_x;
      wire [YWidth-1:0] best_y;

      ime_engine #(.Lanes(Lanes), .Columns(Columns), .Rows(Rows)) u_engine (
          .clk_i(clk_i), .rst_ni(rst_ni), .lambda_i(lambda_i),
          .load_i(load[e]), .load_sums_i(load_sums[e]), .samples_i(samples),
          .minus_sums_i(minus_sums), .predictor_i(predictor),
          .ref_i(block), .ref_sums_i(sums), .candidate_i(scored),
          .opens_i(scored_opens && next_to_open_q[e]), .closes_i(scored_closes), .top_i(scored_top),
          .finished_o(finished[e]),
          .block_i(result_block), .cost_o(minima[48*e+:16]), .x_o(best_x), .y_o(best_y),
          .predictor_o(minima[48*e+32+:16])
      );

      assign minima[48*e+16+:16] = {{(8 - YWidth) {1'b0}}, best_y, {(8 - XWidth) {1'b0}}, best_x};
    end
  endgenerate

  ime_results #(.Engines(Engines), .Zero(Zero)) u_results (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start_i),
      .last_x_i(last_x_i[10:4]), .last_y_i(last_y_i[10:4]), .lambda_i(lambda_i),
      .finished_i(|finished), .block_o(result_block), .minima_i(minima), .retired_o(retired),
      .vector_valid_o(vector_valid), .vector_odd_row_o(vector_odd_row),
      .vector_column_o(vector_column), .vector_o(vector),
      .data_o(data_o), .last_o(last_o), .valid_o(valid_o), .ready_i(ready_i)
  );

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      claimed_q      <= 5'd0;
      next_to_open_q <= First;
    end else begin
      if (claim) claimed_q <= claimed_q + 5'd1;
      if (scored && scored_opens) next_to_open_q <= next_to_open_q << 1 | next_to_open_q >> (Engines - 1);
    end
  end

endmodule
