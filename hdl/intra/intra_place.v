// SPDX-License-Identifier: MIT
//
// What follows from a block's place in its macroblock (H.264 clauses 6.4.11.2 and 6.4.11.4).
// A cell's number is luma4x4BlkIdx, then 16 on for Cb and 20 on for Cr.

`default_nettype none

module intra_place (
    input  wire [1:0]  size_i,
    input  wire [4:0]  number_i,      // of its first cell
    input  wire [3:0]  available_i,   // the macroblock's neighbours
    output reg  [3:0]  neighbours_o,  // the block's
    output reg  [23:0] own_o,         // its cells
    output reg  [23:0] needed_o       // those of this macroblock that it predicts from
);

`include "intra_codes.vh"

  // Below the top row, the blocks whose neighbour above and to the right is coded before them.
  localparam [15:0] Right4x4 = 16'b0101_0111_0100_0100;
  localparam [15:0] Right8x8 = 16'b0000_0001_0000_0000;

  function [23:0] cell_at(input [1:0] across, input [1:0] down);
    cell_at = 24'd1 << {down[1], across[1], down[0], across[0]};
  endfunction

  wire       is_8x8  = size_i == Size8x8;
  wire [1:0] x       = {number_i[2], number_i[0]};
  wire [1:0] y       = {number_i[3], number_i[1]};
  wire [1:0] last_x  = x | {1'b0, is_8x8};
  wire [1:0] last_y  = y | {1'b0, is_8x8};
  wire [1:0] right_x = last_x + 2'd1 + {1'b0, is_8x8};

  wire has_left     = x != 0 || available_i[Left];
  wire has_above    = y != 0 || available_i[Above];
  wire has_corner   = number_i[3:0] == 0 ? available_i[AboveLeft] : has_left && has_above;
  wire right_inside = is_8x8 ? Right8x8[number_i[3:0]] : Right4x4[number_i[3:0]];
  wire right_above  = last_x == 3 ? available_i[AboveRight] : available_i[Above];

  // Of an 8x8 block, the last cell to come back stands for all four.
  wire [23:0] to_the_left  = x != 0 ? cell_at(x - 2'd1, last_y) : 24'd0;
  wire [23:0] above        = y != 0 ? cell_at(last_x, y - 2'd1) : 24'd0;
  wire [23:0] to_the_right = right_inside ? cell_at(right_x, y - 2'd1) : 24'd0;

  always @* begin
    neighbours_o = available_i;
    needed_o     = 24'd0;
    case (size_i)
      Size16x16:  own_o = 24'h00ffff;
      SizeChroma: own_o = 24'hf << number_i;
      default: begin
        own_o                    = (is_8x8 ? 24'hf : 24'h1) << number_i;
        needed_o                 = to_the_left | above | to_the_right;
        neighbours_o[Left]       = has_left;
        neighbours_o[Above]      = has_above;
        neighbours_o[AboveLeft]  = has_corner;
        neighbours_o[AboveRight] = y == 0 ? right_above : right_inside;
      end
    endcase
  end

endmodule

`default_nettype wire
