// Assumes: no pop when empty, and no push when full unless a word is popped in that clock.
module fifo_proof #(
    parameter int Width = 8,
    parameter int Depth = 4
) (
    input logic             clk_i,
    input logic             clear_i,
    input logic             push_i,
    input logic [Width-1:0] data_i,
    input logic             pop_i,
    input logic             pick_i
);

  localparam int Bits = $clog2(Depth);

  logic             started, room, empty, watching;
  logic [Width-1:0] data, word;
  logic [Bits:0]    count, ahead;

  wire clear = clear_i || !started;

  first_clock u_first (.clk_i, .started_o(started));

  fifo #(.Width(Width), .Depth(Depth)) dut (
      .clk_i, .clear_i(clear), .push_i, .data_i, .room_o(room), .pop_i, .data_o(data), .empty_o(empty)
  );

  watched_word #(.Width(Width), .CountBits(Bits + 1)) u_watch (
      .clk_i, .clear_i(clear), .pick_i, .enters_i(push_i), .data_i, .leaves_i(pop_i),
      .count_o(count), .inside_o(watching), .ahead_o(ahead), .word_o(word)
  );

  wire [Bits-1:0] place = Bits'(dut.read_q + ahead);

  always_comb
    if (!clear) begin
      no_underflow: assume (!pop_i || count != 0);
      no_overflow: assume (!push_i || pop_i || count != Depth);
    end

  always_comb
    if (started) begin
      empty_is_right: assert (empty == (count == 0));
      room_is_right: assert (room == (count + push_i < Depth));
      if (watching && ahead == 0) leaves_in_its_turn: assert (data == word);

      leaves_a_full_fifo: cover (!clear && watching && ahead == 0 && pop_i && push_i && count == Depth);

      // For the induction.
      lemma_count: assert (count <= Depth && count == (Bits + 1)'(dut.written_q - dut.read_q));
      if (watching) lemma_stored: assert (ahead < count && dut.words_q[place] == word);
    end

endmodule
