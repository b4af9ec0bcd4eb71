// SPDX-License-Identifier: MIT
//
// The minimum calculator (Jang et al. 2007, figure 7): the lowest cost of a search and
// its position. Of equal costs the lowest position wins, so the result does not depend
// on the order in which a controller visits the candidates.

`default_nettype none

module sad_minimum #(
    parameter integer CostWidth     = 16,
    parameter integer PositionWidth = 10
) (
    input  wire                     clk_i,
    input  wire                     valid_i,
    input  wire                     first_i,  // this candidate starts a new search
    input  wire [CostWidth-1:0]     cost_i,
    input  wire [PositionWidth-1:0] position_i,
    output reg  [CostWidth-1:0]     cost_o,   // the best so far, one clock later
    output reg  [PositionWidth-1:0] position_o
);

  always @(posedge clk_i) begin
    if (valid_i && (first_i || {cost_i, position_i} < {cost_o, position_o})) begin
      cost_o     <= cost_i;
      position_o <= position_i;
    end
  end

endmodule

`default_nettype wire
