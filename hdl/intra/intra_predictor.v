// SPDX-License-Identifier: MIT
//
// Holds a block's edge, and gives its cells in coding order. Some blocks first take a few steps:
// an 8x8 block to filter the edge, and DC and plane prediction to add it up.

`default_nettype none

module intra_predictor (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         start_i,
    output wire         ready_o,
    input  wire [1:0]   size_i,
    input  wire [4:0]   number_i,
    input  wire [3:0]   mode_i,        // as the syntax of that size numbers it
    input  wire         has_left_i,
    input  wire         has_above_i,
    input  wire         has_corner_i,
    input  wire [127:0] left_i,
    input  wire [7:0]   corner_i,
    input  wire [127:0] top_i,

    output reg          valid_o,
    output reg  [4:0]   number_o,
    output reg  [127:0] cell_o,
    input  wire         ready_i
);

`include "intra_codes.vh"

  localparam [2:0] StIdle   = 0;
  localparam [2:0] StFilter = 1;
  localparam [2:0] StSum    = 2;  // a step a clock
  localparam [2:0] StSlopes = 3;
  localparam [2:0] StCells  = 4;

  reg [2:0]   state_q;
  reg [1:0]   size_q;
  reg [3:0]   mode_q;
  reg [4:0]   first_q;   // the block's first cell
  reg [3:0]   cell_q;    // counted from that
  reg [2:0]   step_q;    // counts down
  reg         has_left_q;
  reg         has_above_q;
  reg         has_corner_q;
  reg [127:0] left_q;
  reg [7:0]   corner_q;
  reg [127:0] top_q;

  reg [3:0] mode;
  reg [2:0] first_step;  // or 0 if there is nothing to add up
  reg [3:0] last_cell;

  always @* begin
    mode = mode_i;
    if (size_i == SizeChroma && mode_i == 0) mode = Dc;
    if (size_i == SizeChroma && mode_i == 2) mode = Vertical;
    if (size_i >= Size16x16 && mode_i == 3) mode = Plane;

    first_step = 3'd0;
    if (mode == Plane) first_step = size_i == Size16x16 ? 3'd7 : 3'd3;
    if (mode == Dc && size_i == Size16x16) first_step = 3'd3;
    if (mode == Dc && size_i == Size8x8) first_step = 3'd1;

    case (size_q)
      Size4x4:   last_cell = 4'd0;
      Size16x16: last_cell = 4'd15;
      default:   last_cell = 4'd3;
    endcase
  end

  wire gives = state_q == StCells && (!valid_o || ready_i);

  assign ready_o = state_q == StIdle || (gives && cell_q == last_cell);

  // The words of the edge that lie beside the cell, or that this step adds up.
  wire [1:0]  x         = {cell_q[2], cell_q[0]};
  wire [1:0]  y         = {cell_q[3], cell_q[1]};
  wire        summing   = state_q == StSum;
  wire [1:0]  word_x    = summing ? step_q[1:0] : x;
  wire [1:0]  word_y    = summing ? step_q[1:0] : y;
  wire [31:0] top_word  = top_q[32*word_x+:32];
  wire [31:0] left_word = left_q[32*word_y+:32];

  wire [127:0] directional;
  wire [63:0]  filtered_left;
  wire [7:0]   filtered_corner;
  wire [127:0] filtered_top;
  wire [7:0]   mean;
  wire [127:0] plane;

  intra_directional u_directional (
      .left_i      (left_q[63:0]),
      .corner_i    (corner_q),
      .top_i       (top_q),
      .has_corner_i(has_corner_q),
      .mode_i      (mode_q),
      .quadrant_i  (cell_q[1:0]),
      .cell_o      (directional),
      .left_o      (filtered_left),
      .corner_o    (filtered_corner),
      .top_o       (filtered_top)
  );

  intra_dc u_dc (
      .clk_i      (clk_i),
      .clear_i    (start_i),
      .add_i      (summing),
      .size_i     (size_q),
      .quadrant_i (cell_q[1:0]),
      .has_left_i (has_left_q),
      .has_above_i(has_above_q),
      .left_i     (left_word),
      .top_i      (top_word),
      .mean_o     (mean)
  );

  intra_plane u_plane (
      .clk_i      (clk_i),
      .clear_i    (start_i),
      .add_i      (summing),
      .step_i     (step_q),
      .is_chroma_i(size_q == SizeChroma),
      .left_i     (left_q),
      .corner_i   (corner_q),
      .top_i      (top_q),
      .x_i        (x),
      .y_i        (y),
      .cell_o     (plane)
  );

  wire [127:0] horizontal = {
    {4{left_word[31:24]}}, {4{left_word[23:16]}}, {4{left_word[15:8]}}, {4{left_word[7:0]}}
  };

  always @(posedge clk_i) begin
    case (state_q)
      StFilter: begin
        left_q[63:0] <= filtered_left;
        corner_q     <= filtered_corner;
        top_q        <= filtered_top;
        state_q      <= step_q != 0 ? StSum : StCells;
      end
      StSum: begin
        step_q <= step_q - 3'd1;
        if (step_q == 0) state_q <= mode_q == Plane ? StSlopes : StCells;
      end
      StSlopes: state_q <= StCells;
      StCells: begin
        if (gives) cell_q <= cell_q + 4'd1;
        if (ready_o) state_q <= StIdle;
      end
      default: ;
    endcase

    if (start_i) begin
      size_q       <= size_i;
      mode_q       <= mode;
      first_q      <= number_i;
      cell_q       <= 4'd0;
      step_q       <= first_step;
      has_left_q   <= has_left_i;
      has_above_q  <= has_above_i;
      has_corner_q <= has_corner_i;
      left_q       <= left_i;
      corner_q     <= corner_i;
      top_q        <= top_i;
      if (size_i == Size8x8) state_q <= StFilter;
      else state_q <= first_step != 0 ? StSum : StCells;
    end

    if (gives) begin
      number_o <= first_q | {1'b0, cell_q};
      case (mode_q)
        Vertical:   cell_o <= {4{top_word}};
        Horizontal: cell_o <= horizontal;
        Dc:         cell_o <= {16{mean}};
        Plane:      cell_o <= plane;
        default:    cell_o <= directional;
      endcase
    end
    valid_o <= gives || (valid_o && !ready_i);

    if (!rst_ni) begin
      state_q <= StIdle;
      valid_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
