// SPDX-License-Identifier: MIT
//
// Picks the step of a block. It weighs the centre and then its eight neighbours in raster order,
// one a clock, so that one pair of vector costs serves all nine. Of equal costs the first wins.
// Blocks end at least 19 clocks apart.

`default_nettype none

module fastme_choice (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire [7:0]   lambda_i,   // the cost of a bit
    input  wire         ends_i,     // the block's last read, in a pass that picks a step
    input  wire         quarter_i,  // that pass is the quarter step's
    input  wire [16:0]  block_i,    // {half step, difference}
    input  wire [152:0] satds_i,    // twelve clocks later, the centre lowest

    output reg          valid_o,    // a step is picked
    output reg          quarter_o,
    output wire [20:0]  block_o,    // {quarter step, half step, difference}
    output reg  [16:0]  satd_o,     // of the winner
    output reg  [13:0]  vector_cost_o
);

`include "fastme_codes.vh"

  localparam [3:0] FirstNeighbour = {StepUp, StepUp};
  localparam [3:0] LeftNeighbour  = {StepLevel, StepUp};
  localparam [3:0] LastStep       = {StepDown, StepDown};

  // Taps of ended_q. The vector costs take two clocks, so they start that much before the SATDs.
  localparam integer CostsStart  = 9;
  localparam integer SatdsArrive = 11;

  reg [11:0] ended_q;    // a one runs through it
  reg [17:0] waiting_q;  // {quarter_i, block_i}, until the costs start
  reg [16:0] block_q;
  reg        busy_q;
  reg [3:0]  step_q;     // the one being tried

  wire row_ends = step_q[StepX+1];  // the step is to the right

  always @(posedge clk_i) begin
    ended_q <= rst_ni ? {ended_q[10:0], ends_i} : 12'd0;
    busy_q  <= rst_ni && (ended_q[CostsStart] || (busy_q && step_q != LastStep));
    if (ends_i) waiting_q <= {quarter_i, block_i};
    if (ended_q[CostsStart]) begin
      quarter_o <= waiting_q[17];
      block_q   <= waiting_q[16:0];
    end

    // Adding two leaps to the next row, or over the centre.
    if (!busy_q) step_q <= NoStep;
    else if (step_q == NoStep) step_q <= FirstNeighbour;
    else step_q <= step_q + (row_ends || step_q == LeftNeighbour ? 4'd2 : 4'd1);
  end

  // Clock 1: the vector. The two steps make -3 to 3 quarter samples, here counted from 0.
  wire [3:0] half_step    = quarter_o ? block_q[BlockSteps+HalfStep+:4] : step_q;
  wire [3:0] quarter_step = quarter_o ? step_q : NoStep;
  wire [2:0] x_steps      = {half_step[StepX+:2], 1'b0} + {1'b0, quarter_step[StepX+:2]};
  wire [2:0] y_steps      = {half_step[StepY+:2], 1'b0} + {1'b0, quarter_step[StepY+:2]};

  reg [8:0] x_q;  // signed, in quarter samples from the predictor
  reg [7:0] y_q;

  always @(posedge clk_i) begin
    x_q <= {block_q[DifferenceX+:7], 2'd0} + {6'd0, x_steps} - 9'd3;
    y_q <= {block_q[DifferenceY+:6], 2'd0} + {5'd0, y_steps} - 8'd3;
  end

  // Clock 2: its costs. The SATDs shift down beside them.
  wire [12:0]  x_cost;
  wire [12:0]  y_cost;
  reg  [12:0]  x_cost_q;
  reg  [12:0]  y_cost_q;
  reg  [152:0] satds_q;

  vector_cost #(.Width(9)) u_x (
      .difference_i(x_q),
      .lambda_i    (lambda_i),
      .cost_o      (x_cost)
  );

  vector_cost #(.Width(8)) u_y (
      .difference_i(y_q),
      .lambda_i    (lambda_i),
      .cost_o      (y_cost)
  );

  always @(posedge clk_i) begin
    x_cost_q <= x_cost;
    y_cost_q <= y_cost;
    if (ended_q[SatdsArrive]) satds_q <= satds_i;
    else satds_q <= {satds_i[8*CostBits+:CostBits], satds_q[CostBits+:8*CostBits]};
  end

  // Clock 3: the sum.
  wire [16:0] satd        = satds_q[0+:CostBits];
  wire [13:0] vector_cost = {1'b0, x_cost_q} + {1'b0, y_cost_q};
  reg [16:0] satd_q;
  reg [13:0] vector_cost_q;
  reg [17:0] cost_q;

  always @(posedge clk_i) begin
    satd_q        <= satd;
    vector_cost_q <= vector_cost;
    cost_q        <= {1'b0, satd} + {4'd0, vector_cost};
  end

  // Clock 4: the best so far.
  wire        weighed;
  wire [3:0]  step;
  reg  [17:0] best_q;
  reg  [3:0]  winner_q;

  delay_line #(
      .Width (4),
      .Clocks(3)
  ) u_step (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(busy_q),
      .data_i (step_q),
      .valid_o(weighed),
      .data_o (step)
  );

  always @(posedge clk_i) begin
    valid_o <= rst_ni && weighed && step == LastStep;
    if (weighed && (step == NoStep || cost_q < best_q)) begin
      best_q        <= cost_q;
      winner_q      <= step;
      satd_o        <= satd_q;
      vector_cost_o <= vector_cost_q;
    end
  end

  assign block_o = quarter_o ? {winner_q, block_q} : {NoStep, winner_q, block_q[0+:DifferenceBits]};

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (ends_i && ended_q[CostsStart-1:0] != 0) $error("a block ends while the last one waits");
      if (ended_q[CostsStart] && (busy_q || weighed))
        $error("a block starts while the last one is weighed");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
