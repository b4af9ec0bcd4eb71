// SPDX-License-Identifier: MIT
//
// Repeats the picture's edge in a word of luma, or of chroma in pairs.

`default_nettype none

module fastme_repeat (
    input  wire [63:0] word_i,
    input  wire [1:0]  edge_i,    // where the word lies
    input  wire        chroma_i,
    input  wire [2:0]  last_x_i,  // the place of the picture's last luma sample in its word
    output wire [63:0] samples_o  // the word, with the edge in place of what is outside
);

`include "fastme_codes.vh"

  wire [2:0]  source = edge_i == EdgeLeft ? 3'd0 : last_x_i;
  wire [15:0] pair   = word_i[16*source[2:1]+:16];
  wire [15:0] filler = chroma_i ? pair : {2{pair[8*source[0]+:8]}};

  // A bit for each sample that lies outside. A pair of chroma ends at an odd place.
  wire [2:0] last_inside = last_x_i | {2'd0, chroma_i};
  wire [7:0] filled      = edge_i == EdgeWithin ? 8'hfe << last_inside : {8{edge_i != EdgeNone}};

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : g_sample
      assign samples_o[8*n+:8] = filled[n] ? filler[8*(n%2)+:8] : word_i[8*n+:8];
    end
  endgenerate

endmodule

`default_nettype wire
