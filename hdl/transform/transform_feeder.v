// SPDX-License-Identifier: MIT
//
// Turns cells into rows of the residual, and gives each its tile.
//
// The cells of Intra 16x16, and those of a plane of chroma, are a group. Their DC values follow
// them as one more block, but its tile lies before theirs, as the way back needs it first.
// Chroma's four lie in that block's corners, where the 4x4 transform gives the 2x2 one.

`default_nettype none

module transform_feeder (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         cell_valid_i,
    output wire         cell_ready_o,
    input  wire [155:0] cell_i,
    input  wire         source_valid_i,
    output wire         source_ready_o,
    input  wire [31:0]  source_i,

    output wire         valid_o,
    input  wire         ready_i,
    output wire [59:0]  values_o,   // four of 15 bits
    output wire [3:0]   line_o,
    output wire [30:0]  tag_o,

    output wire         keep_o,     // the cell's prediction,
    output wire [4:0]   tile_o,     // in this tile
    input  wire [5:0]   freed_i,    // the oldest tile that is in use

    output wire         load_o,     // four weights of a matrix
    output wire [5:0]   weights_address_o,
    output wire [31:0]  weights_o
);

`include "transform_codes.vh"

  localparam [5:0] Tiles = 32;

  wire [127:0] prediction    = cell_i[127:0];
  wire [4:0]   number        = cell_i[132:128];
  wire [1:0]   from          = cell_i[134:133];
  wire         is_chroma     = number[4];
  wire         is_matrix     = from == LoadsMatrix;
  wire         is_8x8        = cell_i[135] && !is_chroma && !is_matrix;
  wire         in_group      = (cell_i[136] || is_chroma) && !is_matrix;
  wire         is_intra      = cell_i[137];
  wire         uses_matrices = cell_i[138];
  wire [5:0]   luma_qp       = cell_i[144:139];
  wire [4:0]   qp_offset     = cell_i[149:145];
  wire [5:0]   price         = cell_i[155:150];

  reg [2:0]   step_q;      // of this cell
  reg [5:0]   next_q;      // tile
  reg [5:0]   dc_tile_q;
  reg [127:0] left_q;      // a row of an 8x8 block needs two cells
  reg [12:0]  sum_q;       // of the cell's residual so far
  reg [12:0]  dcs_q[0:15];

  wire [3:0] in_its_group = is_chroma ? {{2{number[1]}}, {2{number[0]}}} :
      {number[3], number[1], number[2], number[0]};  // {y, x}

  wire opens   = in_group && in_its_group == 0;
  wire closes  = in_group && in_its_group == 15;
  wire is_left = is_8x8 && !number[0];
  wire is_dc   = closes && step_q[2];
  wire is_last = is_left || step_q == (is_8x8 || closes ? 3'd7 : 3'd3);

  wire [5:0] used         = next_q - freed_i;
  wire       has_room     = used < Tiles - 6'd1;  // a group's first cell takes two
  wire       may_go       = cell_valid_i && (is_matrix ? used == 0 : has_room);
  wire       has_line     = !is_left && !is_matrix;
  wire       needs_source = from == FromQuantiser && has_line && !is_dc;

  assign valid_o = may_go && has_line && (source_valid_i || !needs_source);

  wire steps = has_line ? valid_o && ready_i : may_go;

  assign cell_ready_o   = !cell_valid_i || (steps && is_last);
  assign source_ready_o = may_go && needs_source && ready_i;

  wire [1:0]   row           = is_8x8 ? step_q[2:1] : step_q[1:0];
  wire [127:0] predicted     = is_8x8 && !step_q[0] ? left_q : prediction;
  wire [31:0]  predicted_row = predicted[32*row+:32];
  wire [12:0]  residual[0:3];

  genvar x;
  generate
    for (x = 0; x < 4; x = x + 1) begin : g_value
      wire [8:0]  difference = {1'b0, source_i[8*x+:8]} - {1'b0, predicted_row[8*x+:8]};
      wire        is_corner  = (x == 0 || x == 3) && row[0] == row[1];
      wire [12:0] dc         = is_corner || !is_chroma ? dcs_q[{row, x[1:0]}] : 13'd0;
      wire [12:0] value      = is_dc ? dc : residual[x];

      assign residual[x]        = needs_source ? {{4{difference[8]}}, difference} : 13'd0;
      assign values_o[15*x+:15] = {{2{value[12]}}, value};
    end
  endgenerate

  wire [12:0] sum_before = step_q == 0 ? 13'd0 : sum_q;
  wire [12:0] sum        = sum_before + residual[0] + residual[1] + residual[2] + residual[3];

  wire [5:0] chroma_qp;
  wire [5:0] qp = is_chroma ? chroma_qp : luma_qp;

  chroma_qp u_qp (
      .luma_i  (luma_qp),
      .offset_i(qp_offset),
      .qp_o    (chroma_qp)
  );

  // 43 / 256 is near enough to a sixth.
  wire [11:0] sixth           = {6'd0, qp} * 12'd43;
  wire [3:0]  octave          = sixth[11:8];
  wire [2:0]  step            = qp[2:0] - octave[2:0] * 3'd6;
  wire [7:0]  unused_fraction = sixth[7:0];

  wire [5:0] tile        = next_q + {5'd0, opens};
  wire [5:0] block_tile  = is_dc ? dc_tile_q : tile - {4'd0, is_8x8 ? number[1:0] : 2'd0};
  wire [4:0] group_start = is_chroma ? {number[4:2], 2'd0} : 5'd0;
  wire [4:0] first_cell  = is_dc ? group_start : {number[4:2], is_8x8 ? 2'd0 : number[1:0]};

  assign line_o = is_8x8 ? {number[1], step_q} : {2'd0, row};

  assign tag_o[TagTile+:6]   = block_tile;
  assign tag_o[TagNumber+:5] = first_cell;
  assign tag_o[Tag8x8]       = is_8x8;
  assign tag_o[TagFrom+:2]   = from;
  assign tag_o[TagLacksDc]   = in_group && !is_dc;
  assign tag_o[TagIsDc]      = is_dc;
  assign tag_o[TagIntra]     = is_intra;
  assign tag_o[TagMatrices]  = uses_matrices;
  assign tag_o[TagOctave+:4] = octave;
  assign tag_o[TagStep+:3]   = step;
  assign tag_o[TagPrice+:6]  = price;

  assign keep_o            = cell_valid_i && cell_ready_o && !is_matrix;
  assign tile_o            = tile[4:0];
  assign load_o            = may_go && is_matrix;
  assign weights_address_o = {number[3:0], row};
  assign weights_o         = predicted_row;

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      step_q <= 3'd0;
      next_q <= 6'd0;
    end else if (cell_valid_i && steps) begin
      step_q <= is_last ? 3'd0 : step_q + 3'd1;
      if (keep_o) next_q <= tile + 6'd1;
    end
    if (keep_o && opens) dc_tile_q <= next_q;
    if (keep_o) left_q <= prediction;
    if (valid_o && ready_i) begin
      sum_q <= sum;
      if (step_q == 3) dcs_q[in_its_group] <= sum;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (used > Tiles) $error("more tiles are in use than there are");
      if (valid_o && {2'd0, octave} * 6'd6 + {3'd0, step} != qp) $error("QP is split wrongly");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
