// SPDX-License-Identifier: MIT
//
// The inverse Hadamard transform of a group's DC levels (H.264 clauses 8.5.10 and 8.5.11.1).
// Rows are transformed as they come, and a cell's value is found when it is asked for.
// Chroma's four levels lie at the top left, and their results in the corners.

`default_nettype none

module transform_dc (
    input  wire        clk_i,
    input  wire        write_i,
    input  wire [1:0]  row_i,
    input  wire [63:0] levels_i,
    input  wire [4:0]  number_i,  // of a cell
    output wire [19:0] dc_o
);

  reg [71:0] rows_q[0:3];

  wire [1:0] x = number_i[4] ? {2{number_i[0]}} : {number_i[2], number_i[0]};
  wire [1:0] y = number_i[4] ? {2{number_i[1]}} : {number_i[3], number_i[1]};

  wire [17:0] level[0:3];
  wire [19:0] column[0:3];

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_value
      wire [17:0] stored = rows_q[n][18*x+:18];

      assign level[n]  = {{2{levels_i[16*n+15]}}, levels_i[16*n+:16]};
      assign column[n] = {{2{stored[17]}}, stored};
    end
  endgenerate

  wire [17:0] left_sum   = level[0] + level[1];
  wire [17:0] right_sum  = level[2] + level[3];
  wire [17:0] left_step  = level[0] - level[1];
  wire [17:0] right_step = level[2] - level[3];

  always @(posedge clk_i) begin
    if (write_i) begin
      rows_q[row_i] <= {
        left_step + right_step, left_step - right_step, left_sum - right_sum, left_sum + right_sum
      };
    end
  end

  wire [19:0] upper = y[1] ? column[0] - column[1] : column[0] + column[1];
  wire [19:0] lower = y[1] ? column[2] - column[3] : column[2] + column[3];

  assign dc_o = y[0] != y[1] ? upper - lower : upper + lower;

endmodule

`default_nettype wire
