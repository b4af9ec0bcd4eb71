// SPDX-License-Identifier: MIT
//
// Sixteen 4x4 calculators side by side: the 4x4 SADs of one whole candidate.

`default_nettype none

module sad_calculators #(
    parameter integer Serial = 0  // 1: nine clocks a candidate; 0: one
) (
    input  wire             clk_i,
    input  wire             rst_ni,
    input  wire             valid_i,
    input  wire [2047:0]    cur_i,  // 16x16 samples in raster order, the first lowest
    input  wire [2047:0]    ref_i,  // the candidate, likewise
    output wire             valid_o,
    output wire [16*12-1:0] sad_o   // 4x4 blocks in raster order, the first lowest
);

  wire [15:0] valid;
  assign valid_o = &valid;

  genvar block;
  generate
    for (block = 0; block < 16; block = block + 1) begin : g_block
      localparam integer Corner = 512 * (block / 4) + 32 * (block % 4);  // a row is 128 bits

      wire [127:0] cur_block =
          {cur_i[Corner+384+:32], cur_i[Corner+256+:32], cur_i[Corner+128+:32], cur_i[Corner+:32]};
      wire [127:0] ref_block =
          {ref_i[Corner+384+:32], ref_i[Corner+256+:32], ref_i[Corner+128+:32], ref_i[Corner+:32]};

      if (Serial != 0) begin : g_serial
        sad_4x4_serial u_calculator (
            .clk_i  (clk_i),
            .rst_ni (rst_ni),
            .valid_i(valid_i),
            .cur_i  (cur_block),
            .ref_i  (ref_block),
            .valid_o(valid[block]),
            .sad_o  (sad_o[12*block+:12])
        );
      end else begin : g_parallel
        sad_4x4_parallel u_calculator (
            .clk_i  (clk_i),
            .rst_ni (rst_ni),
            .valid_i(valid_i),
            .cur_i  (cur_block),
            .ref_i  (ref_block),
            .valid_o(valid[block]),
            .sad_o  (sad_o[12*block+:12])
        );
      end
    end
  endgenerate

endmodule

`default_nettype wire
