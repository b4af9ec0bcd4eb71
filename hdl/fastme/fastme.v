// The fast motion estimator of Lee, Park and Park, 2009: a coarse search on subsampled blocks, and
// a fine search that shares its memory, for P and B pictures. See docs/fastme.md.
module fastme #(
    parameter integer Columns = 32,  // positions across, centred on zero: 32 or 64
    parameter integer Rows    = 16,  // positions down: 8 to 32, a multiple of 4
    parameter integer Reuse   = 1,   // 0 fetches every window whole
    parameter integer Share   = 1    // 0 fetches every block of the fine stage
) (
    input  wire        clk_i,
    input  wire        rst_ni,                // synchronous
`include "me_axi_ports.vh"

    output wire [95:0] m_axis_tdata,          // the chosen blocks, then the mode
    output wire        m_axis_tlast,
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready,

    output wire [31:0] m_axis_pred_tdata,     // the prediction: luma, then chroma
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

  localparam integer Places = Columns / 4, PlaceBits = $clog2(Places);

  wire        start, two_lists, write_last;
  wire [10:0] last_x, last_y;
  wire [7:0]  lambda;
  wire [2:0]  bottom, current_place;
  wire [3:0]  ask, granted, write;
  wire [30:0] load_request, miss_request, chroma_request;
  wire [1:0]  write_word;
  wire [5:0]  write_row, loaded;
  wire [63:0] write_data;
  wire [4:0]  oldest_column, finished;

  // A block that the coarse stage chose.
  wire        block, last_block, list, hit;
  wire [1:0]  partition, quadrant;
  wire [10:0] vector;
  wire [12:0] difference;
  wire [13:0] sad;

  // Either stream may be the first to end a macroblock.
  wire      results_end    = m_axis_tvalid && m_axis_tready && m_axis_tlast;
  wire      prediction_end = m_axis_pred_tvalid && m_axis_pred_tready && m_axis_pred_tlast;
  reg [4:0] results_lead_q;  // signed
  reg       macroblock_q;

  always @(posedge clk_i) begin
    results_lead_q <= results_lead_q + {4'd0, results_end} - {4'd0, prediction_end};
    macroblock_q   <= results_lead_q == 5'd0 ? results_end && prediction_end :
        results_lead_q[4] ? results_end : prediction_end;
    if (!rst_ni) {results_lead_q, macroblock_q} <= 6'd0;
  end

  fastme_frontend u_frontend (
      .clk_i(clk_i), .rst_ni(rst_ni),
`include "me_axil_pins.vh"
`include "me_axi_pins.vh"
      .start_o(start), .last_x_o(last_x), .last_y_o(last_y), .lambda_o(lambda), .two_lists_o(two_lists),
      .bottom_o(bottom), .macroblock_i(macroblock_q), .hit_i(block && hit), .miss_i(block && !hit),
      .ask_i(ask), .granted_o(granted), .load_i(load_request), .missed_i(miss_request), .chroma_i(chroma_request),
      .write_o(write), .word_o(write_word), .row_o(write_row), .last_o(write_last), .samples_o(write_data)
  );

  fastme_loader #(.Span(Columns / 16 + 1), .Rows(Rows), .Places(Places), .Reuse(Reuse)) u_loader (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start), .last_x_i(last_x[10:4]), .last_y_i(last_y[10:4]),
      .two_lists_i(two_lists), .oldest_column_i(oldest_column), .oldest_macroblock_i(finished),
      .ask_o(ask[1:0]), .granted_i(|granted[1:0]), .request_o(load_request),
      .current_came_i(write[ForCurrent] && write_last), .column_came_i(write[ForWindow] && write_last),
      .current_place_o(current_place), .loaded_o(loaded)
  );

  wire                    coarse_read, coarse_odd_row, fine_read, fine_right;
  wire [5:0]              coarse_column, fine_column, fine_row;
  wire [64*(Rows+14)-1:0] slices;
  wire [63:0]             shared;

  fastme_window #(.Places(Places), .Slices(Rows / 2 + 8)) u_window (
      .clk_i(clk_i),
      .write_i(write[ForWindow]), .write_column_i(loaded[PlaceBits:0]), .write_right_i(write_word[0]),
      .write_row_i(write_row), .write_data_i(write_data),
      .coarse_i(coarse_read), .coarse_column_i(coarse_column[PlaceBits:0]), .coarse_odd_row_i(coarse_odd_row),
      .slices_o(slices),
      .fine_i(fine_read), .fine_column_i(fine_column[PlaceBits:0]), .fine_right_i(fine_right),
      .fine_row_i(fine_row), .word_o(shared)
  );

  fastme_mec #(.Columns(Columns), .Rows(Rows), .Reuse(Reuse), .Share(Share)) u_mec (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start), .last_x_i(last_x[10:4]), .last_y_i(last_y[10:4]),
      .two_lists_i(two_lists), .lambda_i(lambda), .loaded_i(loaded),
      .write_i(write[ForCurrent]), .write_place_i(current_place), .write_right_i(write_word[0]),
      .write_row_i(write_row[3:0]), .write_data_i(write_data),
      .read_o(coarse_read), .column_o(coarse_column), .odd_row_o(coarse_odd_row), .slices_i(slices),
      .valid_o(block), .last_o(last_block), .list_o(list), .partition_o(partition), .quadrant_o(quadrant),
      .vector_o(vector), .difference_o(difference), .sad_o(sad), .hit_o(hit)
  );

  wire        filter_room, strip, strip_last;
  wire [4:0]  strip_row;
  wire [79:0] strip_samples;

  fastme_gather #(.Columns(Columns), .Rows(Rows), .Reuse(Reuse)) u_gather (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start), .last_x_i(last_x[10:4]), .last_y_i(last_y[10:4]),
      .valid_i(block), .last_i(last_block), .list_i(list), .hit_i(hit), .partition_i(partition),
      .quadrant_i(quadrant), .vector_i(vector),
      .oldest_column_o(oldest_column), .window_busy_i(coarse_read), .read_o(fine_read), .column_o(fine_column),
      .right_o(fine_right), .row_o(fine_row), .shared_i(shared),
      .ask_o(ask[ForMiss]), .granted_i(granted[ForMiss]), .request_o(miss_request),
      .write_i(write[ForMiss]), .write_word_i(write_word), .write_row_i(write_row[4:0]),
      .write_last_i(write_last), .write_data_i(write_data),
      .go_i(filter_room), .valid_o(strip), .strip_row_o(strip_row), .last_o(strip_last), .samples_o(strip_samples)
  );

  // The predictions are {chroma, luma}.
  wire        refined, both;
  wire [7:0]  steps;
  wire [16:0] satd, both_satd;
  wire [13:0] vector_cost;
  wire [1:0]  predicted, predicted_list, predicted_last;
  wire [10:0] predicted_place;
  wire [63:0] predicted_samples;

  fastme_mef u_mef (
      .clk_i(clk_i), .rst_ni(rst_ni), .two_lists_i(two_lists), .lambda_i(lambda), .finished_i(finished[2:0]),
      .write_i(write[ForCurrent]), .write_place_i(current_place), .write_right_i(write_word[0]),
      .write_row_i(write_row[3:0]), .write_data_i(write_data),
      .block_i(block), .partition_i(partition), .difference_i(difference),
      .room_o(filter_room), .strip_i(strip), .strip_row_i(strip_row), .strip_last_i(strip_last),
      .strip_samples_i(strip_samples),
      .refined_o(refined), .steps_o(steps), .satd_o(satd), .vector_cost_o(vector_cost),
      .both_o(both), .both_satd_o(both_satd),
      .predicted_o(predicted[0]), .list_o(predicted_list[0]), .place_o(predicted_place[5:0]),
      .last_o(predicted_last[0]), .samples_o(predicted_samples[31:0])
  );

  wire        chroma, chroma_last, chroma_list;
  wire [1:0]  chroma_partition, chroma_quadrant;
  wire [16:0] chroma_vector;
  wire [15:0] directions;

  fastme_results u_results (
      .clk_i(clk_i), .rst_ni(rst_ni), .two_lists_i(two_lists), .lambda_i(lambda),
      .block_i(block), .last_i(last_block), .hit_i(hit), .partition_i(partition), .quadrant_i(quadrant),
      .vector_i(vector), .sad_i(sad),
      .refined_i(refined), .steps_i(steps), .satd_i(satd), .vector_cost_i(vector_cost),
      .both_i(both), .both_satd_i(both_satd),
      .chroma_o(chroma), .chroma_ready_i(granted[ForChroma]), .chroma_last_o(chroma_last), .list_o(chroma_list),
      .partition_o(chroma_partition), .quadrant_o(chroma_quadrant), .vector_o(chroma_vector),
      .directions_o(directions),
      .m_axis_tdata(m_axis_tdata), .m_axis_tlast(m_axis_tlast), .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready)
  );

  fastme_chroma u_chroma (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start), .last_x_i(last_x[10:4]), .last_y_i(last_y[10:4]),
      .bottom_i(bottom), .valid_i(chroma), .last_i(chroma_last), .list_i(chroma_list),
      .partition_i(chroma_partition), .quadrant_i(chroma_quadrant), .vector_i(chroma_vector),
      .ask_o(ask[ForChroma]), .granted_i(granted[ForChroma]), .request_o(chroma_request),
      .write_i(write[ForChroma]), .write_word_i(write_word), .write_row_i(write_row[3:0]),
      .write_last_i(write_last), .write_data_i(write_data),
      .valid_o(predicted[1]), .list_o(predicted_list[1]), .place_o(predicted_place[10:6]),
      .last_o(predicted_last[1]), .samples_o(predicted_samples[63:32])
  );

  fastme_prediction u_prediction (
      .clk_i(clk_i), .rst_ni(rst_ni), .write_i(predicted), .list_i(predicted_list), .place_i(predicted_place),
      .last_i(predicted_last), .samples_i(predicted_samples), .directions_i(directions), .finished_o(finished),
      .m_axis_tdata(m_axis_pred_tdata), .m_axis_tlast(m_axis_pred_tlast), .m_axis_tvalid(m_axis_pred_tvalid),
      .m_axis_tready(m_axis_pred_tready)
  );

  wire [19:0] unused_in_part = {last_x[3:0], last_y[3:0], coarse_column, fine_column};

endmodule
