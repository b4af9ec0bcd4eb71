// SPDX-License-Identifier: MIT
//
// A deep FIFO in a RAM, with valid and ready on both sides. The RAM's output register is
// the head, so it holds Depth + 1 words, and a word takes two clocks to pass.

`default_nettype none

module ram_fifo #(
    parameter integer Width = 32,
    parameter integer Depth = 64  // a power of two
) (
    input  wire             clk_i,
    input  wire             rst_ni,
    input  wire             valid_i,
    input  wire [Width-1:0] data_i,
    output wire             ready_o,
    output reg              valid_o,
    output wire [Width-1:0] data_o,
    input  wire             ready_i
);

  localparam integer Bits = $clog2(Depth);

  reg [Bits:0] written_q;  // words; the extra bit tells full from empty
  reg [Bits:0] read_q;

  assign ready_o = written_q != {!read_q[Bits], read_q[Bits-1:0]};

  wire head_free = !valid_o || ready_i;
  wire write     = valid_i && ready_o;
  wire read      = head_free && written_q != read_q;

  ram_1r1w #(
      .Width(Width),
      .Depth(Depth)
  ) u_ram (
      .clk_i       (clk_i),
      .write_i     (write),
      .write_addr_i(written_q[Bits-1:0]),
      .write_data_i(data_i),
      .read_i      (read),
      .read_addr_i (read_q[Bits-1:0]),
      .read_data_o (data_o)
  );

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      written_q <= {(Bits + 1) {1'b0}};
      read_q    <= {(Bits + 1) {1'b0}};
      valid_o   <= 1'b0;
    end else begin
      if (write) written_q <= written_q + 1'b1;
      if (read) read_q <= read_q + 1'b1;
      if (head_free) valid_o <= read;
    end
  end

endmodule

`default_nettype wire
