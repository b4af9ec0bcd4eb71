// SPDX-License-Identifier: MIT
//
// The current macroblock: 64 beats shift in, and stay until the search is over.

`default_nettype none

module sad_macroblock (
    input  wire          clk_i,
    input  wire          rst_ni,
    input  wire [31:0]   data_i,    // four samples, the first lowest
    input  wire          valid_i,
    output wire          ready_o,
    output wire          full_o,    // all 64 beats are there
    input  wire          done_i,    // drop it and take the next
    output reg  [2047:0] samples_o  // raster order, the first lowest
);

  reg [6:0] beats_q;

  assign full_o  = beats_q[6];
  assign ready_o = !full_o;

  wire take = valid_i && ready_o;

  always @(posedge clk_i) begin
    if (!rst_ni || done_i) beats_q <= 7'd0;
    else if (take) beats_q <= beats_q + 7'd1;
    if (take) samples_o <= {data_i, samples_o[2047:32]};
  end

endmodule

`default_nettype wire
