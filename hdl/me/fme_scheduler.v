// Cuts each block into 4x4 cells, down one strip after the other. A cell takes ten rows of the
// reference, or four if it lies below the last. If a larger block had the same vector there,
// its SATDs are used again, in one clock.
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

  // {rows, columns} of cells, each less one.
  function [3:0] extent(input [2:0] size);
    case (size)
      3'd0:    extent = {2'd3, 2'd3};
      3'd1:    extent = {2'd1, 2'd3};
      3'd2:    extent = {2'd3, 2'd1};
      3'd3:    extent = {2'd1, 2'd1};
      3'd4:    extent = {2'd0, 2'd1};
      3'd5:    extent = {2'd1, 2'd0};
      default: extent = {2'd0, 2'd0};
    endcase
  endfunction

  reg [3:0]  next_corner_q, corner_q;
  reg [1:0]  down_q, across_q;
  reg [2:0]  size_q;
  reg [15:0] vector_q;

  wire [3:0] next_extent = extent(next_size_o), block_extent = extent(size_q);
  wire [3:0] next_end    = next_corner_q | next_extent;
  wire       strip_ends  = down_q == block_extent[3:2];
  wire       take        = valid_i && ready_o;

  assign next_quarter_o = {next_corner_q[3], next_corner_q[1]};
  assign next_is_last_o = next_size_o == 3'd6 && &next_end;
  assign cell_o         = corner_q | {down_q, across_q};
  assign first_cell_o   = {down_q, across_q} == 4'd0;
  assign last_cell_o    = {down_q, across_q} == block_extent;
  assign cell_done_o    = shared_o || row_o == 4'd9;
  assign x_o            = {vector_q[6], vector_q[6:0]} + {4'd0, cell_o[1:0], 2'd0} - 8'd3;
  assign y_o            = {vector_q[13], vector_q[13:7]} + {4'd0, cell_o[3:2], 2'd0} + {4'd0, row_o} - 8'd3;
  assign ready_o        = next_size_o == 3'd0 ? may_begin_i && !busy_o : !busy_o || (cell_done_o && last_cell_o);

  // The vectors of the sizes before 4x4, each under its block's corner.
  wire [5:0] same;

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

  assign shared_o     = same != 6'd0;
  assign store_size_o = same[0] ? 3'd0 : same[1] ? 3'd1 : same[2] ? 3'd2 : same[3] ? 3'd3 :
                        same[4] ? 3'd4 : same[5] ? 3'd5 : size_q;

  always @(posedge clk_i) begin
    if (take) begin
      {vector_q, difference_o}         <= {vector_i, difference_i};
      {size_q, corner_q, last_block_o} <= {next_size_o, next_corner_q, next_is_last_o};
      {down_q, across_q, row_o}        <= 8'd0;
    end else if (busy_o) begin
      if (!cell_done_o) row_o <= row_o + 4'd1;
      else if (strip_ends) {down_q, across_q, row_o} <= {2'd0, across_q + 2'd1, 4'd0};
      else {down_q, row_o} <= {down_q + 2'd1, shared_o ? 4'd0 : 4'd6};
    end

    if (!rst_ni) begin
      {busy_o, next_size_o, next_corner_q} <= 8'd0;
    end else if (take) begin
      busy_o        <= 1'b1;
      next_corner_q <= (next_end + 4'd1) & ~next_extent;
      if (&next_end) next_size_o <= next_is_last_o ? 3'd0 : next_size_o + 3'd1;
    end else if (cell_done_o && last_cell_o) begin
      busy_o <= 1'b0;
    end
  end

endmodule
