// SPDX-License-Identifier: MIT
//
// A tree of comparators: the entry with the lowest cost, and of equals the first.

`default_nettype none

module lowest_cost #(
    parameter integer Count     = 3,
    parameter integer CostWidth = 8,
    parameter integer TagWidth  = 2  // a tag says which entry it is
) (
    input  wire [Count*(CostWidth+TagWidth)-1:0] entries_i,  // {cost, tag}, the first lowest
    output wire [CostWidth-1:0]                  cost_o,
    output wire [TagWidth-1:0]                   tag_o
);

  localparam integer Width  = CostWidth + TagWidth;
  localparam integer Levels = $clog2(Count);

  genvar level, n;
  generate
    for (level = 0; level <= Levels; level = level + 1) begin : g_level
      for (n = 0; n << level < Count; n = n + 1) begin : g_node
        wire [Width-1:0] winner;
        if (level == 0) begin : g_leaf
          assign winner = entries_i[Width*n+:Width];
        end else if ((2 * n + 1) << (level - 1) >= Count) begin : g_bye
          assign winner = g_level[level-1].g_node[2*n].winner;
        end else begin : g_match
          wire [Width-1:0] first  = g_level[level-1].g_node[2*n].winner;
          wire [Width-1:0] second = g_level[level-1].g_node[2*n+1].winner;
          assign winner = second[Width-1:TagWidth] < first[Width-1:TagWidth] ? second : first;
        end
      end
    end
  endgenerate

  assign cost_o = g_level[Levels].g_node[0].winner[TagWidth+:CostWidth];
  assign tag_o  = g_level[Levels].g_node[0].winner[0+:TagWidth];

endmodule

`default_nettype wire
