// SPDX-License-Identifier: MIT
//
// The inverse transform of four or of eight values. Of eight, the even ones go as four do.
//
// Each step takes 16 bits and gives 18, which cannot overflow. What does not fit 16 again raises
// the flag, so a result is either right or flagged.

`default_nettype none

module transform_inverse_pass (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [64:0] values_i,  // {too large, four of 16 bits}
    input  wire [3:0]  line_i,
    input  wire [11:0] tag_i,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [64:0] values_o,  // the flag stays up to the block's end
    output wire [3:0]  line_o,
    output wire [11:0] tag_o
);

`include "transform_codes.vh"

  wire [64:0] first;
  wire        load;

  transform_halves #(
      .Width(65)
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

  wire [127:0] eight = {values_i[63:0], first[63:0]};

  wire signed [17:0] even_in[0:3];
  wire signed [17:0] odd_in[0:3];
  wire signed [17:0] even[0:3];
  wire signed [17:0] e[0:3];

  reg [18*4-1:0] even_q;
  reg [18*4-1:0] e_q;  // the standard's e1, e3, e5 and e7, or zeros among four
  reg            came_large_q;
  reg            was_large_q;

  wire signed [17:0] outer_sum  = even_in[0] + even_in[2];
  wire signed [17:0] outer_step = even_in[0] - even_in[2];
  wire signed [17:0] inner_step = (even_in[1] >>> 1) - even_in[3];
  wire signed [17:0] inner_sum  = even_in[1] + (even_in[3] >>> 1);

  wire signed [17:0] e1 = odd_in[2] - odd_in[1] - odd_in[3] - (odd_in[3] >>> 1);
  wire signed [17:0] e3 = odd_in[0] + odd_in[3] - odd_in[1] - (odd_in[1] >>> 1);
  wire signed [17:0] e5 = odd_in[3] - odd_in[0] + odd_in[2] + (odd_in[2] >>> 1);
  wire signed [17:0] e7 = odd_in[1] + odd_in[2] + odd_in[0] + (odd_in[0] >>> 1);

  always @(posedge clk_i) begin
    if (load) begin
      even_q <= {
        outer_sum - inner_sum,
        outer_step - inner_step,
        outer_step + inner_step,
        outer_sum + inner_sum
      };
      e_q          <= tag_i[Tag8x8] ? {e7, e5, e3, e1} : 72'd0;
      came_large_q <= values_i[64] || (tag_i[Tag8x8] && first[64]);
    end
    if (valid_o && ready_i) was_large_q <= values_o[64];
  end

  wire signed [17:0] odd[0:3];

  assign odd[0] = e[3] - (e[0] >>> 2);
  assign odd[1] = (e[1] >>> 2) - e[2];
  assign odd[2] = e[1] + (e[2] >>> 2);
  assign odd[3] = e[0] + (e[3] >>> 2);

  wire        is_late = tag_o[Tag8x8] && line_o[0];
  wire [11:0] too_large;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_value
      wire [15:0] even_value = tag_i[Tag8x8] ? eight[32*n+:16] : values_i[16*n+:16];
      wire [17:0] result     = is_late ? even[3-n] - odd[3-n] : even[n] + odd[n];

      assign even_in[n]         = {{2{even_value[15]}}, even_value};
      assign odd_in[n]          = {{2{eight[32*n+31]}}, eight[32*n+16+:16]};
      assign even[n]            = {{2{even_q[18*n+15]}}, even_q[18*n+:16]};
      assign e[n]               = {{2{e_q[18*n+15]}}, e_q[18*n+:16]};
      assign values_o[16*n+:16] = result[15:0];

      transform_range u_even (
          .value_i    (even_q[18*n+:18]),
          .too_large_o(too_large[3*n])
      );

      transform_range u_e (
          .value_i    (e_q[18*n+:18]),
          .too_large_o(too_large[3*n+1])
      );

      transform_range u_result (
          .value_i    (result),
          .too_large_o(too_large[3*n+2])
      );
    end
  endgenerate

  assign values_o[64] = too_large != 0 || came_large_q || (line_o != 0 && was_large_q);

endmodule

`default_nettype wire
