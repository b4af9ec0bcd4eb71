// Adds up the cells of a block at each of the 21 positions, from the vector's cost on, and
// picks the lowest. It keeps every cell's SATDs for the smaller blocks that share them.
`include "fme_positions.vh"
module fme_costs #(
    parameter [167:0] Positions = `FME_FIHQ
) (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire [7:0]   lambda_i,
    input  wire         cell_i,        // these six come a clock before the cell's SATDs
    input  wire         shared_i,
    input  wire [6:0]   store_i,       // {size, cell}
    input  wire         first_cell_i,
    input  wire         last_cell_i,
    input  wire [17:0]  difference_i,  // {y, x} from the predictor, in whole samples
    input  wire [272:0] satds_i,
    output reg          valid_o,
    output reg  [17:0]  cost_o,
    output reg  [5:0]   offset_o       // {y, x}, signed
);

  reg       cell_q, shared_q, first_cell_q, last_cell_q, summed_q, grouped_q;
  reg [6:0] store_q;

  wire [272:0] stored;

  // Nothing comes after 4x4, so its cells are not kept.
  ram_1r1w #(.Width(273), .Depth(96)) u_store (
      .clk_i(clk_i),
      .write_i(cell_q && !shared_q && store_q < 7'd96), .write_addr_i(store_q), .write_data_i(satds_i),
      .read_i(cell_i && shared_i), .read_addr_i(store_i), .read_data_o(stored)
  );

  // By axis and by offset, from -3.
  reg  [14*13-1:0] axis_costs_q;
  wire [14*13-1:0] unused_by_some_tables = axis_costs_q;
  wire [21*24-1:0] sums;
  reg  [7*24-1:0]  groups_q;
  wire [17:0]      cost;
  wire [5:0]       offset;

  genvar n;
  generate
    for (n = 0; n < 14; n = n + 1) begin : g_axis
      localparam integer Offset = n % 7 - 3;
      wire [12:0] axis_cost;

      vector_cost u_cost (
          .difference_i({difference_i[9*(n/7)+:9], 2'd0} + Offset[10:0]),
          .lambda_i(lambda_i), .cost_o(axis_cost)
      );

      always @(posedge clk_i) axis_costs_q[13*n+:13] <= axis_cost;
    end

    for (n = 0; n < 21; n = n + 1) begin : g_position
      localparam [2:0] X = Positions[8*n+:3], Y = Positions[8*n+4+:3];
      localparam integer XCost = {29'd0, X + 3'd3}, YCost = {29'd0, Y + 3'd3} + 7;

      wire [13:0] start = {1'b0, axis_costs_q[13*XCost+:13]} + {1'b0, axis_costs_q[13*YCost+:13]};
      wire [12:0] satd  = shared_q ? stored[13*n+:13] : satds_i[13*n+:13];
      reg  [17:0] sum_q;

      always @(posedge clk_i) if (cell_q) sum_q <= (first_cell_q ? {4'd0, start} : sum_q) + {5'd0, satd};

      assign sums[24*n+:24] = {sum_q, Y, X};
    end

    for (n = 0; n < 7; n = n + 1) begin : g_group
      wire [23:0] best;

      lowest_cost #(.Count(3), .CostWidth(18), .TagWidth(6)) u_lowest (
          .entries_i(sums[72*n+:72]), .cost_o(best[23:6]), .tag_o(best[5:0])
      );

      always @(posedge clk_i) groups_q[24*n+:24] <= best;
    end
  endgenerate

  lowest_cost #(.Count(7), .CostWidth(18), .TagWidth(6)) u_lowest (
      .entries_i(groups_q), .cost_o(cost), .tag_o(offset)
  );

  always @(posedge clk_i) begin
    {shared_q, store_q, first_cell_q, last_cell_q} <= {shared_i, store_i, first_cell_i, last_cell_i};
    {cost_o, offset_o} <= {cost, offset};
    if (!rst_ni) {cell_q, summed_q, grouped_q, valid_o} <= 4'd0;
    else {cell_q, summed_q, grouped_q, valid_o} <= {cell_i, cell_q && last_cell_q, summed_q, grouped_q};
  end

endmodule
