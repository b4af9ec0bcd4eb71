// SPDX-License-Identifier: MIT
//
// For each of the 41 blocks: SAD plus vector cost on every lane, the best lane, and the best
// so far. Of equal costs the topmost candidate wins, then the leftmost.

`default_nettype none

module ime_minima #(
    parameter integer Lanes   = 2,   // candidates of an engine in a clock
    parameter integer Columns = 73,  // positions across
    parameter integer Rows    = 49   // positions down
) (
    input  wire                       clk_i,
    input  wire [Lanes-1:0]           valid_i,         // the first lane is valid if any is
    input  wire                       first_i,         // these start a new search
    input  wire [$clog2(Columns)-1:0] x_i,             // from the range's top left corner
    input  wire [$clog2(Rows)-1:0]    y_i,             // the first lane's: a multiple of Lanes
    input  wire [532*Lanes-1:0]       sads_i,          // as ime_lane puts them out
    input  wire [14*Lanes-1:0]        vector_costs_i,  // of each lane
    input  wire [5:0]                 block_i,         // the block to read
    output wire [15:0]                cost_o,          // modulo 65,536, which holds the SAD
    output wire [$clog2(Columns)-1:0] x_o,
    output wire [$clog2(Rows)-1:0]    y_o
);

  localparam integer XWidth   = $clog2(Columns);
  localparam integer YWidth   = $clog2(Rows);
  localparam integer SadsBits = 532;  // of all 41 blocks

  wire [16+YWidth+XWidth-1:0] best[0:40];  // {cost, y, x}

  genvar b, lane;
  generate
    for (b = 0; b < 41; b = b + 1) begin : g_block
      // Twelve bits, and one more for each doubling of the area.
      localparam integer SadWidth = b < 1 ? 16 : b < 5 ? 15 : b < 9 ? 14 : b < 25 ? 13 : 12;
      // The sum of the widths before it.
      localparam integer Offset =
          12 * b + (b < 25 ? b : 25) + (b < 9 ? b : 9) + (b < 5 ? b : 5) + (b < 1 ? b : 1);
      // A vector takes at most 38 bits, and a bit costs at most 255.
      localparam integer Width = $clog2(255 * (2 ** (SadWidth - 8) + 38) + 1);
      localparam integer Entry = 1 + Width + YWidth;  // {invalid, cost, lane}

      wire [Lanes*Entry-1:0] entries;
      wire [Width-1:0]       cost;
      wire [Width-1:0]       lowest;
      wire [YWidth-1:0]      lane_y;
      wire                   unused_invalid;

      for (lane = 0; lane < Lanes; lane = lane + 1) begin : g_lane
        wire [Width-1:0] sum =
            {{(Width - SadWidth) {1'b0}}, sads_i[SadsBits*lane+Offset+:SadWidth]} +
            {{(Width - 14) {1'b0}}, vector_costs_i[14*lane+:14]};

        assign entries[Entry*lane+:Entry] = {lane != 0 && !valid_i[lane], sum, lane[YWidth-1:0]};
      end

      lowest_cost #(
          .Count    (Lanes),
          .CostWidth(1 + Width),
          .TagWidth (YWidth)
      ) u_lanes (
          .entries_i(entries),
          .cost_o   ({unused_invalid, cost}),
          .tag_o    (lane_y)
      );

      sad_minimum #(
          .CostWidth    (Width),
          .PositionWidth(YWidth + XWidth)
      ) u_minimum (
          .clk_i     (clk_i),
          .valid_i   (valid_i[0]),
          .first_i   (first_i),
          .cost_i    (cost),
          .position_i({y_i | lane_y, x_i}),
          .cost_o    (lowest),
          .position_o(best[b][YWidth+XWidth-1:0])
      );

      if (Width > 16) begin : g_cut
        wire unused_carry = lowest[16];
        assign best[b][YWidth+XWidth+:16] = lowest[15:0];
      end else begin : g_widen
        assign best[b][YWidth+XWidth+:16] = {{(16 - Width) {1'b0}}, lowest};
      end
    end
  endgenerate

  assign x_o    = best[block_i][0+:XWidth];
  assign y_o    = best[block_i][XWidth+:YWidth];
  assign cost_o = best[block_i][XWidth+YWidth+:16];

endmodule

`default_nettype wire
