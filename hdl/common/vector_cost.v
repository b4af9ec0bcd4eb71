// SPDX-License-Identifier: MIT
//
// Lambda times the length of se(v), for one component of a vector's difference.

`default_nettype none

module vector_cost #(
    parameter integer Width = 11  // at most 15
) (
    input  wire [Width-1:0] difference_i,  // signed, in quarter samples
    input  wire [7:0]       lambda_i,      // the cost of a bit
    output wire [12:0]      cost_o
);

  wire [Width-1:0] magnitude = difference_i[Width-1] ? -difference_i : difference_i;

  reg     [3:0] significant_bits;
  integer       n;

  always @* begin
    significant_bits = 4'd0;
    for (n = 0; n < Width; n = n + 1) if (magnitude[n]) significant_bits = n[3:0] + 4'd1;
  end

  // se(v) takes twice the significant bits of the magnitude, and one more.
  assign cost_o = {8'd0, significant_bits, 1'b1} * {5'd0, lambda_i};

endmodule

`default_nettype wire
