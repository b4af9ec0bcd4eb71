// SPDX-License-Identifier: MIT
//
// The forward transform: rows of the residual in, columns of coefficients out.
//
// A DC value is at most 4,080 in size, so 15 bits hold a transformed row, and 17 a coefficient.

`default_nettype none

module transform_forward (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [59:0] values_i,
    input  wire [3:0]  line_i,
    input  wire [30:0] tag_i,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [67:0] values_o,
    output wire [3:0]  line_o,
    output wire [30:0] tag_o
);

  wire        row_valid;
  wire        row_ready;
  wire [59:0] row;
  wire [63:0] wide_row;
  wire [3:0]  row_line;
  wire [30:0] row_tag;
  wire        column_valid;
  wire        column_ready;
  wire [63:0] column;
  wire [67:0] wide_column;
  wire [3:0]  column_line;
  wire [30:0] column_tag;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_value
      assign wide_row[16*n+:16]    = {row[15*n+14], row[15*n+:15]};
      assign wide_column[17*n+:17] = {column[16*n+15], column[16*n+:16]};
    end
  endgenerate

  transform_forward_pass #(
      .Width(15)
  ) u_rows (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (valid_i),
      .ready_o (ready_o),
      .values_i(values_i),
      .line_i  (line_i),
      .tag_i   (tag_i),
      .valid_o (row_valid),
      .ready_i (row_ready),
      .values_o(row),
      .line_o  (row_line),
      .tag_o   (row_tag)
  );

  transform_transposer #(
      .TagWidth(31)
  ) u_transposer (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (row_valid),
      .ready_o (row_ready),
      .values_i(wide_row),
      .line_i  (row_line),
      .tag_i   (row_tag),
      .valid_o (column_valid),
      .ready_i (column_ready),
      .values_o(column),
      .line_o  (column_line),
      .tag_o   (column_tag)
  );

  transform_forward_pass #(
      .Width(17)
  ) u_columns (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (column_valid),
      .ready_o (column_ready),
      .values_i(wide_column),
      .line_i  (column_line),
      .tag_i   (column_tag),
      .valid_o (valid_o),
      .ready_i (ready_i),
      .values_o(values_o),
      .line_o  (line_o),
      .tag_o   (tag_o)
  );

endmodule

`default_nettype wire
