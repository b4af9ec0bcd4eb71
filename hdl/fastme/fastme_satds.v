// The SATD of a block at Count positions: the sum over its 4x4 cells, a row a clock.
module fastme_satds #(
    parameter integer Count = 8
) (
    input  wire                clk_i,
    input  wire                rst_ni,
    input  wire                cell_ends_i,
    input  wire                first_cell_i,
    input  wire [31:0]         cur_i,
    input  wire [32*Count-1:0] predicted_i,
    output reg  [17*Count-1:0] sums_o        // from seven clocks after a cell's last row
);

  wire      add, restart;
  reg       sideways_q;
  reg [1:0] ended_q;

  always @(posedge clk_i) {sideways_q, ended_q} <= {rst_ni && (sideways_q ^ cell_ends_i), ended_q[0], cell_ends_i};

  delay_line #(.Width(1), .Clocks(6)) u_cell (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(cell_ends_i), .data_i(first_cell_i),
      .valid_o(add), .data_o(restart)
  );

  genvar n;
  generate
    for (n = 0; n < Count; n = n + 1) begin : g_unit
      wire [12:0] satd;

      satd_4x4 #(.Later(1)) u_satd (
          .clk_i(clk_i), .sideways_i(sideways_q), .fresh_i(ended_q[1]),
          .cur_i(cur_i), .predicted_i(predicted_i[32*n+:32]), .satd_o(satd)
      );

      always @(posedge clk_i) if (add) sums_o[17*n+:17] <= (restart ? 17'd0 : sums_o[17*n+:17]) + {4'd0, satd};
    end
  endgenerate

endmodule
