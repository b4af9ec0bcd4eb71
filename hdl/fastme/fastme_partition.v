// Picks among 16x16, 16x8, 8x16 and 8x8, where each block counts with its cheaper list. Then it
// gives out the chosen blocks, each for list 0 and list 1 in turn. It is done long before the
// next search ends.
module fastme_partition #(
    parameter integer Columns = 32,
    parameter integer Rows    = 16,
    parameter integer Share   = 1
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        two_lists_i,
    input  wire [7:0]  lambda_i,

    input  wire        valid_i,      // the nine blocks of a search
    input  wire [3:0]  block_i,
    input  wire        list_i,
    input  wire [16:0] cost_i,
    input  wire [10:0] vector_i,     // {y, x}, from the top left
    input  wire [10:0] predictor_i,

    output wire        valid_o,
    output wire        last_o,       // of the macroblock
    output reg         list_o,
    output reg  [1:0]  partition_o,
    output reg  [1:0]  quadrant_o,   // {y, x} of the block's corner
    output reg  [10:0] vector_o,     // {y, x}, signed
    output reg  [12:0] difference_o, // from the predictor: {y, x}, signed
    output wire [13:0] sad_o,
    output wire        hit_o         // the block and the filter's margin lie in the window
);

`include "fastme_codes.vh"
  localparam [2:0] StIdle = 0, StAdd = 1, StSettle = 2, StRead = 3, StSubtract = 4, StWeigh = 5, StGive = 6;
  localparam integer Left = Columns / 2, Above = Rows / 2, Margin = 3;

  reg  [2:0]  state_q;
  reg  [3:0]  block_q;
  wire [16:0] cost;
  wire [10:0] vector, predictor;

  ram_1r1w #(.Width(39), .Depth(32)) u_ram (
      .clk_i(clk_i),
      .write_i(valid_i), .write_addr_i({list_i, block_i}), .write_data_i({cost_i, vector_i, predictor_i}),
      .read_i(state_q == StAdd || state_q == StRead), .read_addr_i({list_o, block_q}),
      .read_data_o({cost, vector, predictor})
  );

  wire       last_list = list_o == two_lists_i;
  wire [1:0] partition = block_q == 4'd0 ? 2'd0 : block_q < 4'd3 ? 2'd1 : block_q < 4'd5 ? 2'd2 : 2'd3;
  wire       opens     = block_q == 4'd0 || (block_q[0] && block_q != 4'd7);
  wire       closes    = !block_q[0] && block_q != 4'd6;

  // A cost is read, the cheaper list is taken, it is added, and the sum is compared.
  wire       adding, opening, closing, comparing;
  wire [1:0] added, compared;
  reg        second_q;
  reg [16:0] cheaper_q, sum_q, best_q;
  reg [12:0] mode_cost_q;

  delay_line #(.Width(4), .Clocks(2)) u_adding (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(state_q == StAdd && last_list), .data_i({opens, closes, partition}),
      .valid_o(adding), .data_o({opening, closing, added})
  );
  delay_line #(.Width(2), .Clocks(1)) u_comparing (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(adding && closing), .data_i(added),
      .valid_o(comparing), .data_o(compared)
  );

  // Of mb_type and sub_mb_type; in a B slice, of the usual ones with one list.
  reg [4:0] mode_bits_q;

  always @(posedge clk_i) begin
    mode_bits_q <= two_lists_i ? (partition == 2'd0 ? 5'd3 : partition == 2'd3 ? 5'd21 : 5'd7) :
        (partition == 2'd0 ? 5'd1 : partition == 2'd3 ? 5'd9 : 5'd3);
    mode_cost_q <= {8'd0, mode_bits_q} * {5'd0, lambda_i};
    second_q    <= list_o;
    if (!second_q || cost < cheaper_q) cheaper_q <= cost;
    if (adding) sum_q <= (opening ? {4'd0, mode_cost_q} : sum_q) + cheaper_q;
    if (comparing && (compared == 2'd0 || sum_q < best_q)) {best_q, partition_o} <= {sum_q, compared};
  end

  wire [12:0] x_cost, y_cost;
  reg  [13:0] vector_cost_q;
  reg  [6:0]  left_q, top_q;  // of the block in the window
  wire [2:0]  unused_zeros;

  vector_cost #(.Width(9)) u_x (.difference_i({difference_o[6:0], 2'd0}), .lambda_i(lambda_i), .cost_o(x_cost));
  vector_cost #(.Width(8)) u_y (.difference_i({difference_o[12:7], 2'd0}), .lambda_i(lambda_i), .cost_o(y_cost));

  wire [6:0] right_limit  = Columns[6:0] - Margin[6:0] + {3'd0, partition_o[Narrow], 3'd0};
  wire [6:0] bottom_limit = Rows[6:0] - Margin[6:0] + {3'd0, partition_o[Short], 3'd0};

  assign valid_o = state_q == StGive;
  assign last_o  = closes && last_list;
  assign hit_o   = Share != 0 && left_q >= Margin[6:0] && left_q <= right_limit &&
      top_q >= Margin[6:0] && top_q <= bottom_limit;
  assign {unused_zeros[2], sad_o, unused_zeros[1:0]} = cost - {3'd0, vector_cost_q};

  always @(posedge clk_i) begin
    vector_o      <= {vector[10:6] - Above[4:0], vector[5:0] - Left[5:0]};
    difference_o  <= {{1'b0, vector[10:6]} - {1'b0, predictor[10:6]}, {1'b0, vector[5:0]} - {1'b0, predictor[5:0]}};
    left_q        <= {1'b0, vector[5:0]} + {3'd0, quadrant_o[0], 3'd0};
    top_q         <= {2'd0, vector[10:6]} + {3'd0, quadrant_o[1], 3'd0};
    vector_cost_q <= {1'b0, x_cost} + {1'b0, y_cost};

    if (state_q == StAdd || valid_o) begin
      list_o <= !last_list;
      if (last_list) block_q <= block_q + 4'd1;
    end
    if (valid_o && last_list) quadrant_o <= partition_o[Narrow] ? quadrant_o + 2'd1 : 2'd2;

    case (state_q)
      StIdle: begin
        {list_o, block_q, quadrant_o} <= 7'd0;
        if (valid_i && block_i == 4'd8 && list_i == two_lists_i) state_q <= StAdd;
      end
      StAdd: if (block_q == 4'd8 && last_list) state_q <= StSettle;
      StSettle: begin  // the block counter runs on while the last sum is compared
        block_q <= &block_q[3:2] ? {1'b0, partition_o, 1'b0} - {3'd0, |partition_o} : block_q + 4'd1;
        if (&block_q[3:2]) state_q <= StRead;
      end
      StRead:     state_q <= StSubtract;
      StSubtract: state_q <= StWeigh;
      StWeigh:    state_q <= StGive;
      default:    state_q <= last_o ? StIdle : StRead;
    endcase
    if (!rst_ni) state_q <= StIdle;
  end

endmodule
