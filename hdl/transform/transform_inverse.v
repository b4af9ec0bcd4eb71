// SPDX-License-Identifier: MIT
//
// The inverse transform (H.264 clauses 8.5.12.2 and 8.5.13): rows of scaled coefficients in,
// columns of the residual out, before its last shift.

`default_nettype none

module transform_inverse (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [64:0] values_i,  // {one of them is too large, four of 16 bits}
    input  wire [3:0]  line_i,
    input  wire [11:0] tag_i,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [64:0] values_o,  // {a value of the block so far was too large, likewise}
    output wire [3:0]  line_o,
    output wire [11:0] tag_o
);

  wire        row_valid;
  wire        row_ready;
  wire [64:0] row;
  wire [3:0]  row_line;
  wire [11:0] row_tag;
  wire        read_valid;
  wire        read_ready;
  wire [64:0] read;
  wire [3:0]  read_line;
  wire [11:0] read_tag;
  reg         column_valid;
  wire        column_ready;
  reg  [64:0] column;
  reg  [3:0]  column_line;
  reg  [11:0] column_tag;

  transform_inverse_pass u_rows (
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
      .TagWidth(13)
  ) u_transposer (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (row_valid),
      .ready_o (row_ready),
      .values_i(row[63:0]),
      .line_i  (row_line),
      .tag_i   ({row[64], row_tag}),
      .valid_o (read_valid),
      .ready_i (read_ready),
      .values_o(read[63:0]),
      .line_o  (read_line),
      .tag_o   ({read[64], read_tag})
  );

  // The RAMs and a row of adders would not fit into one clock.
  assign read_ready = !column_valid || column_ready;

  always @(posedge clk_i) begin
    if (read_ready) begin
      column_valid <= read_valid;
      column       <= read;
      column_line  <= read_line;
      column_tag   <= read_tag;
    end
    if (!rst_ni) column_valid <= 1'b0;
  end

  transform_inverse_pass u_columns (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (column_valid),
      .ready_o (column_ready),
      .values_i(column),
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
