// SPDX-License-Identifier: MIT
//
// The SATD of a block at Count positions: the sum over its 4x4 cells, a row a clock.

`default_nettype none

module fastme_satds #(
    parameter integer Count = 8
) (
    input  wire                clk_i,
    input  wire                rst_ni,
    input  wire                cell_ends_i,   // this row is a cell's last
    input  wire                first_cell_i,  // that cell is the block's first
    input  wire [31:0]         cur_i,         // a row of four samples
    input  wire [32*Count-1:0] predicted_i,   // the same row at each position
    output reg  [17*Count-1:0] sums_o         // from seven clocks after a cell's last row
);

`include "fastme_codes.vh"

  reg       sideways_q;
  reg [1:0] ended_q;  // cell_ends_i, one and two clocks ago

  always @(posedge clk_i) begin
    sideways_q <= rst_ni && (sideways_q ^ cell_ends_i);
    ended_q    <= {ended_q[0], cell_ends_i};
  end

  wire add;  // a cell's SATDs are there
  wire restart;

  delay_line #(
      .Width (1),
      .Clocks(6)
  ) u_cell (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(cell_ends_i),
      .data_i (first_cell_i),
      .valid_o(add),
      .data_o (restart)
  );

  genvar n;
  generate
    for (n = 0; n < Count; n = n + 1) begin : g_unit
      wire [12:0] satd;

      satd_4x4 #(.Later(1)) u_satd (
          .clk_i      (clk_i),
          .sideways_i (sideways_q),
          .fresh_i    (ended_q[1]),
          .cur_i      (cur_i),
          .predicted_i(predicted_i[32*n+:32]),
          .satd_o     (satd)
      );

      wire [16:0] so_far = restart ? 17'd0 : sums_o[CostBits*n+:CostBits];

      always @(posedge clk_i) if (add) sums_o[CostBits*n+:CostBits] <= so_far + {4'd0, satd};
    end
  endgenerate

endmodule

`default_nettype wire
