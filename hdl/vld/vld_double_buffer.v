// SPDX-License-Identifier: MIT
//
// Two blocks of coefficients: one fills while the other leaves, a row of four a record.
// A bit for each coefficient says whether it was written, so no page is ever cleared and
// rows of zeros take no clock.

`default_nettype none

module vld_double_buffer (
    input  wire        clk_i,
    input  wire        rst_ni,
    output wire        free_o,      // a page can be filled
    input  wire        write_i,     // only while free_o
    input  wire        last_i,      // of its block
    input  wire [6:0]  label_i,     // {kind, number}
    input  wire [3:0]  position_i,  // in raster order
    input  wire [12:0] level_i,
    output wire        empty_o,     // no whole block is held
    output wire [63:0] record_o,
    output wire        valid_o,
    input  wire        ready_i
);

  reg [6:0]  labels_q[0:1];
  reg [31:0] written_q;  // by {page, position}
  reg [1:0]  full_q;     // by page
  reg        filling_q;  // a page
  reg        leaving_q;  // a page

  wire [15:0] written = written_q[16*leaving_q+:16];
  wire [3:0]  rows    = {|written[15:12], |written[11:8], |written[7:4], |written[3:0]};
  wire [1:0]  row     = rows[0] ? 2'd0 : rows[1] ? 2'd1 : rows[2] ? 2'd2 : 2'd3;
  wire        last    = rows == 4'd1 << row;
  wire        leaves  = valid_o && ready_i;
  wire        filled  = write_i && last_i;
  wire        emptied = leaves && last;

  assign free_o          = !full_q[filling_q];
  assign empty_o         = full_q == 2'b00;
  assign valid_o         = full_q[leaving_q];
  assign record_o[63:52] = {1'b1, labels_q[leaving_q], 1'b0, last, row};

  genvar column;
  generate
    for (column = 0; column < 4; column = column + 1) begin : g_column
      reg [12:0] levels_q[0:7];
      always @(posedge clk_i)
        if (write_i && position_i[1:0] == column) levels_q[{filling_q, position_i[3:2]}] <= level_i;
      assign record_o[13*column+:13] = written[4*row+column] ? levels_q[{leaving_q, row}] : 13'd0;
    end
  endgenerate

  wire [31:0] coming = write_i ? 32'd1 << {filling_q, position_i} : 32'd0;
  wire [31:0] going  = leaves ? 32'hf << {leaving_q, row, 2'd0} : 32'd0;

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      written_q <= 32'd0;
      full_q    <= 2'd0;
      filling_q <= 1'b0;
      leaving_q <= 1'b0;
    end else begin
      written_q <= (written_q | coming) & ~going;
      full_q    <= (full_q | {1'b0, filled} << filling_q) & ~({1'b0, emptied} << leaving_q);
      filling_q <= filling_q ^ filled;
      leaving_q <= leaving_q ^ emptied;
    end
    if (write_i) labels_q[filling_q] <= label_i;
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (write_i && !free_o) $error("a write into a full page");
      if (write_i && written_q[{filling_q, position_i}]) $error("a coefficient is written twice");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
