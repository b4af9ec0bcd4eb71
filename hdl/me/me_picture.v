// SPDX-License-Identifier: MIT
//
// The size of the picture in hand: whether a core can take it, and when it is done.

`default_nettype none

module me_picture (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [15:0] width_i,       // in samples
    input  wire [15:0] height_i,
    input  wire [15:0] stride_i,      // in bytes
    output wire        legal_o,
    output reg  [10:0] last_x_o,      // its last sample
    output reg  [10:0] last_y_o,      // and its last row
    input  wire        start_i,       // of a frame
    input  wire        macroblock_i,  // the last output of a macroblock has left
    output wire        done_o         // a pulse, after the last macroblock
);

  localparam [15:0] MaxWidth  = 1920;
  localparam [15:0] MaxHeight = 1088;

  wire       active;
  wire [6:0] unused_column;
  wire [6:0] unused_row;
  wire [4:0] unused_count;
  wire       unused_last_column;
  reg        active_q;

  assign legal_o = width_i != 0 && width_i <= MaxWidth &&
      height_i != 0 && height_i <= MaxHeight && stride_i >= width_i;
  assign done_o = active_q && !active;

  always @(posedge clk_i) begin
    last_x_o <= width_i[10:0] - 11'd1;
    last_y_o <= height_i[10:0] - 11'd1;
    active_q <= rst_ni && active;
  end

  me_raster u_results (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_o[10:4]),
      .last_y_i     (last_y_o[10:4]),
      .step_i       (macroblock_i),
      .active_o     (active),
      .column_o     (unused_column),
      .row_o        (unused_row),
      .count_o      (unused_count),
      .last_column_o(unused_last_column)
  );

endmodule

`default_nettype wire
