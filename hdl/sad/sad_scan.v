// SPDX-License-Identifier: MIT
//
// Walks the candidates like a snake: right along even rows, left along odd ones.
// Each candidate then differs from the one before by a single line of samples.

`default_nettype none

module sad_scan #(
    parameter integer Side = 32  // candidates in a row, and rows; even
) (
    input  wire                    clk_i,
    input  wire                    rst_ni,
    input  wire                    step_i,  // from the last candidate, back to the first
    output reg  [$clog2(Side)-1:0] x_o,
    output reg  [$clog2(Side)-1:0] y_o,
    output wire                    last_o   // this is the last candidate
);

  localparam integer Width = $clog2(Side);
  localparam integer Edge  = Side - 1;

  wire leftwards = y_o[0];
  wire row_ends  = x_o == (leftwards ? {Width{1'b0}} : Edge[Width-1:0]);

  assign last_o = row_ends && y_o == Edge[Width-1:0];

  always @(posedge clk_i) begin
    if (!rst_ni || (step_i && last_o)) begin
      x_o <= {Width{1'b0}};
      y_o <= {Width{1'b0}};
    end else if (step_i) begin
      if (row_ends) y_o <= y_o + 1'b1;
      else if (leftwards) x_o <= x_o - 1'b1;
      else x_o <= x_o + 1'b1;
    end
  end

endmodule

`default_nettype wire
