// SPDX-License-Identifier: MIT
//
// Holds each block's levels until its cut-off is known, and a group's until its DC block has
// come. It gives them by rows, in the order of their tiles, or the given levels in their place.

`default_nettype none

module transform_levels (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,  // a column
    input  wire [55:0] levels_i,
    input  wire [3:0]  line_i,
    input  wire [30:0] tag_i,
    input  wire        decided_i,
    input  wire [3:0]  kept_i,
    input  wire [30:0] decided_tag_i,

    input  wire        given_valid_i,
    output wire        given_ready_o,
    input  wire [63:0] given_i,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [63:0] levels_o,
    output reg  [3:0]  line_o,
    output wire [30:0] tag_o
);

`include "transform_codes.vh"

  reg [5:0] complete_q;  // the tiles before this one may be read
  reg [5:0] tile_q;
  reg [3:0] line_q;
  reg       has_line_q;

  wire [55:0] stored;
  wire [3:0]  kept;
  wire [24:0] unused_tag = {tag_i[30:ShortTag], tag_i[TagNumber+:5], tag_i[TagTile+5]};

  // A block's tag is read with its first line, which lies in one place for both sizes.
  wire is_8x8   = tag_o[Tag8x8];
  wire is_given = tag_o[TagFrom+:2] == FromPort;

  assign valid_o       = has_line_q && (given_valid_i || !is_given);
  assign given_ready_o = has_line_q && is_given && ready_i;

  wire is_free = !has_line_q || (valid_o && ready_i);
  wire reads   = is_free && tile_q != complete_q;
  wire is_last = line_q == (is_8x8 ? 4'd15 : 4'd3);

  transform_banks #(
      .Width   (14),
      .TileBits(5)
  ) u_banks (
      .clk_i       (clk_i),
      .write_i     (valid_i),
      .write_tile_i(tag_i[TagTile+:5]),
      .write_8x8_i (tag_i[Tag8x8]),
      .write_line_i(line_i),
      .values_i    (levels_i),
      .read_i      (reads),
      .read_tile_i (tile_q[4:0]),
      .read_8x8_i  (is_8x8),
      .read_line_i (line_q),
      .values_o    (stored)
  );

  ram_1r1w #(
      .Width(35),
      .Depth(32)
  ) u_tags (
      .clk_i       (clk_i),
      .write_i     (decided_i),
      .write_addr_i(decided_tag_i[TagTile+:5]),
      .write_data_i({kept_i, decided_tag_i}),
      .read_i      (reads && line_q == 0),
      .read_addr_i (tile_q[4:0]),
      .read_data_o ({kept, tag_o})
  );

  wire [3:0] first_diagonal = is_8x8 ? {1'b0, line_o[3:1]} + {1'b0, line_o[0], 2'd0} : line_o;

  genvar x;
  generate
    for (x = 0; x < 4; x = x + 1) begin : g_level
      wire [13:0] own = first_diagonal + x[3:0] < kept ? stored[14*x+:14] : 14'd0;

      assign levels_o[16*x+:16] = is_given ? given_i[16*x+:16] : {{2{own[13]}}, own};
    end
  endgenerate

  reg [5:0] completed;  // tiles

  always @* begin
    if (decided_tag_i[TagIsDc]) completed = decided_tag_i[TagNumber+4] ? 6'd5 : 6'd17;
    else if (decided_tag_i[TagLacksDc]) completed = 6'd0;
    else completed = decided_tag_i[Tag8x8] ? 6'd4 : 6'd1;
  end

  always @(posedge clk_i) begin
    if (decided_i) complete_q <= complete_q + completed;
    if (reads) begin
      line_o <= line_q;
      line_q <= is_last ? 4'd0 : line_q + 4'd1;
      if (is_last) tile_q <= tile_q + (is_8x8 ? 6'd4 : 6'd1);
    end
    if (is_free) has_line_q <= reads;

    if (!rst_ni) begin
      complete_q <= 6'd0;
      tile_q     <= 6'd0;
      line_q     <= 4'd0;
      has_line_q <= 1'b0;
    end
  end

endmodule

`default_nettype wire
