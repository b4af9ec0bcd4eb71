// SPDX-License-Identifier: MIT
//
// Picks the better engine for each of the nine blocks, and keeps the best of a search. Then it
// gives them out one by one, while the next search runs.

`default_nettype none

module fastme_minima #(
    parameter integer Rows = 16  // positions down
) (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         valid_i,  // a candidate of each engine
    input  wire         first_i,  // of a search
    input  wire         last_i,
    input  wire [5:0]   x_i,      // of the upper engine
    input  wire [3:0]   y_i,
    input  wire [152:0] upper_i,  // the costs of its nine blocks, the first lowest
    input  wire [152:0] lower_i,

    output reg          valid_o,  // for nine clocks
    output reg  [3:0]   block_o,
    output wire [16:0]  cost_o,
    output wire [10:0]  vector_o  // {y, x}, from the top left
);

`include "fastme_codes.vh"

  localparam integer Below = Rows / 2;  // from the upper engine to the lower

  // A block's minimum. The engine stands above y, so of equal costs the topmost wins.
  localparam integer MinimumX     = 0;   // 6 bits
  localparam integer MinimumY     = 6;   // 4 bits, of the upper engine
  localparam integer MinimumLower = 10;  // the lower engine found it
  localparam integer MinimumCost  = 11;
  localparam integer MinimumBits  = MinimumCost + CostBits;

  wire [9*MinimumBits-1:0] best;
  reg  [9*MinimumBits-1:0] leaving_q;  // shifts down, a block a clock
  reg  [9:0]               position_q;
  reg                      valid_q;
  reg                      first_q;
  reg  [1:0]               ended_q;    // the minima are final two clocks after the last candidate

  genvar n;
  generate
    for (n = 0; n < 9; n = n + 1) begin : g_block
      wire [16:0] cost;
      wire        lower;
      reg  [17:0] winner_q;  // {cost, lower}

      lowest_cost #(
          .Count    (2),
          .CostWidth(CostBits),
          .TagWidth (1)
      ) u_engine (
          .entries_i({lower_i[CostBits*n+:CostBits], 1'b1, upper_i[CostBits*n+:CostBits], 1'b0}),
          .cost_o   (cost),
          .tag_o    (lower)
      );

      always @(posedge clk_i) winner_q <= {cost, lower};

      sad_minimum #(
          .CostWidth    (CostBits),
          .PositionWidth(MinimumCost)
      ) u_minimum (
          .clk_i     (clk_i),
          .valid_i   (valid_q),
          .first_i   (first_q),
          .cost_i    (winner_q[17:1]),
          .position_i({winner_q[0], position_q}),
          .cost_o    (best[MinimumBits*n+MinimumCost+:CostBits]),
          .position_o(best[MinimumBits*n+:MinimumCost])
      );
    end
  endgenerate

  wire [4:0] y = {1'b0, leaving_q[MinimumY+:4]} + (leaving_q[MinimumLower] ? Below[4:0] : 5'd0);

  assign cost_o   = leaving_q[MinimumCost+:CostBits];
  assign vector_o = {y, leaving_q[MinimumX+:6]};

  always @(posedge clk_i) begin
    valid_q    <= valid_i;
    first_q    <= first_i;
    position_q <= {y_i, x_i};
    ended_q    <= rst_ni ? {ended_q[0], valid_i && last_i} : 2'd0;

    if (ended_q[1]) leaving_q <= best;
    else leaving_q <= {best[8*MinimumBits+:MinimumBits], leaving_q[MinimumBits+:8*MinimumBits]};
    block_o <= valid_o ? block_o + 4'd1 : 4'd0;
    valid_o <= rst_ni && (ended_q[1] || (valid_o && block_o != LastBlock));
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (ended_q[1] && valid_o) $error("a search ends while the last one's minima are leaving");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
