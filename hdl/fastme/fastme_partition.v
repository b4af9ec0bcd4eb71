// SPDX-License-Identifier: MIT
//
// Picks among 16x16, 16x8, 8x16 and 8x8, where each block counts with its cheaper list. Then it
// gives out the chosen blocks, each for list 0 and list 1 in turn. It is done long before the
// next search ends.

`default_nettype none

module fastme_partition #(
    parameter integer Columns = 32,  // positions across
    parameter integer Rows    = 16,  // positions down
    parameter integer Share   = 1    // 0 fetches every block of the fine stage
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        two_lists_i,   // a B picture
    input  wire [7:0]  lambda_i,      // the cost of a bit

    input  wire        valid_i,       // the nine blocks of a search
    input  wire [3:0]  block_i,
    input  wire        list_i,
    input  wire [16:0] cost_i,        // the block's lowest
    input  wire [10:0] vector_i,      // {y, x}, from the top left
    input  wire [10:0] predictor_i,   // likewise

    output wire        valid_o,       // a chosen block, for one list
    output wire        last_o,        // of the macroblock
    output reg         list_o,
    output reg  [1:0]  partition_o,   // the macroblock's
    output reg  [1:0]  quadrant_o,    // {y, x} of the block's corner
    output reg  [10:0] vector_o,      // {y, x}, signed
    output reg  [12:0] difference_o,  // from the predictor: {y, x}, signed
    output wire [13:0] sad_o,         // of the samples that were searched
    output wire        hit_o          // the block and the filter's margin lie in the window
);

`include "fastme_codes.vh"

  localparam [2:0] StIdle     = 0;
  localparam [2:0] StAdd      = 1;  // reads every block's cost, for each list
  localparam [2:0] StSettle   = 2;  // until the last partition is compared
  localparam [2:0] StRead     = 3;  // a chosen block
  localparam [2:0] StSubtract = 4;  // its predictor
  localparam [2:0] StWeigh    = 5;  // the difference
  localparam [2:0] StGive     = 6;

  localparam integer Left   = Columns / 2;  // the zero vector, from the range's top left corner
  localparam integer Above  = Rows / 2;
  localparam integer Margin = 3;            // samples that the filter needs on each side

  // The length of mb_type and sub_mb_type; in a B slice, of the usual ones with one list.
  localparam [4:0] BitsP16x16  = 1;
  localparam [4:0] BitsPHalves = 3;
  localparam [4:0] BitsP8x8    = 9;
  localparam [4:0] BitsB16x16  = 3;
  localparam [4:0] BitsBHalves = 7;
  localparam [4:0] BitsB8x8    = 21;

  reg [2:0] state_q;
  reg [3:0] block_q;

  // The block that was read last.
  wire [16:0] cost;
  wire [10:0] vector;
  wire [10:0] predictor;

  ram_1r1w #(
      .Width(CostBits + 2 * VectorBits),
      .Depth(32)
  ) u_ram (
      .clk_i       (clk_i),
      .write_i     (valid_i),
      .write_addr_i({list_i, block_i}),
      .write_data_i({cost_i, vector_i, predictor_i}),
      .read_i      (state_q == StAdd || state_q == StRead),
      .read_addr_i ({list_o, block_q}),
      .read_data_o ({cost, vector, predictor})
  );

  wire last_list = list_o == two_lists_i;

  wire [1:0] partition = block_q == Block16x16 ? Part16x16 :
                         block_q < First8x16   ? Part16x8 :
                         block_q < First8x8    ? Part8x16 : Part8x8;

  // The block is its partition's first, or its last. Among the 8x8 the pattern breaks.
  wire opens  = block_q == Block16x16 || (block_q[0] && block_q != First8x8 + 4'd2);
  wire closes = !block_q[0] && block_q != First8x8 + 4'd1;

  // A cost is read, the cheaper list is taken, it is added, and the sum is compared.
  wire       adding;
  wire       opening;
  wire       closing;
  wire       comparing;
  wire [1:0] added;
  wire [1:0] compared;

  reg        second_q;  // the cost is list 1's
  reg [16:0] cheaper_q;
  reg [16:0] sum_q;
  reg [16:0] best_q;
  reg [4:0]  mode_bits_q;
  reg [12:0] mode_cost_q;

  delay_line #(
      .Width (4),
      .Clocks(2)
  ) u_adding (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(state_q == StAdd && last_list),
      .data_i ({opens, closes, partition}),
      .valid_o(adding),
      .data_o ({opening, closing, added})
  );

  delay_line #(
      .Width (2),
      .Clocks(1)
  ) u_comparing (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(adding && closing),
      .data_i (added),
      .valid_o(comparing),
      .data_o (compared)
  );

  always @(posedge clk_i) begin
    case (partition)
      Part16x16: mode_bits_q <= two_lists_i ? BitsB16x16 : BitsP16x16;
      Part8x8:   mode_bits_q <= two_lists_i ? BitsB8x8 : BitsP8x8;
      default:   mode_bits_q <= two_lists_i ? BitsBHalves : BitsPHalves;
    endcase
    mode_cost_q <= {8'd0, mode_bits_q} * {5'd0, lambda_i};
    second_q    <= list_o;
    if (!second_q || cost < cheaper_q) cheaper_q <= cost;
    if (adding) sum_q <= (opening ? {4'd0, mode_cost_q} : sum_q) + cheaper_q;
    if (comparing && (compared == Part16x16 || sum_q < best_q)) begin
      best_q      <= sum_q;
      partition_o <= compared;
    end
  end

  // From here on: giving out the chosen blocks.
  wire [5:0] x            = vector[VectorX+:6];
  wire [4:0] y            = vector[VectorY+:5];
  wire [6:0] difference_x = {1'b0, x} - {1'b0, predictor[VectorX+:6]};
  wire [5:0] difference_y = {1'b0, y} - {1'b0, predictor[VectorY+:5]};

  wire [12:0] x_cost;
  wire [12:0] y_cost;
  reg  [13:0] vector_cost_q;
  reg  [6:0]  left_q;  // the block's corner in the window
  reg  [6:0]  top_q;

  vector_cost #(.Width(9)) u_x (
      .difference_i({difference_o[DifferenceX+:7], 2'd0}),
      .lambda_i    (lambda_i),
      .cost_o      (x_cost)
  );

  vector_cost #(.Width(8)) u_y (
      .difference_i({difference_o[DifferenceY+:6], 2'd0}),
      .lambda_i    (lambda_i),
      .cost_o      (y_cost)
  );

  // A side of 8 samples can lie 8 further on than one of 16.
  wire [6:0] right_limit  = Columns[6:0] - Margin[6:0] + {3'd0, partition_o[Narrow], 3'd0};
  wire [6:0] bottom_limit = Rows[6:0] - Margin[6:0] + {3'd0, partition_o[Short], 3'd0};

  // A sample stood for four in the cost.
  wire [16:0] four_sads    = cost - {3'd0, vector_cost_q};
  wire [2:0]  unused_zeros = {four_sads[16], four_sads[1:0]};

  // The partitions begin at blocks 0, 1, 3 and 5.
  wire [3:0] first_chosen = {1'b0, partition_o, 1'b0} - {3'd0, |partition_o};

  // The block counter runs on to 12 while the last sum is compared.
  wire settled = &block_q[3:2];

  assign valid_o = state_q == StGive;
  assign last_o  = closes && last_list;
  assign sad_o   = four_sads[15:2];
  assign hit_o   = Share != 0 &&
      left_q >= Margin[6:0] && left_q <= right_limit &&
      top_q >= Margin[6:0] && top_q <= bottom_limit;

  always @(posedge clk_i) begin
    vector_o      <= {y - Above[4:0], x - Left[5:0]};
    difference_o  <= {difference_y, difference_x};
    left_q        <= {1'b0, x} + {3'd0, quadrant_o[0], 3'd0};
    top_q         <= {2'd0, y} + {3'd0, quadrant_o[1], 3'd0};
    vector_cost_q <= {1'b0, x_cost} + {1'b0, y_cost};

    if (state_q == StAdd || valid_o) begin
      list_o <= !last_list;
      if (last_list) block_q <= block_q + 4'd1;
    end
    if (valid_o && last_list) quadrant_o <= partition_o[Narrow] ? quadrant_o + 2'd1 : 2'd2;

    case (state_q)
      StIdle: begin
        list_o     <= 1'b0;
        block_q    <= 4'd0;
        quadrant_o <= 2'd0;
        if (valid_i && block_i == LastBlock && list_i == two_lists_i) state_q <= StAdd;
      end
      StAdd: if (block_q == LastBlock && last_list) state_q <= StSettle;
      StSettle: begin
        block_q <= settled ? first_chosen : block_q + 4'd1;
        if (settled) state_q <= StRead;
      end
      StRead:     state_q <= StSubtract;
      StSubtract: state_q <= StWeigh;
      StWeigh:    state_q <= StGive;
      default:    state_q <= last_o ? StIdle : StRead;
    endcase
    if (!rst_ni) state_q <= StIdle;
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (valid_i && state_q != StIdle)
        $error("a search ends before the last one's blocks are given out");
      if (valid_o && unused_zeros != 3'd0) $error("a cost is not four SADs plus the vector's cost");
      if (adding && !opening && sum_q > ~cheaper_q) $error("a partition's cost overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
