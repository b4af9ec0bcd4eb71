// Picks the step of a block, from the centre and its eight neighbours in raster order, one a
// clock. Of equal costs the first wins. Blocks end at least 19 clocks apart.
module fastme_choice (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire [7:0]   lambda_i,
    input  wire         ends_i,         // the block's last read, in a pass that picks a step
    input  wire         quarter_i,
    input  wire [16:0]  block_i,        // {half step, difference}
    input  wire [152:0] satds_i,        // twelve clocks later, the centre lowest

    output reg          valid_o,
    output reg          quarter_o,
    output wire [20:0]  block_o,        // {quarter step, half step, difference}
    output reg  [16:0]  satd_o,
    output reg  [13:0]  vector_cost_o
);

`include "fastme_codes.vh"
  localparam [3:0] LastStep = 4'b1010;

  reg [11:0] ended_q;     // a one runs through it
  reg [17:0] waiting_q;
  reg [16:0] block_q;
  reg        busy_q;
  reg [3:0]  step_q;
  reg [8:0]  x_q;         // signed, in quarter samples from the predictor
  reg [7:0]  y_q;

  // Two half steps and a quarter step from -3 to 3, each counted from 0.
  wire [3:0] half_step = quarter_o ? block_q[16:13] : step_q, quarter_step = quarter_o ? step_q : NoStep;
  wire [2:0] x_steps   = {half_step[1:0], 1'b0} + {1'b0, quarter_step[1:0]};
  wire [2:0] y_steps   = {half_step[3:2], 1'b0} + {1'b0, quarter_step[3:2]};

  wire [12:0] x_cost, y_cost;

  vector_cost #(.Width(9)) u_x (.difference_i(x_q), .lambda_i(lambda_i), .cost_o(x_cost));
  vector_cost #(.Width(8)) u_y (.difference_i(y_q), .lambda_i(lambda_i), .cost_o(y_cost));

  wire       weighed;
  wire [3:0] step;

  delay_line #(.Width(4), .Clocks(3)) u_step (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(busy_q), .data_i(step_q), .valid_o(weighed), .data_o(step)
  );

  reg [152:0] satds_q;
  reg [12:0]  x_cost_q, y_cost_q;
  reg [13:0]  vector_cost_q;
  reg [16:0]  satd_q;
  reg [17:0]  cost_q, best_q;
  reg [3:0]   winner_q;

  wire [13:0] vector_cost = {1'b0, x_cost_q} + {1'b0, y_cost_q};

  assign block_o = quarter_o ? {winner_q, block_q} : {NoStep, winner_q, block_q[12:0]};

  always @(posedge clk_i) begin
    ended_q <= rst_ni ? {ended_q[10:0], ends_i} : 12'd0;
    busy_q  <= rst_ni && (ended_q[9] || (busy_q && step_q != LastStep));
    valid_o <= rst_ni && weighed && step == LastStep;
    if (ends_i) waiting_q <= {quarter_i, block_i};
    if (ended_q[9]) {quarter_o, block_q} <= waiting_q;

    if (!busy_q) step_q <= NoStep;
    else if (step_q == NoStep) step_q <= 4'd0;
    else step_q <= step_q + (step_q[1] || step_q == 4'b0100 ? 4'd2 : 4'd1);

    x_q <= {block_q[6:0], 2'd0} + {6'd0, x_steps} - 9'd3;
    y_q <= {block_q[12:7], 2'd0} + {5'd0, y_steps} - 8'd3;
    {x_cost_q, y_cost_q} <= {x_cost, y_cost};
    satds_q <= ended_q[11] ? satds_i : {satds_i[152:136], satds_q[152:17]};

    {satd_q, vector_cost_q} <= {satds_q[16:0], vector_cost};
    cost_q                  <= {1'b0, satds_q[16:0]} + {4'd0, vector_cost};
    if (weighed && (step == NoStep || cost_q < best_q)) begin
      {best_q, winner_q, satd_o, vector_cost_o} <= {cost_q, step, satd_q, vector_cost_q};
    end
  end

endmodule
