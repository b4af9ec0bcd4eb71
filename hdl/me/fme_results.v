// Joins each block's integer result to its refinement, and sends the 41, then the mode.
module fme_results (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [7:0]  lambda_i,
    input  wire [4:0]  max_vectors_i,

    input  wire        block_valid_i,  // as the scheduler takes it
    output wire        block_ready_o,
    input  wire [47:0] block_i,        // {predictor, vector, SAD}
    input  wire [2:0]  size_i,
    input  wire [1:0]  quarter_i,
    input  wire        last_block_i,

    input  wire        refined_i,      // some clocks later
    input  wire [17:0] cost_i,
    input  wire [5:0]  offset_i,

    output reg  [95:0] data_o,         // docs/me.md has the layout
    output reg         last_o,
    output reg         valid_o,
    input  wire        ready_i
);

  wire        refined, deciding, decided, last_block, take, unused_block_valid, unused_room;
  wire [2:0]  size;
  wire [1:0]  quarter;
  wire [7:0]  predictor_y, predictor_x, y, x;
  wire [15:0] sad;
  wire [17:0] cost;
  wire [2:0]  offset_y, offset_x;

  // A block waits in the first from before it enters the second, which so always has room.
  ram_fifo #(.Width(54), .Depth(64)) u_blocks (
      .clk_i(clk_i), .rst_ni(rst_ni),
      .valid_i(block_valid_i), .data_i({last_block_i, size_i, quarter_i, block_i}), .ready_o(block_ready_o),
      .valid_o(unused_block_valid), .ready_i(take),
      .data_o({last_block, size, quarter, predictor_y, predictor_x, y, x, sad})
  );

  ram_fifo #(.Width(24), .Depth(64)) u_refined (
      .clk_i(clk_i), .rst_ni(rst_ni),
      .valid_i(refined_i), .data_i({cost_i, offset_i}), .ready_o(unused_room),
      .valid_o(refined), .data_o({cost, offset_y, offset_x}), .ready_i(take)
  );

  function [10:0] quarters(input [7:0] whole, input [2:0] offset);
    quarters = {whole[7], whole, 2'd0} + {{8{offset[2]}}, offset};
  endfunction

  reg        valid_q, last_block_q;
  reg [2:0]  size_q;
  reg [1:0]  quarter_q;
  reg [31:0] integer_q;
  reg [17:0] cost_q;
  reg [10:0] x_q, y_q, x_difference_q, y_difference_q;

  wire advance = !valid_o || ready_i;
  wire send    = valid_q && advance && !deciding;

  assign take = refined && (!valid_q || send);

  wire [12:0] x_cost, y_cost;
  wire [14:0] vector_cost = {2'd0, x_cost} + {2'd0, y_cost};
  wire [18:0] mode_cost;
  wire [9:0]  mode;

  vector_cost u_x_cost (.difference_i(x_difference_q), .lambda_i(lambda_i), .cost_o(x_cost));
  vector_cost u_y_cost (.difference_i(y_difference_q), .lambda_i(lambda_i), .cost_o(y_cost));

  fme_mode_decision u_decision (
      .clk_i(clk_i), .rst_ni(rst_ni), .lambda_i(lambda_i), .max_vectors_i(max_vectors_i),
      .block_i(send), .size_i(size_q), .quarter_i(quarter_q), .cost_i(cost_q), .last_i(last_block_q),
      .busy_o(deciding), .valid_o(decided), .ready_i(advance), .cost_o(mode_cost), .mode_o(mode)
  );

  always @(posedge clk_i) begin
    if (take) begin
      {last_block_q, size_q, quarter_q, integer_q, cost_q} <= {last_block, size, quarter, y, x, sad, cost};
      {x_q, y_q}     <= {quarters(x, offset_x), quarters(y, offset_y)};
      x_difference_q <= quarters(x, offset_x) - quarters(predictor_x, 3'd0);
      y_difference_q <= quarters(y, offset_y) - quarters(predictor_y, 3'd0);
    end
    if (advance) begin
      last_o <= deciding;
      data_o <= deciding
          ? {45'd0, mode_cost, 16'd0, mode[1:0], mode[3:2], mode[5:4], mode[7:6], 6'd0, mode[9:8]}
          : {vector_cost, cost_q[16:0] - {2'd0, vector_cost}, {5{y_q[10]}}, y_q, {5{x_q[10]}}, x_q, integer_q};
    end
    valid_q <= rst_ni && (take || (valid_q && !send));
    valid_o <= rst_ni && (!advance || send || decided);
  end

endmodule
