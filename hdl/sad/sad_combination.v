// SPDX-License-Identifier: MIT
//
// The combination block (Jang et al. 2007, figure 6): 25 adders turn sixteen 4x4 SADs
// into those of all 41 blocks, one clock later. Sizes are width x height. Each bus holds
// its blocks in raster order, the first lowest, and is meaningful while valid_o.

`default_nettype none

module sad_combination (
    input  wire             clk_i,
    input  wire             rst_ni,
    input  wire             valid_i,
    input  wire [16*12-1:0] sad_4x4_i,
    output reg              valid_o,
    output reg  [15:0]      sad_16x16_o,
    output reg  [2*15-1:0]  sad_16x8_o,
    output reg  [2*15-1:0]  sad_8x16_o,
    output reg  [4*14-1:0]  sad_8x8_o,
    output reg  [8*13-1:0]  sad_8x4_o,
    output reg  [8*13-1:0]  sad_4x8_o,
    output reg  [16*12-1:0] sad_4x4_o
);

  wire [8*13-1:0] sad_8x4;
  wire [8*13-1:0] sad_4x8;
  wire [4*14-1:0] sad_8x8;
  wire [2*15-1:0] sad_16x8;
  wire [2*15-1:0] sad_8x16;

  genvar i;
  generate
    for (i = 0; i < 8; i = i + 1) begin : g_pair
      localparam integer Left  = 2 * i;
      localparam integer Upper = 8 * (i / 4) + i % 4;
      assign sad_8x4[13*i+:13] =
          {1'b0, sad_4x4_i[12*Left+:12]} + {1'b0, sad_4x4_i[12*(Left+1)+:12]};
      assign sad_4x8[13*i+:13] =
          {1'b0, sad_4x4_i[12*Upper+:12]} + {1'b0, sad_4x4_i[12*(Upper+4)+:12]};
    end
    for (i = 0; i < 4; i = i + 1) begin : g_quarter
      assign sad_8x8[14*i+:14] = {1'b0, sad_4x8[13*(2*i)+:13]} + {1'b0, sad_4x8[13*(2*i+1)+:13]};
    end
    for (i = 0; i < 2; i = i + 1) begin : g_half
      assign sad_16x8[15*i+:15] = {1'b0, sad_8x8[14*(2*i)+:14]} + {1'b0, sad_8x8[14*(2*i+1)+:14]};
      assign sad_8x16[15*i+:15] = {1'b0, sad_8x8[14*i+:14]} + {1'b0, sad_8x8[14*(i+2)+:14]};
    end
  endgenerate

  always @(posedge clk_i) begin
    valid_o     <= rst_ni && valid_i;
    sad_16x16_o <= {1'b0, sad_16x8[0+:15]} + {1'b0, sad_16x8[15+:15]};
    sad_16x8_o  <= sad_16x8;
    sad_8x16_o  <= sad_8x16;
    sad_8x8_o   <= sad_8x8;
    sad_8x4_o   <= sad_8x4;
    sad_4x8_o   <= sad_4x8;
    sad_4x4_o   <= sad_4x4_i;
  end

endmodule

`default_nettype wire
