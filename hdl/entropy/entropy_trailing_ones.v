// SPDX-License-Identifier: MIT
//
// TrailingOnes: the levels of size 1 above all larger ones, up to three. A tree joins the counts
// of both halves, unless the upper one has a larger level.

`default_nettype none

module entropy_trailing_ones (
    input  wire [15:0] nonzero_i,
    input  wire [15:0] above_one_i,
    output wire [1:0]  count_o
);

  genvar level, n;
  generate
    for (level = 0; level <= 4; level = level + 1) begin : g_level
      for (n = 0; n < 16 >> level; n = n + 1) begin : g_node
        wire [1:0] count;

        if (level == 0) begin : g_leaf
          assign count = {1'b0, nonzero_i[n] && !above_one_i[n]};
        end else begin : g_pair
          localparam integer Half = 2 ** (level - 1);

          wire       is_cut = above_one_i[Half*(2*n+1)+:Half] != 0;
          wire [1:0] upper  = g_level[level-1].g_node[2*n+1].count;
          wire [1:0] lower  = is_cut ? 2'd0 : g_level[level-1].g_node[2*n].count;
          wire [2:0] sum    = {1'b0, upper} + {1'b0, lower};

          assign count = sum[1:0] | {2{sum[2]}};
        end
      end
    end
  endgenerate

  assign count_o = g_level[4].g_node[0].count;

endmodule

`default_nettype wire
