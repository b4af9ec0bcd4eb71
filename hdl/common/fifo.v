// A small FIFO of registers, whose head can be read without a clock.
module fifo #(
    parameter integer Width = 8,
    parameter integer Depth = 4   // a power of two
) (
    input  wire             clk_i,
    input  wire             clear_i,
    input  wire             push_i,
    input  wire [Width-1:0] data_i,
    output wire             room_o,   // a push in the next clock will fit too
    input  wire             pop_i,
    output wire [Width-1:0] data_o,
    output wire             empty_o
);

  localparam integer Bits = $clog2(Depth);

  reg [Width-1:0] words_q[0:Depth-1];
  reg [Bits:0]    written_q, read_q;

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

endmodule
