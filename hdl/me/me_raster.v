// SPDX-License-Identifier: MIT
//
// Walks the macroblocks of a frame. Each stage of the pipeline has one, at its own place.

`default_nettype none

module me_raster (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,   // of a frame
    input  wire [10:4] last_x_i,  // the picture's last column of macroblocks
    input  wire [10:4] last_y_i,  // and its last row
    input  wire        step_i,    // on to the next macroblock
    output reg         active_o,  // from the start until the last step
    output reg  [6:0]  column_o,
    output reg  [6:0]  row_o,
    output reg  [4:0]  count_o,   // steps since reset, modulo 32: the place in a ring
    output wire        last_column_o
);

  wire last_row = row_o == last_y_i;

  assign last_column_o = column_o == last_x_i;

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      active_o <= 1'b0;
      column_o <= 7'd0;
      row_o    <= 7'd0;
      count_o  <= 5'd0;
    end else if (step_i) begin
      active_o <= !(last_column_o && last_row);
      column_o <= last_column_o ? 7'd0 : column_o + 7'd1;
      count_o  <= count_o + 5'd1;
      if (last_column_o) row_o <= last_row ? 7'd0 : row_o + 7'd1;
    end else if (start_i) begin
      active_o <= 1'b1;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (step_i && !active_o) $error("a step outside a frame");
      if (start_i && active_o) $error("a frame starts before the last one has ended");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
