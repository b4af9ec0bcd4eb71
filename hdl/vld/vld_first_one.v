// Counts the zeros before the first one. Exp-Golomb and CAVLD never decode in the same
// clock, so they share this detector and the barrel shifter that feeds it.
module vld_first_one (
    input  wire [15:0] window_i,  // the next bit is the highest
    output wire [4:0]  zeros_o    // 16 if it holds no one
);

  wire [3:0] any;
  wire [7:0] in_nibble;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_nibble
      wire [3:0] bits = window_i[4*n+:4];
      assign any[n] = |bits;
      assign in_nibble[2*n+:2] = bits[3] ? 2'd0 : bits[2] ? 2'd1 : bits[1] ? 2'd2 : {2{bits[0]}};
    end
  endgenerate

  wire [2:0] in_high = any[3] ? {1'b0, in_nibble[7:6]} : {1'b1, in_nibble[5:4]};
  wire [2:0] in_low  = any[1] ? {1'b0, in_nibble[3:2]} : {any[0], in_nibble[1:0]};

  assign zeros_o = |any[3:2] ? {2'b00, in_high} : {~|any[1:0], |any[1:0], in_low};

endmodule
