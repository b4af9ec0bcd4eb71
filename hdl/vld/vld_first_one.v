// SPDX-License-Identifier: MIT
//
// Counts the zeros before the first one. Exp-Golomb and CAVLD never decode in the same
// clock, so they share this detector and the barrel shifter that feeds it.

`default_nettype none

module vld_first_one (
    input  wire [15:0] window_i,  // the next bit is the highest
    output wire [4:0]  zeros_o,   // 16 if it holds no one
    output wire [2:0]  after_o    // the bits behind that one; picked by the count, they come later
);

  wire [18:0] padded = {window_i, 3'd0};
  wire [3:0] any;
  wire [4:0] in_nibble[0:3];  // {zeros, after}

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_nibble
      wire [6:0] bits = padded[4*n+:7];
      assign any[n] = |bits[6:3];
      assign in_nibble[n] = bits[6] ? {2'd0, bits[5:3]} : bits[5] ? {2'd1, bits[4:2]} :
                            bits[4] ? {2'd2, bits[3:1]} : {{2{bits[3]}}, bits[2:0]};
    end
  endgenerate

  wire [5:0] in_high = any[3] ? {1'b0, in_nibble[3]} : {1'b1, in_nibble[2]};
  wire [5:0] in_low  = any[1] ? {1'b0, in_nibble[1]} : {any[0], in_nibble[0]};

  // {the low three bits of the count, after}
  wire [5:0] in_byte = |any[3:2] ? in_high : in_low;

  assign zeros_o = {~|any, ~|any[3:2] && |any[1:0], in_byte[5:3]};
  assign after_o = in_byte[2:0];

endmodule

`default_nettype wire
