// SPDX-License-Identifier: MIT
//
// Lagrangian mode decision. It tries all 259 ways to divide a macroblock, one a clock, so the
// choice is the best one under any cap on the vectors. Of equal costs the first wins.

`default_nettype none

module fme_mode_decision (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [7:0]  lambda_i,       // the cost of a bit
    input  wire [4:0]  max_vectors_i,  // of a macroblock
    input  wire        block_i,        // a block's cost; not while busy_o
    input  wire [2:0]  size_i,         // 0 is 16x16, 6 is 4x4
    input  wire [1:0]  quarter_i,      // the 8x8 that the block's corner lies in
    input  wire [17:0] cost_i,
    input  wire        last_i,         // of the 41
    output wire        busy_o,         // from the last block until the mode is taken
    output wire        valid_o,        // the mode
    input  wire        ready_i,
    output wire [18:0] cost_o,         // with the bits of the types
    output wire [9:0]  mode_o          // {mb_type, sub_mb_type 0 to 3}
);

  localparam [2:0] StCollect = 0;  // the blocks' costs
  localparam [2:0] StTry     = 1;
  localparam [2:0] StAdd     = 2;  // the last mode goes through the pipeline
  localparam [2:0] StCompare = 3;
  localparam [2:0] StDone    = 4;

  // A mode is {mb_type, sub_mb_type 0 to 3}, two bits each.
  localparam integer MbType     = 8;
  localparam [9:0]   NextMbType = 1 << MbType;
  localparam [1:0]   Whole      = 0;  // a type that does not cut: 16x16, or 8x8
  localparam [1:0]   Quartered  = 3;

  localparam [2:0] Size8x8 = 3;  // the first size that lies within a quarter

  // mb_type and sub_mb_type agree in these: the length of ue(v), and the number of blocks.
  function [4:0] bits_of(input [1:0] kind);
    bits_of = kind == Whole ? 5'd1 : kind == Quartered ? 5'd5 : 5'd3;
  endfunction

  function [4:0] blocks_of(input [1:0] kind);
    blocks_of = kind == Whole ? 5'd1 : kind == Quartered ? 5'd4 : 5'd2;
  endfunction

  reg [2:0] state_q;

  // A mode takes three clocks: its parts are summed, its bits are added, and it is compared.
  reg [9:0]  trying_q;
  reg [9:0]  tried_q;
  reg [18:0] blocks_cost_q;  // of tried_q
  reg [4:0]  bits_q;         // likewise
  reg [9:0]  added_q;
  reg [18:0] total_q;        // of added_q
  reg [1:0]  allowed_q;      // {added_q, tried_q} keeps to the cap

  wire clear = !rst_ni || (valid_o && ready_i);

  // The costs of the three large sizes, then of each small size in each quarter.
  wire [17:0] sum[0:18];
  wire [4:0]  slot  = size_i < Size8x8 ? {2'd0, size_i} : {1'b0, quarter_i, 2'd0} + {2'd0, size_i};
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

  wire [1:0] mb_type = trying_q[MbType+:2];
  wire [1:0] sub0    = trying_q[6+:2];
  wire [1:0] sub1    = trying_q[4+:2];
  wire [1:0] sub2    = trying_q[2+:2];
  wire [1:0] sub3    = trying_q[0+:2];
  wire       divided = mb_type == Quartered;

  wire [4:0] sub_blocks = blocks_of(sub0) + blocks_of(sub1) + blocks_of(sub2) + blocks_of(sub3);
  wire [4:0] sub_bits   = bits_of(sub0) + bits_of(sub1) + bits_of(sub2) + bits_of(sub3);
  wire [4:0] vectors    = divided ? sub_blocks : blocks_of(mb_type);

  sad_minimum #(
      .CostWidth    (19),
      .PositionWidth(10)
  ) u_minimum (
      .clk_i     (clk_i),
      .valid_i   (allowed_q[1]),
      .first_i   (added_q == 10'd0),
      .cost_i    (total_q),
      .position_i(added_q),
      .cost_o    (cost_o),
      .position_o(mode_o)
  );

  assign busy_o  = state_q != StCollect;
  assign valid_o = state_q == StDone;

  always @(posedge clk_i) begin
    trying_q <= state_q != StTry ? 10'd0 : trying_q + (divided ? 10'd1 : NextMbType);
    blocks_cost_q <= divided ? quarter_cost[0] + quarter_cost[1] + quarter_cost[2] + quarter_cost[3]
                             : {1'b0, mb_type[1] ? sum[2] : mb_type[0] ? sum[1] : sum[0]};
    bits_q    <= bits_of(mb_type) + (divided ? sub_bits : 5'd0);
    total_q   <= blocks_cost_q + {14'd0, bits_q} * {11'd0, lambda_i};
    tried_q   <= trying_q;
    added_q   <= tried_q;
    allowed_q <= {allowed_q[0], state_q == StTry && vectors <= max_vectors_i};

    if (clear) begin
      state_q <= StCollect;
    end else begin
      case (state_q)
        StCollect: if (block_i && last_i) state_q <= StTry;
        StTry:     if (&trying_q) state_q <= StAdd;
        StAdd:     state_q <= StCompare;
        default:   state_q <= StDone;
      endcase
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (block_i && busy_o) $error("a block comes while the mode is decided");
      if (block_i && grown < cost_i) $error("the cost of a size overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
