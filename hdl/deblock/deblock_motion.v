// SPDX-License-Identifier: MIT
//
// Whether two cells move differently enough for a strength of 1. Their lists may pair either way.

`default_nettype none

module deblock_motion (
    input  wire        is_field_i,
    input  wire [75:0] p_i,  // {the pictures of both lists, their vectors}
    input  wire [75:0] q_i,
    output wire        differs_o
);

  wire [3:0] alike;  // by {p's list, q's list}

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_pair
      wire [31:0] p = p_i[32*(n/2)+:32];
      wire [31:0] q = q_i[32*(n%2)+:32];

      wire signed [16:0] across = {p[15], p[15:0]} - {q[15], q[15:0]};
      wire signed [16:0] down   = {p[31], p[31:16]} - {q[31], q[31:16]};

      wire is_same_picture = p_i[64+6*(n/2)+:6] == q_i[64+6*(n%2)+:6];
      wire is_near_down    = is_field_i ? down > -2 && down < 2 : down > -4 && down < 4;

      assign alike[n] = is_same_picture && across > -4 && across < 4 && is_near_down;
    end
  endgenerate

  assign differs_o = !(alike[0] && alike[3]) && !(alike[1] && alike[2]);

endmodule

`default_nettype wire
