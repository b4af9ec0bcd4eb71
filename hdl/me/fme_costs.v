// SPDX-License-Identifier: MIT
//
// Adds up the cells of a block at each of the 21 positions, from the vector's cost on, and
// picks the lowest. It keeps every cell's SATDs for the smaller blocks that share them.

`default_nettype none

`include "fme_positions.vh"

module fme_costs #(
    parameter [167:0] Positions = `FME_FIHQ  // see fme_positions.vh
) (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire [7:0]   lambda_i,      // the cost of a bit
    input  wire         cell_i,        // these six come a clock before the cell's SATDs
    input  wire         shared_i,      // take the SATDs from the store
    input  wire [6:0]   store_i,       // {size, cell}
    input  wire         first_cell_i,  // of the block
    input  wire         last_cell_i,
    input  wire [17:0]  difference_i,  // {y, x} from the predictor, in whole samples
    input  wire [272:0] satds_i,       // of each position, the first lowest
    output reg          valid_o,       // a block's lowest cost
    output reg  [17:0]  cost_o,
    output reg  [5:0]   offset_o       // {y, x}, signed
);

  localparam integer SatdBits   = 13;  // of a cell; also those of one axis's vector cost
  localparam integer CostBits   = 18;  // of a block
  localparam integer OffsetBits = 6;
  localparam integer EntryBits  = CostBits + OffsetBits;

  // Six sizes of 16 cells. Nothing comes after 4x4, so its cells are not kept.
  localparam integer Stored = 96;

  // The inputs, a clock later: beside the cell's SATDs.
  reg       cell_q;
  reg       shared_q;
  reg       first_cell_q;
  reg       last_cell_q;
  reg [6:0] store_q;

  reg summed_q;   // a block's sums are whole
  reg grouped_q;  // groups_q holds the best of each three

  wire [21*SatdBits-1:0] stored;

  ram_1r1w #(
      .Width(21 * SatdBits),
      .Depth(Stored)
  ) u_store (
      .clk_i       (clk_i),
      .write_i     (cell_q && !shared_q && store_q < Stored[6:0]),
      .write_addr_i(store_q),
      .write_data_i(satds_i),
      .read_i      (cell_i && shared_i),
      .read_addr_i (store_i),
      .read_data_o (stored)
  );

  // The 21 positions share seven vector costs on each axis: x then y, each from -3.
  reg [14*SatdBits-1:0] axis_costs_q;

  wire [14*SatdBits-1:0] unused_by_some_tables = axis_costs_q;

  // Entries of {cost, offset}. The lowest is found in two clocks: of each three, then of those.
  wire [21*EntryBits-1:0] sums;
  reg  [7*EntryBits-1:0]  groups_q;
  wire [CostBits-1:0]     cost;
  wire [OffsetBits-1:0]   offset;

  genvar n;
  generate
    for (n = 0; n < 14; n = n + 1) begin : g_axis
      localparam integer Axis   = n / 7;
      localparam integer Offset = n % 7 - 3;

      wire [12:0] axis_cost;

      vector_cost u_cost (
          .difference_i({difference_i[9*Axis+:9], 2'd0} + Offset[10:0]),
          .lambda_i    (lambda_i),
          .cost_o      (axis_cost)
      );

      always @(posedge clk_i) axis_costs_q[SatdBits*n+:SatdBits] <= axis_cost;
    end

    for (n = 0; n < 21; n = n + 1) begin : g_position
      localparam [2:0]   X     = Positions[8*n+:3];
      localparam [2:0]   Y     = Positions[8*n+4+:3];
      localparam integer XCost = {29'd0, X + 3'd3};  // its place in axis_costs_q
      localparam integer YCost = {29'd0, Y + 3'd3} + 7;

      wire [13:0] start = {1'b0, axis_costs_q[SatdBits*XCost+:SatdBits]} +
          {1'b0, axis_costs_q[SatdBits*YCost+:SatdBits]};
      wire [12:0] satd = shared_q ? stored[SatdBits*n+:SatdBits] : satds_i[SatdBits*n+:SatdBits];

      reg [CostBits-1:0] sum_q;

      always @(posedge clk_i) begin
        if (cell_q) sum_q <= (first_cell_q ? {4'd0, start} : sum_q) + {5'd0, satd};
      end

      assign sums[EntryBits*n+:EntryBits] = {sum_q, Y, X};
    end

    for (n = 0; n < 7; n = n + 1) begin : g_group
      wire [EntryBits-1:0] best;

      lowest_cost #(
          .Count    (3),
          .CostWidth(CostBits),
          .TagWidth (OffsetBits)
      ) u_lowest (
          .entries_i(sums[3*EntryBits*n+:3*EntryBits]),
          .cost_o   (best[OffsetBits+:CostBits]),
          .tag_o    (best[0+:OffsetBits])
      );

      always @(posedge clk_i) groups_q[EntryBits*n+:EntryBits] <= best;
    end
  endgenerate

  lowest_cost #(
      .Count    (7),
      .CostWidth(CostBits),
      .TagWidth (OffsetBits)
  ) u_lowest (
      .entries_i(groups_q),
      .cost_o   (cost),
      .tag_o    (offset)
  );

  always @(posedge clk_i) begin
    shared_q     <= shared_i;
    store_q      <= store_i;
    first_cell_q <= first_cell_i;
    last_cell_q  <= last_cell_i;
    cost_o       <= cost;
    offset_o     <= offset;
    if (!rst_ni) begin
      cell_q    <= 1'b0;
      summed_q  <= 1'b0;
      grouped_q <= 1'b0;
      valid_o   <= 1'b0;
    end else begin
      cell_q    <= cell_i;
      summed_q  <= cell_q && last_cell_q;
      grouped_q <= summed_q;
      valid_o   <= grouped_q;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (cell_i && shared_i && store_i >= Stored[6:0])
        $error("a cell is shared that was not kept");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
