// Picks the better engine for each of the nine blocks, and keeps the best of a search. Then it
// gives them out one by one, while the next search runs.
module fastme_minima #(
    parameter integer Rows = 16
) (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         valid_i,
    input  wire         first_i,
    input  wire         last_i,
    input  wire [5:0]   x_i,        // of the upper engine
    input  wire [3:0]   y_i,
    input  wire [152:0] upper_i,
    input  wire [152:0] lower_i,

    output reg          valid_o,
    output reg  [3:0]   block_o,
    output wire [16:0]  cost_o,
    output wire [10:0]  vector_o    // {y, x}, from the top left
);

  localparam integer Below = Rows / 2;

  wire [251:0] best;
  reg  [251:0] leaving_q;
  reg  [9:0]   position_q;
  reg          valid_q, first_q;
  reg  [1:0]   ended_q;

  genvar n;
  generate
    for (n = 0; n < 9; n = n + 1) begin : g_block
      wire [16:0] cost;
      wire        lower;
      reg  [17:0] winner_q;

      lowest_cost #(.Count(2), .CostWidth(17), .TagWidth(1)) u_engine (
          .entries_i({lower_i[17*n+:17], 1'b1, upper_i[17*n+:17], 1'b0}), .cost_o(cost), .tag_o(lower)
      );

      always @(posedge clk_i) winner_q <= {cost, lower};

      sad_minimum #(.CostWidth(17), .PositionWidth(11)) u_minimum (
          .clk_i(clk_i), .valid_i(valid_q), .first_i(first_q),
          .cost_i(winner_q[17:1]), .position_i({winner_q[0], position_q}),
          .cost_o(best[28*n+11+:17]), .position_o(best[28*n+:11])
      );
    end
  endgenerate

  assign cost_o   = leaving_q[27:11];
  assign vector_o = {{1'b0, leaving_q[9:6]} + (leaving_q[10] ? Below[4:0] : 5'd0), leaving_q[5:0]};

  always @(posedge clk_i) begin
    {valid_q, first_q, position_q} <= {valid_i, first_i, y_i, x_i};
    leaving_q <= ended_q[1] ? best : {best[251:224], leaving_q[251:28]};
    block_o   <= valid_o ? block_o + 4'd1 : 4'd0;
    ended_q   <= rst_ni ? {ended_q[0], valid_i && last_i} : 2'd0;
    valid_o   <= rst_ni && (ended_q[1] || (valid_o && block_o != 4'd8));
  end

endmodule
