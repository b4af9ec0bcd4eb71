// SPDX-License-Identifier: MIT
//
// Brings each chosen block to the filter, with its margin of three samples: from the coarse
// stage's window on a hit, and from memory on a miss.

`default_nettype none

module fastme_gather #(
    parameter integer Columns = 32,  // positions across
    parameter integer Rows    = 16,  // positions down
    parameter integer Reuse   = 1    // 0 fetches every window whole
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,          // of a frame
    input  wire [10:4] last_x_i,         // the picture's last column of macroblocks
    input  wire [10:4] last_y_i,         // and its last row

    input  wire        valid_i,          // from fastme_partition
    input  wire        last_i,           // of the macroblock
    input  wire        list_i,
    input  wire        hit_i,            // the block lies in the window
    input  wire [1:0]  partition_i,      // the macroblock's
    input  wire [1:0]  quadrant_i,       // {y, x} of the block's corner
    input  wire [10:0] vector_i,         // in whole samples, signed

    output wire [4:0]  oldest_column_o,  // of the window's ring
    input  wire        window_busy_i,    // the coarse stage reads it
    output wire        read_o,
    output wire [5:0]  column_o,         // {columns since reset, list}
    output wire        right_o,          // the column's right word
    output wire [5:0]  row_o,            // from the window's top
    input  wire [63:0] shared_i,         // two clocks later

    output wire        ask_o,            // to fastme_frontend
    input  wire        granted_i,
    output wire [30:0] request_o,
    input  wire        write_i,
    input  wire [1:0]  write_word_i,
    input  wire [4:0]  write_row_i,
    input  wire        write_last_i,     // of the rectangle
    input  wire [63:0] write_data_i,

    input  wire        go_i,             // as fastme_strips has them
    output wire        valid_o,
    output wire [4:0]  strip_row_o,
    output wire        last_o,
    output wire [79:0] samples_o
);

`include "fastme_codes.vh"

  localparam [1:0] StIdle    = 0;
  localparam [1:0] StReserve = 1;  // a slot in fastme_strips
  localparam [1:0] StAsk     = 2;  // a miss: memory
  localparam [1:0] StRead    = 3;  // a hit: the window, a word a clock

  // The window's reach from the macroblock's corner.
  localparam integer WordsLeft = Columns / 16;
  localparam integer Above     = Rows / 2;

  // With its margins, a side of 8 or of 16 samples ends at these.
  localparam [6:0] Margin   = 3;
  localparam [4:0] LastOf8  = 13;
  localparam [4:0] LastOf16 = 21;

  // The block in hand.
  wire        valid;
  wire        last;
  wire        list;
  wire        hit;
  wire [1:0]  partition;
  wire [1:0]  quadrant;
  wire [10:0] vector;
  wire [6:0]  column;
  wire [6:0]  row;

  wire       room;
  wire       unused_room;
  wire       unused_active;
  wire       unused_last_column;
  wire [4:0] unused_count;

  reg [1:0]  state_q;
  reg [1:0]  misses_q;     // asked for, and not yet whole
  reg [6:0]  left_q;       // signed: the margin's corner, from the macroblock's
  reg [6:0]  top_q;
  reg [12:3] x_q;          // the same in the picture
  reg [11:0] y_q;
  reg [1:0]  last_word_q;
  reg [1:0]  word_q;       // the word of a hit that is read next
  reg [4:0]  row_q;
  reg [5:0]  ring_word_q;  // the same in the window
  reg [5:0]  window_row_q;

  wire [5:0] vector_x = vector[VectorX+:6];
  wire [4:0] vector_y = vector[VectorY+:5];
  wire [4:0] last_row = partition[Short] ? LastOf8 : LastOf16;
  wire [4:0] reach    = {2'd0, left_q[2:0]} + (partition[Narrow] ? LastOf8 : LastOf16);
  wire       row_ends = word_q == last_word_q;
  wire       ends     = row_ends && row_q == last_row;
  wire       done     = granted_i || (read_o && ends);

  // The ring of current macroblocks keeps this from filling.
  ram_fifo #(
      .Width(3 + 2 + 2 + VectorBits),
      .Depth(64)
  ) u_blocks (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid_i),
      .ready_o(unused_room),
      .data_i ({last_i, list_i, hit_i, partition_i, quadrant_i, vector_i}),
      .valid_o(valid),
      .data_o ({last, list, hit, partition, quadrant, vector}),
      .ready_i(done)
  );

  fastme_raster #(
      .Span (Columns / 16 + 1),
      .Reuse(Reuse)
  ) u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i),
      .last_y_i     (last_y_i),
      .step_i       (done && last),
      .active_o     (unused_active),
      .column_o     (column),
      .row_o        (row),
      .count_o      (unused_count),
      .last_column_o(unused_last_column),
      .leftmost_o   (oldest_column_o)
  );

  // Both ways end at one port, so a hit waits for the misses before it.
  assign read_o   = state_q == StRead && misses_q == 2'd0 && !window_busy_i;
  assign column_o = {ring_word_q[5:1], list};
  assign right_o  = ring_word_q[0];
  assign row_o    = window_row_q;

  assign ask_o                         = state_q == StAsk;
  assign request_o[RequestX+:10]       = x_q;
  assign request_o[RequestY+:12]       = y_q;
  assign request_o[RequestLastWord+:2] = last_word_q;
  assign request_o[RequestLastRow+:6]  = {1'b0, last_row};
  assign request_o[RequestList]        = list;

  always @(posedge clk_i) begin
    left_q <= {vector_x[5], vector_x} + (quadrant[0] ? 7'd8 - Margin : -Margin);
    top_q  <= {{2{vector_y[4]}}, vector_y} + (quadrant[1] ? 7'd8 - Margin : -Margin);
    x_q    <= {2'd0, column, 1'b0} + {{6{left_q[6]}}, left_q[6:3]};
    y_q    <= {1'b0, row, 4'd0} + {{5{top_q[6]}}, top_q};
    if (state_q == StReserve) begin
      last_word_q  <= reach[4:3];
      word_q       <= 2'd0;
      row_q        <= 5'd0;
      ring_word_q  <= {oldest_column_o, 1'b0} + WordsLeft[5:0] + {{2{left_q[6]}}, left_q[6:3]};
      window_row_q <= top_q[5:0] + Above[5:0];
    end else if (read_o) begin
      word_q      <= row_ends ? 2'd0 : word_q + 2'd1;
      ring_word_q <= row_ends ? ring_word_q - {4'd0, word_q} : ring_word_q + 6'd1;
      if (row_ends) begin
        row_q        <= row_q + 5'd1;
        window_row_q <= window_row_q + 6'd1;
      end
    end

    if (!rst_ni) begin
      state_q  <= StIdle;
      misses_q <= 2'd0;
    end else begin
      case (state_q)
        StIdle:    if (valid && room) state_q <= StReserve;
        StReserve: state_q <= hit ? StRead : StAsk;
        default:   if (done) state_q <= StIdle;
      endcase
      misses_q <= misses_q + {1'b0, granted_i} - {1'b0, write_i && write_last_i};
    end
  end

  // A word from the window, and where it belongs in the block.
  wire       shared;
  wire       shared_last;
  wire [1:0] shared_word;
  wire [4:0] shared_row;

  delay_line #(
      .Width (1 + 2 + 5),
      .Clocks(2)
  ) u_place (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(read_o),
      .data_i ({ends, word_q, row_q}),
      .valid_o(shared),
      .data_o ({shared_last, shared_word, shared_row})
  );

  wire [2:0] unused_in_word = reach[2:0];
  wire [1:0] unused_strip;
  wire       unused_list;

  fastme_strips u_strips (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
      .room_o     (room),
      .reserve_i  (state_q == StReserve),
      .offset_i   (left_q[2:0]),
      .partition_i(partition),
      .tag_i      (list),
      .write_i    (shared || write_i),
      .word_i     (shared ? shared_word : write_word_i),
      .row_i      (shared ? shared_row : write_row_i),
      .last_i     (shared ? shared_last : write_last_i),
      .data_i     (shared ? shared_i : write_data_i),
      .go_i       (go_i),
      .valid_o    (valid_o),
      .strip_o    (unused_strip),
      .row_o      (strip_row_o),
      .last_o     (last_o),
      .tag_o      (unused_list),
      .bytes_o    (samples_o)
  );

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (valid_i && !unused_room) $error("the queue of blocks overflows");
      if (shared && write_i) $error("a word of a hit meets a word of a miss");
      if (write_i && misses_q == 2'd0) $error("a word comes for no miss");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
