// SPDX-License-Identifier: MIT
//
// The fetch stage: every second sample of every second row of the candidates of both engines.
// Each line moves two samples to the right in a clock, so the banks are read once in eight.

`default_nettype none

module fastme_reference #(
    parameter integer Apart = 4  // slices from the upper engine to the lower
) (
    input  wire                       clk_i,
    input  wire [128*(2*Apart+7)-1:0] slices_i,     // a row of 16 samples from each
    input  wire [$clog2(Apart)-1:0]   top_slice_i,  // of the upper engine's candidate
    input  wire                       odd_i,        // take the samples at odd x
    input  wire                       first_i,      // they are a first candidate's
    input  wire                       next_i,       // they follow the seven that stay
    output wire [64*(Apart+8)-1:0]    lines_o       // a clock later
);

  genvar s, l, n;
  generate
    for (s = 0; s < 2 * Apart + 7; s = s + 1) begin : g_slice
      wire [63:0] taken;
      for (n = 0; n < 8; n = n + 1) begin : g_sample
        assign taken[8*n+:8] = odd_i ? slices_i[128*s+16*n+8+:8] : slices_i[128*s+16*n+:8];
      end
    end

    for (l = 0; l < Apart + 8; l = l + 1) begin : g_line
      wire [63:0] choice[0:Apart-1];
      wire [63:0] word = choice[top_slice_i];
      reg [119:0] line_q;  // the candidate's eight samples, and seven to come

      for (s = 0; s < Apart; s = s + 1) begin : g_choice
        assign choice[s] = g_slice[l+s].taken;
      end

      always @(posedge clk_i) begin
        line_q <= {word[63:56], line_q[119:8]};
        if (next_i) line_q[119:56] <= word;
        if (first_i) line_q[63:0] <= word;
      end

      assign lines_o[64*l+:64] = line_q[63:0];
    end
  endgenerate

endmodule

`default_nettype wire
