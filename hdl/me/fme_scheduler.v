// SPDX-License-Identifier: MIT
//
// Cuts each block into 4x4 cells, down one strip after the other. A cell takes ten rows of the
// reference, or four if it lies below the last. If a larger block had the same vector there,
// its SATDs are used again, in one clock.

`default_nettype none

module fme_scheduler (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        may_begin_i,     // a macroblock: its samples are there
    input  wire        valid_i,         // the 41 blocks in their order
    output wire        ready_o,
    input  wire [15:0] vector_i,        // {how its positions are mirrored, y, x}
    input  wire [17:0] difference_i,    // from the predictor
    output reg  [2:0]  next_size_o,     // of the block that is awaited: 0 is 16x16, 6 is 4x4
    output wire [1:0]  next_quarter_o,  // the 8x8 that its corner lies in
    output wire        next_is_last_o,

    output reg         busy_o,          // all below describes this clock
    output wire        shared_o,        // else a row is read
    output wire [7:0]  x_o,             // signed, from the macroblock's corner
    output wire [7:0]  y_o,
    output wire [3:0]  cell_o,          // {row, column}
    output reg  [3:0]  row_o,           // 6 to 9 complete the cell's own rows
    output wire        cell_done_o,
    output wire [2:0]  store_size_o,    // the size under which the cell's SATDs are, or go
    output wire        first_cell_o,    // of the block
    output wire        last_cell_o,
    output reg         last_block_o,
    output reg  [17:0] difference_o
);

  // The sizes, as width x height, in the order in which their blocks come.
  localparam [2:0] Size16x16 = 0;
  localparam [2:0] Size16x8  = 1;
  localparam [2:0] Size8x16  = 2;
  localparam [2:0] Size8x8   = 3;
  localparam [2:0] Size8x4   = 4;
  localparam [2:0] Size4x8   = 5;
  localparam [2:0] Size4x4   = 6;

  // The rows of the reference that a cell takes. It shares the first six with the cell above.
  localparam [3:0] FirstOwnRow = 6;
  localparam [3:0] LastRow     = 9;
  localparam [7:0] Margin      = 3;  // samples that the filter needs above and to the left

  // {rows, columns} of cells, each less one.
  function [3:0] extent(input [2:0] size);
    case (size)
      Size16x16: extent = {2'd3, 2'd3};
      Size16x8:  extent = {2'd1, 2'd3};
      Size8x16:  extent = {2'd3, 2'd1};
      Size8x8:   extent = {2'd1, 2'd1};
      Size8x4:   extent = {2'd0, 2'd1};
      Size4x8:   extent = {2'd1, 2'd0};
      default:   extent = {2'd0, 2'd0};
    endcase
  endfunction

  reg [3:0] next_corner_q;  // {row, column} of the awaited block's first cell

  // The block in hand.
  reg [2:0]  size_q;
  reg [3:0]  corner_q;
  reg [15:0] vector_q;
  reg [1:0]  down_q;  // cells from its corner
  reg [1:0]  across_q;

  wire [3:0] next_extent  = extent(next_size_o);
  wire [3:0] block_extent = extent(size_q);
  wire [3:0] next_end     = next_corner_q | next_extent;
  wire       size_ends    = &next_end;
  wire       strip_ends   = down_q == block_extent[3:2];
  wire       block_ends   = cell_done_o && last_cell_o;
  wire       take         = valid_i && ready_o;
  wire [6:0] vector_x     = vector_q[0+:7];
  wire [6:0] vector_y     = vector_q[7+:7];

  assign next_quarter_o = {next_corner_q[3], next_corner_q[1]};
  assign next_is_last_o = next_size_o == Size4x4 && size_ends;
  assign cell_o         = corner_q | {down_q, across_q};
  assign first_cell_o   = {down_q, across_q} == 4'd0;
  assign last_cell_o    = {down_q, across_q} == block_extent;
  assign cell_done_o    = shared_o || row_o == LastRow;

  assign x_o = {vector_x[6], vector_x} + {4'd0, cell_o[1:0], 2'd0} - Margin;
  assign y_o = {vector_y[6], vector_y} + {4'd0, cell_o[3:2], 2'd0} + {4'd0, row_o} - Margin;

  // Within a macroblock, a block follows the last without a gap.
  assign ready_o = next_size_o == Size16x16 ? may_begin_i && !busy_o : !busy_o || block_ends;

  // The vectors of the sizes before 4x4, each under its block's corner.
  wire [5:0] same;  // by size: it had this vector at this cell

  genvar size, n;
  generate
    for (size = 0; size < 6; size = size + 1) begin : g_size
      localparam [3:0] Extent = extent(size);
      wire [15:0] at_cell[0:15];

      for (n = 0; n < 16; n = n + 1) begin : g_cell
        if ((n[3:0] & Extent) == 4'd0) begin : g_corner
          reg [15:0] kept_q;
          always @(posedge clk_i) if (size_q == size[2:0] && corner_q == n[3:0]) kept_q <= vector_q;
        end
        assign at_cell[n] = g_cell[n[3:0]&~Extent].g_corner.kept_q;
      end

      assign same[size] = size_q > size[2:0] && at_cell[cell_o] == vector_q;
    end
  endgenerate

  // The largest of those sizes made the SATDs.
  assign shared_o = same != 6'd0;
  assign store_size_o = same[Size16x16] ? Size16x16 :
                        same[Size16x8]  ? Size16x8 :
                        same[Size8x16]  ? Size8x16 :
                        same[Size8x8]   ? Size8x8 :
                        same[Size8x4]   ? Size8x4 :
                        same[Size4x8]   ? Size4x8 : size_q;

  always @(posedge clk_i) begin
    if (take) begin
      vector_q     <= vector_i;
      difference_o <= difference_i;
      size_q       <= next_size_o;
      corner_q     <= next_corner_q;
      last_block_o <= next_is_last_o;
      down_q       <= 2'd0;
      across_q     <= 2'd0;
      row_o        <= 4'd0;
    end else if (busy_o) begin
      if (!cell_done_o) begin
        row_o <= row_o + 4'd1;
      end else if (strip_ends) begin
        down_q   <= 2'd0;
        across_q <= across_q + 2'd1;
        row_o    <= 4'd0;
      end else begin
        down_q <= down_q + 2'd1;
        row_o  <= shared_o ? 4'd0 : FirstOwnRow;
      end
    end

    if (!rst_ni) begin
      busy_o        <= 1'b0;
      next_size_o   <= Size16x16;
      next_corner_q <= 4'd0;
    end else if (take) begin
      busy_o        <= 1'b1;
      next_corner_q <= (next_end + 4'd1) & ~next_extent;
      if (size_ends) next_size_o <= next_is_last_o ? Size16x16 : next_size_o + 3'd1;
    end else if (block_ends) begin
      busy_o <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (busy_o && row_o > LastRow) $error("a cell takes more than ten rows");
      if (next_size_o > Size4x4) $error("there is no such size");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
