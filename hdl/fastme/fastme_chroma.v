// SPDX-License-Identifier: MIT
//
// Fetches and interpolates the chroma of each block (H.264 clauses 8.4.1.4 and 8.4.2.2.2), two
// pairs of Cb and Cr a clock. A row or a column that has no weight is not fetched.

`default_nettype none

module fastme_chroma (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,       // of a frame
    input  wire [10:4] last_x_i,      // the picture's last column of macroblocks
    input  wire [10:4] last_y_i,      // and its last row
    input  wire [2:0]  bottom_i,      // which of {list 1, list 0, current} are bottom fields

    input  wire        valid_i,       // from fastme_results; held until granted_i
    input  wire        last_i,        // of the macroblock
    input  wire        list_i,        // of the reference
    input  wire [1:0]  partition_i,   // the macroblock's
    input  wire [1:0]  quadrant_i,    // {y, x} of the block's corner
    input  wire [16:0] vector_i,      // refined

    output wire        ask_o,         // to fastme_frontend
    input  wire        granted_i,
    output wire [30:0] request_o,
    input  wire        write_i,
    input  wire [1:0]  write_word_i,
    input  wire [3:0]  write_row_i,
    input  wire        write_last_i,  // of the rectangle
    input  wire [63:0] write_data_i,

    output wire        valid_o,       // four samples of the prediction
    output wire        list_o,
    output wire [4:0]  place_o,       // {y, x / 2}
    output wire        last_o,        // of the macroblock
    output reg  [31:0] samples_o
);

`include "fastme_codes.vh"

  localparam [1:0] StIdle   = 0;
  localparam [1:0] StLocate = 1;
  localparam [1:0] StAsk    = 2;

  wire [6:0] column;
  wire [6:0] row;
  wire       room;
  wire       unused_active;
  wire       unused_last_column;
  wire [4:0] unused_count;

  me_raster u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i),
      .last_y_i     (last_y_i),
      .step_i       (granted_i && last_i),
      .active_o     (unused_active),
      .column_o     (column),
      .row_o        (row),
      .count_o      (unused_count),
      .last_column_o(unused_last_column)
  );

  reg [1:0]  state_q;
  reg [8:0]  across_q;  // the vector, signed, in eighths of a chroma sample
  reg [7:0]  down_q;
  reg [12:3] x_q;       // the rectangle to fetch, in words
  reg [11:0] y_q;
  reg [1:0]  last_word_q;
  reg [3:0]  last_row_q;

  // The chroma of a bottom field lies a quarter of a row lower than that of a top field.
  wire       current_is_bottom = bottom_i[0];
  wire       reference_is_bottom = list_i ? bottom_i[2] : bottom_i[1];
  wire [7:0] parity_offset = {6'd0, current_is_bottom, 1'b0} - {6'd0, reference_is_bottom, 1'b0};

  // A word holds four pairs. A block is 8 or 4 pairs wide, and a fraction needs one more.
  wire [2:0] x_fraction = across_q[2:0];
  wire [2:0] y_fraction = down_q[2:0];
  wire [1:0] first_pair = across_q[4:3];

  wire [3:0] last_pair =
      {2'd0, first_pair} + {1'b0, !partition_i[Narrow], 2'd3} + {3'd0, |x_fraction};
  wire [1:0] unused_in_word = last_pair[1:0];

  assign ask_o                         = state_q == StAsk;
  assign request_o[RequestX+:10]       = x_q;
  assign request_o[RequestY+:12]       = y_q;
  assign request_o[RequestLastWord+:2] = last_word_q;
  assign request_o[RequestLastRow+:6]  = {2'd0, last_row_q};
  assign request_o[RequestList]        = list_i;

  always @(posedge clk_i) begin
    across_q    <= vector_i[RefinedX+:9];
    down_q      <= vector_i[RefinedY+:8] + parity_offset;
    x_q         <= {2'd0, column, quadrant_i[0]} + {{6{across_q[8]}}, across_q[8:5]};
    y_q         <= {2'd0, row, quadrant_i[1], 2'd0} + {{7{down_q[7]}}, down_q[7:3]};
    last_word_q <= last_pair[3:2];
    last_row_q  <= {1'b0, !partition_i[Short], 2'd3} + {3'd0, |y_fraction};
    case (state_q)
      StIdle:   if (valid_i && room) state_q <= StLocate;
      StLocate: state_q <= StAsk;
      default:  if (granted_i) state_q <= StIdle;
    endcase
    if (!rst_ni) state_q <= StIdle;
  end

  // The fetched block, in strips of three pairs.
  wire        valid;
  wire        block_ends;
  wire        last;
  wire        list;
  wire [1:0]  strip;
  wire [1:0]  quadrant;
  wire [2:0]  x_weight;
  wire [2:0]  y_weight;
  wire [3:0]  strip_row;
  wire [47:0] bytes;
  reg  [2:0]  y_weight_q;

  fastme_strips #(
      .Slots   (4),
      .Words   (3),
      .Height  (8),
      .Extra   (1),
      .Bytes   (6),
      .TagWidth(10)
  ) u_strips (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
      .room_o     (room),
      .reserve_i  (state_q == StLocate),
      .offset_i   ({first_pair, 1'b0}),
      .partition_i(partition_i),
      .tag_i      ({last_i, list_i, quadrant_i, y_fraction, x_fraction}),
      .write_i    (write_i),
      .word_i     (write_word_i),
      .row_i      (write_row_i),
      .last_i     (write_last_i),
      .data_i     (write_data_i),
      .go_i       (1'b1),
      .valid_o    (valid),
      .strip_o    (strip),
      .row_o      (strip_row),
      .last_o     (block_ends),
      .tag_o      ({last, list, quadrant, y_weight, x_weight}),
      .bytes_o    (bytes)
  );

  // A row of the prediction takes two of the reference, so it is due with the lower one.
  wire [2:0] row_above = strip_row[2:0] - 3'd1;
  wire [4:0] place     = {row_above | {quadrant[1], 2'd0}, strip | {quadrant[0], 1'b0}};

  delay_line #(
      .Width (1 + 1 + 5),
      .Clocks(2)
  ) u_place (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid && strip_row != 4'd0),
      .data_i ({last && block_ends, list, place}),
      .valid_o(valid_o),
      .data_o ({last_o, list_o, place_o})
  );

  always @(posedge clk_i) y_weight_q <= y_weight;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_sample
      wire [10:0] across;
      wire [7:0]  sample;
      wire [5:0]  unused_fraction;
      reg  [10:0] above_q;
      reg  [10:0] below_q;

      // Four in each row make the 32 that rounds the whole.
      fastme_blend #(
          .Width   (8),
          .Rounding(4)
      ) u_across (
          .a_i     (bytes[8*n+:8]),
          .b_i     (bytes[8*n+16+:8]),
          .weight_i(x_weight),
          .sum_o   (across)
      );

      fastme_blend #(.Width(11)) u_down (
          .a_i     (above_q),
          .b_i     (below_q),
          .weight_i(y_weight_q),
          .sum_o   ({sample, unused_fraction})
      );

      always @(posedge clk_i) begin
        above_q           <= below_q;
        below_q           <= across;
        samples_o[8*n+:8] <= sample;
      end
    end
  endgenerate

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (granted_i && !ask_o) $error("a grant that was not asked for");
      if (state_q != StIdle && !valid_i) $error("a block is withdrawn before its grant");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
