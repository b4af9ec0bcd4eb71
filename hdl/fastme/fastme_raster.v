// SPDX-License-Identifier: MIT
//
// Walks the macroblocks, and with them the window round its ring of columns.

`default_nettype none

module fastme_raster #(
    parameter integer Span  = 3,  // columns of a window
    parameter integer Reuse = 1   // 0 fetches every window whole
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,    // of a frame
    input  wire [10:4] last_x_i,   // the picture's last column of macroblocks
    input  wire [10:4] last_y_i,   // and its last row
    input  wire        step_i,     // from here to last_column_o: see me_raster
    output wire        active_o,
    output wire [6:0]  column_o,
    output wire [6:0]  row_o,
    output wire [4:0]  count_o,
    output wire        last_column_o,
    output reg  [4:0]  leftmost_o  // columns since reset before this window's, modulo 32
);

  me_raster u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i),
      .last_y_i     (last_y_i),
      .step_i       (step_i),
      .active_o     (active_o),
      .column_o     (column_o),
      .row_o        (row_o),
      .count_o      (count_o),
      .last_column_o(last_column_o)
  );

  // Within a row the window moves on by one column. Otherwise all of it is new.
  always @(posedge clk_i) begin
    if (!rst_ni) leftmost_o <= 5'd0;
    else if (step_i) leftmost_o <= leftmost_o + (last_column_o || Reuse == 0 ? Span[4:0] : 5'd1);
  end

endmodule

`default_nettype wire
