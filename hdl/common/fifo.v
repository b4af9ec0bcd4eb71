// SPDX-License-Identifier: MIT
//
// A small FIFO of registers, whose head can be read without a clock.

`default_nettype none

module fifo #(
    parameter integer Width = 8,
    parameter integer Depth = 4  // a power of two
) (
    input  wire             clk_i,
    input  wire             clear_i,  // empties it; also the reset
    input  wire             push_i,   // when full, only with a pop
    input  wire [Width-1:0] data_i,
    output wire             room_o,   // a push in the next clock will fit too
    input  wire             pop_i,    // never when empty
    output wire [Width-1:0] data_o,   // the head
    output wire             empty_o
);

  localparam integer Bits = $clog2(Depth);

  reg [Width-1:0] words_q[0:Depth-1];
  reg [Bits:0]    written_q;  // words; the extra bit tells full from empty
  reg [Bits:0]    read_q;

  wire [Bits:0] count = written_q - read_q;

  assign room_o  = !count[Bits] && !(push_i && &count[Bits-1:0]);
  assign empty_o = written_q == read_q;
  assign data_o  = words_q[read_q[Bits-1:0]];

  always @(posedge clk_i) begin
    if (clear_i) begin
      written_q <= {(Bits + 1) {1'b0}};
      read_q    <= {(Bits + 1) {1'b0}};
    end else begin
      if (push_i) written_q <= written_q + 1'b1;
      if (pop_i) read_q <= read_q + 1'b1;
    end
    if (push_i) words_q[written_q[Bits-1:0]] <= data_i;
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (clear_i) was_reset_q <= 1'b1;
    if (was_reset_q && !clear_i) begin
      if (push_i && !pop_i && count[Bits]) $error("a push into a full FIFO");
      if (pop_i && empty_o) $error("a pop from an empty FIFO");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
