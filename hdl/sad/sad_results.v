// SPDX-License-Identifier: MIT
//
// Sends the 41 minima as one packet, and turns their positions into vectors.

`default_nettype none

module sad_results #(
    parameter integer Range = 16  // vectors are -Range..Range-1
) (
    input  wire                       clk_i,
    input  wire                       rst_ni,
    input  wire                       start_i,  // the minima are final from the next clock
    output wire                       done_o,   // the last of them is being read
    output reg  [5:0]                 block_o,  // the minimum to read
    input  wire [15:0]                sad_i,
    input  wire [$clog2(2*Range)-1:0] x_i,      // from the window's top left corner
    input  wire [$clog2(2*Range)-1:0] y_i,
    output reg  [31:0]                data_o,   // {vector y, vector x, SAD}
    output reg                        last_o,
    output reg                        valid_o,
    input  wire                       ready_i
);

  localparam [7-$clog2(2*Range):0] Pad       = 0;  // widens a position to a byte
  localparam [5:0]                 LastBlock = 40;

  reg reading_q;

  wire room       = !valid_o || ready_i;
  wire read       = reading_q && room;
  wire last_block = block_o == LastBlock;

  assign done_o = read && last_block;

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      reading_q <= 1'b0;
      block_o   <= 6'd0;
      valid_o   <= 1'b0;
    end else begin
      reading_q <= start_i || (reading_q && !done_o);
      if (read) block_o <= last_block ? 6'd0 : block_o + 6'd1;
      if (room) valid_o <= reading_q;
    end
    if (read) begin
      data_o <= {{Pad, y_i} - Range[7:0], {Pad, x_i} - Range[7:0], sad_i};
      last_o <= last_block;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (start_i && reading_q) $error("new minima while the last ones are being read");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
