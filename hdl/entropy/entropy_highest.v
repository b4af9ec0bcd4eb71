// SPDX-License-Identifier: MIT
//
// The place of the highest one, or 0.

`default_nettype none

module entropy_highest #(
    parameter integer Bits = 4  // of the place
) (
    input  wire [2**Bits-1:0] ones_i,
    output wire [Bits-1:0]    place_o
);

  genvar level, n;
  generate
    for (level = 0; level <= Bits; level = level + 1) begin : g_level
      for (n = 0; n < 2 ** (Bits - level); n = n + 1) begin : g_node
        wire            has_one;
        wire [Bits-1:0] place;

        if (level == 0) begin : g_leaf
          assign has_one = ones_i[n];
          assign place   = n[Bits-1:0];
        end else begin : g_pair
          wire is_upper = g_level[level-1].g_node[2*n+1].has_one;

          assign has_one = is_upper || g_level[level-1].g_node[2*n].has_one;
          assign place   = is_upper ? g_level[level-1].g_node[2*n+1].place : g_level[level-1].g_node[2*n].place;
        end
      end
    end
  endgenerate

  wire unused_any = g_level[Bits].g_node[0].has_one;

  assign place_o = g_level[Bits].g_node[0].place;

endmodule

`default_nettype wire
