// Lagrangian mode decision. It tries all 259 ways to divide a macroblock, one a clock, so the
// choice is the best one under any cap on the vectors. Of equal costs the first wins.
module fme_mode_decision (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [7:0]  lambda_i,
    input  wire [4:0]  max_vectors_i,
    input  wire        block_i,    // a block's cost; not while busy_o
    input  wire [2:0]  size_i,     // 0 is 16x16, 6 is 4x4
    input  wire [1:0]  quarter_i,
    input  wire [17:0] cost_i,
    input  wire        last_i,     // of the 41
    output wire        busy_o,
    output wire        valid_o,
    input  wire        ready_i,
    output wire [18:0] cost_o,     // with the bits of the types
    output wire [9:0]  mode_o      // {mb_type, sub_mb_type 0 to 3}
);

  localparam [2:0] StCollect = 0, StTry = 1, StAdd = 2, StCompare = 3, StDone = 4;

  // mb_type and sub_mb_type agree in these: the length of ue(v), and the number of blocks.
  function [4:0] bits_of(input [1:0] kind);
    bits_of = kind == 2'd0 ? 5'd1 : kind == 2'd3 ? 5'd5 : 5'd3;
  endfunction

  function [4:0] blocks_of(input [1:0] kind);
    blocks_of = kind == 2'd0 ? 5'd1 : kind == 2'd3 ? 5'd4 : 5'd2;
  endfunction

  reg [2:0]  state_q;
  reg [9:0]  trying_q, tried_q, added_q;
  reg [18:0] blocks_cost_q, total_q;
  reg [4:0]  bits_q;
  reg [1:0]  allowed_q;

  wire clear = !rst_ni || (valid_o && ready_i);

  // The costs of the three large sizes, then of each small size in each quarter.
  wire [17:0] sum[0:18];
  wire [4:0]  slot = size_i < 3'd3 ? {2'd0, size_i} : {1'b0, quarter_i, 2'd0} + {2'd0, size_i};
  wire [17:0] grown = sum[slot] + cost_i;
  wire [18:0] quarter_cost[0:3];

  genvar n;
  generate
    for (n = 0; n < 19; n = n + 1) begin : g_sum
      reg [17:0] sum_q;
      assign sum[n] = sum_q;
      always @(posedge clk_i) begin
        if (clear) sum_q <= 18'd0;
        else if (block_i && slot == n[4:0]) sum_q <= grown;
      end
    end
    for (n = 0; n < 4; n = n + 1) begin : g_quarter
      wire [71:0] sizes = {sum[4*n+6], sum[4*n+5], sum[4*n+4], sum[4*n+3]};
      assign quarter_cost[n] = {1'b0, sizes[18*trying_q[6-2*n+:2]+:18]};
    end
  endgenerate

  wire [1:0] mb_type, t0, t1, t2, t3;
  assign {mb_type, t0, t1, t2, t3} = trying_q;

  wire       divided = mb_type == 2'd3;
  wire [4:0] vectors =
      divided ? blocks_of(t0) + blocks_of(t1) + blocks_of(t2) + blocks_of(t3) : blocks_of(mb_type);

  sad_minimum #(.CostWidth(19), .PositionWidth(10)) u_minimum (
      .clk_i(clk_i), .valid_i(allowed_q[1]), .first_i(added_q == 10'd0),
      .cost_i(total_q), .position_i(added_q), .cost_o(cost_o), .position_o(mode_o)
  );

  assign busy_o  = state_q != StCollect;
  assign valid_o = state_q == StDone;

  always @(posedge clk_i) begin
    trying_q <= state_q != StTry ? 10'd0 : trying_q + (divided ? 10'd1 : 10'd256);
    blocks_cost_q <= divided ? quarter_cost[0] + quarter_cost[1] + quarter_cost[2] + quarter_cost[3]
                             : {1'b0, mb_type[1] ? sum[2] : mb_type[0] ? sum[1] : sum[0]};
    bits_q  <= bits_of(mb_type) + (divided ? bits_of(t0) + bits_of(t1) + bits_of(t2) + bits_of(t3) : 5'd0);
    total_q <= blocks_cost_q + {14'd0, bits_q} * {11'd0, lambda_i};
    {tried_q, added_q} <= {trying_q, tried_q};
    allowed_q <= {allowed_q[0], state_q == StTry && vectors <= max_vectors_i};

    if (clear) state_q <= StCollect;
    else begin
      case (state_q)
        StCollect: if (block_i && last_i) state_q <= StTry;
        StTry:     if (&trying_q) state_q <= StAdd;
        StAdd:     state_q <= StCompare;
        default:   state_q <= StDone;
      endcase
    end
  end

endmodule
