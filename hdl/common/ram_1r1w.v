// SPDX-License-Identifier: MIT
//
// Synchronous RAM with one read and one write port. Every RAM of every core is an
// instance of this module, so a memory compiler's macro goes in here and nowhere else.
// No core relies on what it reads from an address in the clock that writes it, nor on what
// a write past the last word does.

`default_nettype none

module ram_1r1w #(
    parameter integer Width = 8,
    parameter integer Depth = 256
) (
    input  wire                     clk_i,
    input  wire                     write_i,
    input  wire [$clog2(Depth)-1:0] write_addr_i,
    input  wire [Width-1:0]         write_data_i,
    input  wire                     read_i,
    input  wire [$clog2(Depth)-1:0] read_addr_i,
    output reg  [Width-1:0]         read_data_o  // one clock after read_i, then held
);

  // A macro's cells are not ours to toggle.
  /* verilator coverage_off */
  reg [Width-1:0] words_q[0:Depth-1];
  /* verilator coverage_on */

  always @(posedge clk_i) begin
    if (write_i) words_q[write_addr_i] <= write_data_i;
    if (read_i) read_data_o <= words_q[read_addr_i];
`ifdef H264DV_BENCH
    // Macros differ in both, so the benches make them unknown. The stray write spoils the word
    // that it would hit if the top bit were not decoded.
    /* verilator coverage_off */
    if (read_i && write_i && read_addr_i == write_addr_i) read_data_o <= {Width{1'bx}};
    if (Depth < 2 ** $clog2(Depth) && write_i && write_addr_i >= Depth[$clog2(Depth)-1:0])
      words_q[write_addr_i & {$clog2(Depth){1'b1}} >> 1] <= {Width{1'bx}};
    /* verilator coverage_on */
`endif
  end

endmodule

`default_nettype wire
