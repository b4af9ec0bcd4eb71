// SPDX-License-Identifier: MIT
//
// One level's scaled value, three stages later: (level x weight x norm << shift) / 64.

`default_nettype none

module transform_scale #(
    parameter integer Width = 16  // of the level
) (
    input  wire             clk_i,
    input  wire             advance_i,
    input  wire [Width-1:0] level_i,  // signed
    input  wire [7:0]       weight_i,
    input  wire [5:0]       norm_i,
    input  wire [3:0]       shift_i,  // at most 10
    input  wire             rounds_i,
    output wire [15:0]      value_o,
    output wire             too_large_o
);

  localparam integer ProductWidth = Width + 14;

  reg signed [Width-1:0]        level_q;
  reg        [13:0]             factor_q;
  reg signed [ProductWidth-1:0] product_q;
  reg        [7:0]              shifts_q;  // of two stages
  reg        [1:0]              rounds_q;
  reg signed [17:0]             value_q;
  reg                           far_too_large_q;

  // A value of more than 17 bits need not be right, as it only raises the flag.
  wire [ProductWidth-23:0] product_top = product_q[ProductWidth-1:22];
  wire signed [32:0]       shifted     = {{10{product_q[22]}}, product_q[22:0]} << shifts_q[7:4];
  wire [10:0]              shifted_top = shifted[32:22];
  wire [4:0]               unused_fraction = shifted[4:0];

  wire product_fits = product_top == 0 || &product_top;
  wire shifted_fits = shifted_top == 0 || &shifted_top;

  always @(posedge clk_i) begin
    if (advance_i) begin
      level_q         <= level_i;
      factor_q        <= {6'd0, weight_i} * {8'd0, norm_i};
      product_q       <= level_q * $signed({1'b0, factor_q});
      shifts_q        <= {shifts_q[3:0], shift_i};
      rounds_q        <= {rounds_q[0], rounds_i};
      value_q         <= shifted[23:6] + {17'd0, shifted[5] && rounds_q[1]};
      far_too_large_q <= !product_fits || !shifted_fits;
    end
  end

  wire is_large;

  transform_range u_range (
      .value_i    (value_q),
      .too_large_o(is_large)
  );

  assign value_o     = value_q[15:0];
  assign too_large_o = far_too_large_q || is_large;

endmodule

`default_nettype wire
