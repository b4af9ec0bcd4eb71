// SPDX-License-Identifier: MIT
//
// One candidate a clock: its 41 SADs, two clocks later.

`default_nettype none

module ime_lane (
    input  wire          clk_i,
    input  wire          rst_ni,
    input  wire [2047:0] cur_i,        // the left half row by row, then the right
    input  wire [191:0]  minus_cur_i,  // for each ime_4x4, in that order too
    input  wire [2047:0] ref_i,        // inverted, in raster order
    input  wire [191:0]  ref_sums_i,   // a clock later, in raster order
    input  wire          valid_i,      // likewise
    output wire          valid_o,
    output wire [531:0]  sads_o        // the first block lowest, each as wide as it must be
);

  // Where the blocks of each size start in sads_o.
  localparam integer At16x16 = 0;
  localparam integer At16x8  = At16x16 + 16;
  localparam integer At8x16  = At16x8 + 2 * 15;
  localparam integer At8x8   = At8x16 + 2 * 15;
  localparam integer At8x4   = At8x8 + 4 * 14;
  localparam integer At4x8   = At8x4 + 8 * 13;
  localparam integer At4x4   = At4x8 + 8 * 13;

  wire [191:0] sad_4x4;

  genvar n;
  generate
    for (n = 0; n < 16; n = n + 1) begin : g_block
      localparam integer Pair = 4 * (n % 4 / 2) + n / 4;  // of blocks side by side, as they load
      localparam integer Cur  = 256 * Pair + 32 * (n % 2);  // the block's corner; a row is 64 bits
      localparam integer Ref  = 512 * (n / 4) + 32 * (n % 4);  // here a row is 128

      ime_4x4 u_calculator (
          .clk_i      (clk_i),
          .cur_i      ({cur_i[Cur+192+:32], cur_i[Cur+128+:32], cur_i[Cur+64+:32], cur_i[Cur+:32]}),
          .ref_i      ({
            ref_i[Ref+384+:32],
            ref_i[Ref+256+:32],
            ref_i[Ref+128+:32],
            ref_i[Ref+:32]
          }),
          .minus_cur_i(minus_cur_i[24*Pair+12*(n%2)+:12]),
          .ref_sum_i  (ref_sums_i[12*n+:12]),
          .sad_o      (sad_4x4[12*n+:12])
      );
    end
  endgenerate

  sad_combination u_combination (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
      .valid_i    (valid_i),
      .sad_4x4_i  (sad_4x4),
      .valid_o    (valid_o),
      .sad_16x16_o(sads_o[At16x16+:16]),
      .sad_16x8_o (sads_o[At16x8+:2*15]),
      .sad_8x16_o (sads_o[At8x16+:2*15]),
      .sad_8x8_o  (sads_o[At8x8+:4*14]),
      .sad_8x4_o  (sads_o[At8x4+:8*13]),
      .sad_4x8_o  (sads_o[At4x8+:8*13]),
      .sad_4x4_o  (sads_o[At4x4+:16*12])
  );

endmodule

`default_nettype wire
