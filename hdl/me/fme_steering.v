// SPDX-License-Identifier: MIT
//
// Mirrors the table of positions, on each axis, towards the latest 16x16 vector: that of the
// macroblock before for a 16x16 block, and the macroblock's own for the smaller ones.

`default_nettype none

module fme_steering (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,     // of a frame

    input  wire [15:0] vector_i,    // {y, x} of the block that is awaited
    input  wire        largest_i,   // it is a 16x16
    input  wire        take_i,      // the scheduler takes it
    output wire [1:0]  mirror_o,    // {y, x}, for that block
    output reg         hold_o,      // until the result of the 16x16 block is there
    input  wire        busy_i,      // of the scheduler
    output wire [1:0]  at_units_o,  // mirror_o, for the samples that reach the units

    input  wire        refined_i,   // a block's best position
    input  wire [5:0]  offset_i,    // as the table has it
    output wire [5:0]  offset_o     // mirrored back
);

  // Clocks from the scheduler.
  localparam integer ToUnits  = 5;
  localparam integer ToResult = 13;

  reg [2*ToResult+1:0] mirrors_q;  // of each of the last clocks, the newest lowest

  // While the 16x16 block is being read, the results of the macroblock before still come out.
  wire learnt = hold_o && refined_i && !busy_i;

  assign at_units_o = mirrors_q[2*ToUnits+:2];

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_axis
      reg signed [7:0] guide_q;  // rounded down to a whole sample

      assign mirror_o[n]      = guide_q < $signed(vector_i[8*n+:8]);
      assign offset_o[3*n+:3] = mirrors_q[2*ToResult+n] ? -offset_i[3*n+:3] : offset_i[3*n+:3];

      always @(posedge clk_i) begin
        if (start_i) guide_q <= 8'd0;
        else if (take_i && largest_i) guide_q <= vector_i[8*n+:8];
        else if (learnt) guide_q <= guide_q - {7'd0, offset_o[3*n+2]};
      end
    end
  endgenerate

  always @(posedge clk_i) begin
    mirrors_q <= {mirrors_q[2*ToResult-1:0], take_i ? mirror_o : mirrors_q[1:0]};
    hold_o    <= rst_ni && (take_i ? largest_i : hold_o && !learnt);
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (take_i && hold_o) $error("a block is taken before its guide is known");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
