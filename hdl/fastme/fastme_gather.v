// Brings each chosen block to the filter, with its margin of three samples: from the coarse
// stage's window on a hit, and from memory on a miss.
module fastme_gather #(
    parameter integer Columns = 32,
    parameter integer Rows    = 16,
    parameter integer Reuse   = 1
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,
    input  wire [10:4] last_x_i,
    input  wire [10:4] last_y_i,

    input  wire        valid_i,          // from fastme_partition
    input  wire        last_i,
    input  wire        list_i,
    input  wire        hit_i,
    input  wire [1:0]  partition_i,
    input  wire [1:0]  quadrant_i,
    input  wire [10:0] vector_i,

    output wire [4:0]  oldest_column_o,  // of the window's ring
    input  wire        window_busy_i,
    output wire        read_o,
    output wire [5:0]  column_o,         // {columns since reset, list}
    output wire        right_o,
    output wire [5:0]  row_o,
    input  wire [63:0] shared_i,         // two clocks later

    output wire        ask_o,            // to fastme_frontend
    input  wire        granted_i,
    output wire [30:0] request_o,
    input  wire        write_i,
    input  wire [1:0]  write_word_i,
    input  wire [4:0]  write_row_i,
    input  wire        write_last_i,
    input  wire [63:0] write_data_i,

    input  wire        go_i,             // as fastme_strips has them
    output wire        valid_o,
    output wire [4:0]  strip_row_o,
    output wire        last_o,
    output wire [79:0] samples_o
);

`include "fastme_codes.vh"
  localparam [1:0] StIdle = 0, StReserve = 1, StAsk = 2, StRead = 3;
  localparam integer WordsLeft = Columns / 16, Above = Rows / 2;

  wire        valid, last, list, hit, room;
  wire [1:0]  partition, quadrant;
  wire [10:0] vector;
  wire [6:0]  column, row;
  wire [10:0] unused;

  reg [1:0]  state_q, last_word_q, word_q, misses_q;
  reg [4:0]  row_q;
  reg [6:0]  left_q, top_q;  // signed, from the macroblock's corner
  reg [12:3] x_q;
  reg [11:0] y_q;
  reg [5:0]  ring_word_q, window_row_q;

  wire [4:0] last_row = partition[Short] ? 5'd13 : 5'd21;
  wire [4:0] reach    = {2'd0, left_q[2:0]} + (partition[Narrow] ? 5'd13 : 5'd21);
  wire       row_ends = word_q == last_word_q;
  wire       ends     = row_ends && row_q == last_row;
  wire       done     = granted_i || (read_o && ends);

  // The ring of current macroblocks keeps this from filling.
  ram_fifo #(.Width(18), .Depth(64)) u_blocks (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(valid_i), .ready_o(unused[0]),
      .data_i({last_i, list_i, hit_i, partition_i, quadrant_i, vector_i}),
      .valid_o(valid), .data_o({last, list, hit, partition, quadrant, vector}), .ready_i(done)
  );

  fastme_raster #(.Span(Columns / 16 + 1), .Reuse(Reuse)) u_raster (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start_i), .last_x_i(last_x_i), .last_y_i(last_y_i),
      .step_i(done && last), .active_o(unused[1]), .column_o(column), .row_o(row), .count_o(unused[6:2]),
      .last_column_o(unused[7]), .leftmost_o(oldest_column_o)
  );

  // Both ways end at one port, so a hit waits for the misses before it.
  assign read_o    = state_q == StRead && misses_q == 2'd0 && !window_busy_i;
  assign ask_o     = state_q == StAsk;
  assign request_o = {list, 1'b0, last_row, last_word_q, y_q, x_q};
  assign {column_o, right_o, row_o} = {ring_word_q[5:1], list, ring_word_q[0], window_row_q};

  always @(posedge clk_i) begin
    left_q <= {vector[5], vector[5:0]} + (quadrant[0] ? 7'd5 : -7'd3);
    top_q  <= {{2{vector[10]}}, vector[10:6]} + (quadrant[1] ? 7'd5 : -7'd3);
    x_q    <= {2'd0, column, 1'b0} + {{6{left_q[6]}}, left_q[6:3]};
    y_q    <= {1'b0, row, 4'd0} + {{5{top_q[6]}}, top_q};
    if (state_q == StReserve) begin
      {last_word_q, word_q, row_q} <= {reach[4:3], 7'd0};
      ring_word_q  <= {oldest_column_o, 1'b0} + WordsLeft[5:0] + {{2{left_q[6]}}, left_q[6:3]};
      window_row_q <= top_q[5:0] + Above[5:0];
    end else if (read_o) begin
      word_q      <= row_ends ? 2'd0 : word_q + 2'd1;
      ring_word_q <= row_ends ? ring_word_q - {4'd0, word_q} : ring_word_q + 6'd1;
      if (row_ends) {row_q, window_row_q} <= {row_q + 5'd1, window_row_q + 6'd1};
    end

    if (!rst_ni) begin
      {state_q, misses_q} <= {StIdle, 2'd0};
    end else begin
      case (state_q)
        StIdle:    if (valid && room) state_q <= StReserve;
        StReserve: state_q <= hit ? StRead : StAsk;
        default:   if (done) state_q <= StIdle;
      endcase
      misses_q <= misses_q + {1'b0, granted_i} - {1'b0, write_i && write_last_i};
    end
  end

  wire       shared;
  wire [7:0] shared_place;

  delay_line #(.Width(8), .Clocks(2)) u_place (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(read_o), .data_i({ends, word_q, row_q}),
      .valid_o(shared), .data_o(shared_place)
  );

  wire [7:0] place = shared ? shared_place : {write_last_i, write_word_i, write_row_i};
  wire [2:0] unused_in_word = reach[2:0];

  fastme_strips u_strips (
      .clk_i(clk_i), .rst_ni(rst_ni),
      .room_o(room), .reserve_i(state_q == StReserve), .offset_i(left_q[2:0]), .partition_i(partition),
      .tag_i(list),
      .write_i(shared || write_i), .word_i(place[6:5]), .row_i(place[4:0]), .last_i(place[7]),
      .data_i(shared ? shared_i : write_data_i),
      .go_i(go_i), .valid_o(valid_o), .strip_o(unused[9:8]), .row_o(strip_row_o), .last_o(last_o),
      .tag_o(unused[10]), .bytes_o(samples_o)
  );

endmodule
