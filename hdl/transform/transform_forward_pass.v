// SPDX-License-Identifier: MIT
//
// The forward transform of four or of eight values, or Hadamard's for a block of DC values.

`default_nettype none

module transform_forward_pass #(
    parameter integer Width = 15  // of a value, in and out
) (
    input  wire               clk_i,
    input  wire               rst_ni,

    input  wire               valid_i,
    output wire               ready_o,
    input  wire [4*Width-1:0] values_i,
    input  wire [3:0]         line_i,
    input  wire [30:0]        tag_i,

    output wire               valid_o,
    input  wire               ready_i,
    output reg  [4*Width-1:0] values_o,
    output wire [3:0]         line_o,
    output wire [30:0]        tag_o
);

`include "transform_codes.vh"

  wire [4*Width-1:0] first;
  wire               load;

  transform_halves #(
      .Width   (4 * Width),
      .TagWidth(31)
  ) u_halves (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (valid_i),
      .ready_o (ready_o),
      .values_i(values_i),
      .line_i  (line_i),
      .tag_i   (tag_i),
      .first_o (first),
      .load_o  (load),
      .valid_o (valid_o),
      .ready_i (ready_i),
      .line_o  (line_o),
      .tag_o   (tag_o)
  );

  // Eight values fold into sums, which go on much as four values do, and differences.
  wire signed [Width-1:0] s[0:3];
  wire signed [Width-1:0] d[0:3];

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_fold
      wire [Width-1:0] near = first[Width*n+:Width];
      wire [Width-1:0] far  = values_i[Width*(3-n)+:Width];
      reg  [Width-1:0] sum_q;
      reg  [Width-1:0] difference_q;

      always @(posedge clk_i) begin
        if (load) begin
          sum_q        <= tag_i[Tag8x8] ? near + far : values_i[Width*n+:Width];
          difference_q <= near - far;
        end
      end

      assign s[n] = sum_q;
      assign d[n] = difference_q;
    end
  endgenerate

  wire is_8x8  = tag_o[Tag8x8];
  wire is_late = line_o[0];  // the second line of the eight

  wire signed [Width-1:0] outer_sum  = s[0] + s[3];
  wire signed [Width-1:0] inner_sum  = s[1] + s[2];
  wire signed [Width-1:0] outer_step = s[0] - s[3];
  wire signed [Width-1:0] inner_step = s[1] - s[2];

  // The steps weigh 2 to 1: the one is doubled among four, and the other halved among eight.
  wire                    doubles     = !is_8x8 && !tag_o[TagIsDc];
  wire signed [Width-1:0] outer_large = doubles ? outer_step <<< 1 : outer_step;
  wire signed [Width-1:0] inner_large = doubles ? inner_step <<< 1 : inner_step;
  wire signed [Width-1:0] outer_small = is_8x8 ? outer_step >>> 1 : outer_step;
  wire signed [Width-1:0] inner_small = is_8x8 ? inner_step >>> 1 : inner_step;

  wire [Width-1:0] even_0 = outer_sum + inner_sum;
  wire [Width-1:0] even_1 = outer_large + inner_small;
  wire [Width-1:0] even_2 = outer_sum - inner_sum;
  wire [Width-1:0] even_3 = outer_small - inner_large;

  wire signed [Width-1:0] e1 = d[1] + d[2] + d[0] + (d[0] >>> 1);
  wire signed [Width-1:0] e3 = d[0] - d[3] - d[2] - (d[2] >>> 1);
  wire signed [Width-1:0] e5 = d[0] + d[3] - d[1] - (d[1] >>> 1);
  wire signed [Width-1:0] e7 = d[1] - d[2] + d[3] + (d[3] >>> 1);

  wire signed [Width-1:0] odd_0 = e1 + (e7 >>> 2);
  wire signed [Width-1:0] odd_1 = e3 + (e5 >>> 2);
  wire signed [Width-1:0] odd_2 = e5 - (e3 >>> 2);
  wire signed [Width-1:0] odd_3 = (e1 >>> 2) - e7;

  always @* begin
    if (!is_8x8) values_o = {even_3, even_2, even_1, even_0};
    else if (is_late) values_o = {odd_3, even_3, odd_2, even_2};
    else values_o = {odd_1, even_1, odd_0, even_0};
  end

endmodule

`default_nettype wire
