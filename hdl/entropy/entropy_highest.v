// SPDX-License-Identifier: MIT
//
// The place of the highest one, or 0. Each level of a tree adds a bit to the place.

`default_nettype none

module entropy_highest #(
    parameter integer Bits = 4  // of the place
) (
    input  wire [2**Bits-1:0] ones_i,
    output wire [Bits-1:0]    place_o
);

  genvar level, n;
  generate
    for (level = 1; level <= Bits; level = level + 1) begin : g_level
      for (n = 0; n < 2 ** (Bits - level); n = n + 1) begin : g_node
        localparam integer Half = 2 ** (level - 1);

        wire             is_upper = ones_i[Half*(2*n+1)+:Half] != 0;
        wire [level-1:0] place;

        if (level == 1) begin : g_leaf
          assign place = is_upper;
        end else begin : g_pair
          wire [level-2:0] upper = g_level[level-1].g_node[2*n+1].place;
          wire [level-2:0] lower = g_level[level-1].g_node[2*n].place;

          assign place = {is_upper, is_upper ? upper : lower};
        end
      end
    end
  endgenerate

  wire unused_lowest = ones_i[0];

  assign place_o = g_level[Bits].g_node[0].place;

endmodule

`default_nettype wire
