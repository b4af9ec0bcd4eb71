// SPDX-License-Identifier: MIT
//
// Joins each block's integer result to its refinement, and sends the 41, then the mode.

`default_nettype none

module fme_results (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [7:0]  lambda_i,       // the cost of a bit
    input  wire [4:0]  max_vectors_i,  // of a macroblock

    input  wire        block_valid_i,  // as the scheduler takes it
    output wire        block_ready_o,
    input  wire [47:0] block_i,        // {predictor, vector, SAD}
    input  wire [2:0]  size_i,         // 0 is 16x16, 6 is 4x4
    input  wire [1:0]  quarter_i,      // the 8x8 that the block's corner lies in
    input  wire        last_block_i,   // of the 41

    input  wire        refined_i,      // some clocks later
    input  wire [17:0] cost_i,
    input  wire [5:0]  offset_i,       // {y, x}, signed, in quarter samples

    output reg  [95:0] data_o,         // docs/me.md has the layout
    output reg         last_o,         // the mode's beat
    output reg         valid_o,
    input  wire        ready_i
);

  // The oldest block: what the integer stage found,
  wire        last_block;
  wire [2:0]  size;
  wire [1:0]  quarter;
  wire [7:0]  predictor_y;
  wire [7:0]  predictor_x;
  wire [7:0]  y;
  wire [7:0]  x;
  wire [15:0] sad;

  // and its refinement.
  wire        refined;
  wire [17:0] cost;
  wire [2:0]  offset_y;
  wire [2:0]  offset_x;

  wire take;
  wire deciding;
  wire decided;
  wire unused_block_valid;
  wire unused_room;

  // A block enters the first queue before the second, so the second always has room.
  ram_fifo #(
      .Width(1 + 3 + 2 + 48),
      .Depth(64)
  ) u_blocks (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(block_valid_i),
      .data_i ({last_block_i, size_i, quarter_i, block_i}),
      .ready_o(block_ready_o),
      .valid_o(unused_block_valid),
      .ready_i(take),
      .data_o ({last_block, size, quarter, predictor_y, predictor_x, y, x, sad})
  );

  ram_fifo #(
      .Width(18 + 6),
      .Depth(64)
  ) u_refined (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(refined_i),
      .data_i ({cost_i, offset_i}),
      .ready_o(unused_room),
      .valid_o(refined),
      .data_o ({cost, offset_y, offset_x}),
      .ready_i(take)
  );

  // One component of a vector, in quarter samples.
  function [10:0] quarters(input [7:0] whole, input [2:0] offset);
    quarters = {whole[7], whole, 2'd0} + {{8{offset[2]}}, offset};
  endfunction

  // The block whose vector's cost is being made.
  reg        valid_q;
  reg        last_block_q;
  reg [2:0]  size_q;
  reg [1:0]  quarter_q;
  reg [31:0] integer_q;       // {y, x, SAD}
  reg [17:0] cost_q;
  reg [10:0] x_q;             // refined
  reg [10:0] y_q;
  reg [10:0] x_difference_q;  // from the predictor
  reg [10:0] y_difference_q;

  wire advance = !valid_o || ready_i;
  wire send    = valid_q && advance && !deciding;

  assign take = refined && (!valid_q || send);

  wire [12:0] x_cost;
  wire [12:0] y_cost;
  wire [18:0] mode_cost;
  wire [9:0]  mode;

  wire [14:0] vector_cost = {2'd0, x_cost} + {2'd0, y_cost};
  wire [16:0] satd        = cost_q[16:0] - {2'd0, vector_cost};

  // A beat has the first quarter's sub_mb_type lowest; the decision has it highest.
  wire [1:0] mb_type      = mode[9:8];
  wire [7:0] sub_mb_types = {mode[1:0], mode[3:2], mode[5:4], mode[7:6]};

  vector_cost u_x_cost (
      .difference_i(x_difference_q),
      .lambda_i    (lambda_i),
      .cost_o      (x_cost)
  );

  vector_cost u_y_cost (
      .difference_i(y_difference_q),
      .lambda_i    (lambda_i),
      .cost_o      (y_cost)
  );

  fme_mode_decision u_decision (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .lambda_i     (lambda_i),
      .max_vectors_i(max_vectors_i),
      .block_i      (send),
      .size_i       (size_q),
      .quarter_i    (quarter_q),
      .cost_i       (cost_q),
      .last_i       (last_block_q),
      .busy_o       (deciding),
      .valid_o      (decided),
      .ready_i      (advance),
      .cost_o       (mode_cost),
      .mode_o       (mode)
  );

  always @(posedge clk_i) begin
    if (take) begin
      last_block_q   <= last_block;
      size_q         <= size;
      quarter_q      <= quarter;
      integer_q      <= {y, x, sad};
      cost_q         <= cost;
      x_q            <= quarters(x, offset_x);
      y_q            <= quarters(y, offset_y);
      x_difference_q <= quarters(x, offset_x) - quarters(predictor_x, 3'd0);
      y_difference_q <= quarters(y, offset_y) - quarters(predictor_y, 3'd0);
    end
    if (advance) begin
      last_o <= deciding;
      if (deciding) data_o <= {45'd0, mode_cost, 16'd0, sub_mb_types, 6'd0, mb_type};
      else data_o <= {vector_cost, satd, {5{y_q[10]}}, y_q, {5{x_q[10]}}, x_q, integer_q};
    end
    valid_q <= rst_ni && (take || (valid_q && !send));
    valid_o <= rst_ni && (!advance || send || decided);
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (refined_i && !unused_room) $error("the queue of refinements overflows");
      if (refined && !unused_block_valid) $error("a refinement of no block");
      if (valid_q && cost_q - {3'd0, vector_cost} > 18'h1ffff)
        $error("an SATD does not fit its 17 bits");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
