// SPDX-License-Identifier: MIT
//
// Asks for each macroblock of the current picture, and for the column of the reference at
// its place, so that a row of macroblocks reads each of its reference samples once.
// Nothing outside the picture is fetched: the rings repeat the edge when they are read.

`default_nettype none

module me_loader #(
    parameter integer Above = 24,  // rows of the reference beyond the macroblock's
    parameter integer Below = 24
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,            // of a frame
    input  wire [10:0] last_x_i,           // the picture's last sample
    input  wire [10:0] last_y_i,           // the picture's last row of samples
    input  wire        room_i,             // every ring can take another macroblock
    output wire [4:0]  requested_o,        // macroblocks since reset, modulo 32
    output reg  [4:0]  loaded_o,

    output wire        fetch_o,            // as frame_fetch takes it
    input  wire        fetch_ready_i,
    output wire [10:3] fetch_x_o,
    output wire [10:0] fetch_y_o,
    output wire        fetch_last_word_o,  // a row has two words, or one
    output wire [7:0]  fetch_first_row_o,  // signed, from the macroblock's top
    output wire [7:0]  fetch_last_row_o,
    output wire [1:0]  fetch_tag_o,        // {the picture's last column, reference}

    input  wire [63:0] word_i,             // as frame_fetch gives it
    input  wire        word_is_right_i,
    input  wire [1:0]  word_tag_i,
    input  wire        word_is_last_i,
    output wire [63:0] samples_o           // with the edge repeated past the picture's width
);

  // The bits of a tag.
  localparam integer IsReference  = 0;
  localparam integer InLastColumn = 1;

  wire       active;
  wire       last_column;
  wire [6:0] column;
  wire [6:0] row;
  reg        reference_q;  // the macroblock has been asked for, and its column is next
  reg        settled_q;    // room_i takes a clock to follow requested_o

  wire accepted = fetch_o && fetch_ready_i;

  me_raster u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i[10:4]),
      .last_y_i     (last_y_i[10:4]),
      .step_i       (accepted && reference_q),
      .active_o     (active),
      .column_o     (column),
      .row_o        (row),
      .count_o      (requested_o),
      .last_column_o(last_column)
  );

  // The rows that are wanted, cut to those that the picture has.
  wire [10:0] top          = {row, 4'd0};
  wire [10:0] to_bottom    = last_y_i - top;
  wire [7:0]  wanted_above = reference_q ? Above[7:0] : 8'd0;
  wire [7:0]  wanted_last  = reference_q ? Below[7:0] + 8'd15 : 8'd15;
  wire [7:0]  above        = top < {3'd0, wanted_above} ? top[7:0] : wanted_above;

  assign fetch_o           = active && (reference_q || (room_i && settled_q));
  assign fetch_x_o         = {column, 1'b0};
  assign fetch_y_o         = top - {3'd0, above};
  assign fetch_last_word_o = !last_column || last_x_i[3];
  assign fetch_first_row_o = -above;
  assign fetch_last_row_o  = to_bottom < {3'd0, wanted_last} ? to_bottom[7:0] : wanted_last;
  assign fetch_tag_o       = {last_column, reference_q};

  // The word that holds the picture's last sample is filled up with it.
  wire       at_edge     = word_tag_i[InLastColumn] && word_is_right_i == last_x_i[3];
  wire [7:0] past_edge   = at_edge ? 8'hfe << last_x_i[2:0] : 8'd0;
  wire [7:0] edge_sample = word_i[8*last_x_i[2:0]+:8];

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_sample
      assign samples_o[8*n+:8] = past_edge[n] ? edge_sample : word_i[8*n+:8];
    end
  endgenerate

  always @(posedge clk_i) begin
    settled_q <= !reference_q;
    if (!rst_ni) begin
      reference_q <= 1'b0;
      loaded_o    <= 5'd0;
    end else begin
      if (accepted) reference_q <= !reference_q;
      if (word_is_last_i && word_tag_i[IsReference]) loaded_o <= loaded_o + 5'd1;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (word_is_last_i && word_tag_i[IsReference] && loaded_o == requested_o)
        $error("a column comes that was not asked for");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
