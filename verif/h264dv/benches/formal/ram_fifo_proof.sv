// Assumes nothing.
module ram_fifo_proof #(
    parameter int Width = 32,
    parameter int Depth = 64
) (
    input logic             clk_i,
    input logic             rst_ni,
    input logic             valid_i,
    input logic [Width-1:0] data_i,
    input logic             ready_i,
    input logic             pick_i
);

  localparam int Bits = $clog2(Depth);

  logic             started, ready, valid, watching, stalled_q, due_q;
  logic [Width-1:0] data, word;
  logic [Bits+1:0]  count, ahead;

  wire running = rst_ni && started;
  wire leaves  = valid && ready_i;

  first_clock u_first (.clk_i, .started_o(started));

  ram_fifo #(.Width(Width), .Depth(Depth)) dut (
      .clk_i, .rst_ni(running), .valid_i, .data_i, .ready_o(ready), .valid_o(valid), .data_o(data), .ready_i
  );

  watched_word #(.Width(Width), .CountBits(Bits + 2)) u_watch (
      .clk_i, .clear_i(!running), .pick_i, .enters_i(valid_i && ready), .data_i, .leaves_i(leaves),
      .count_o(count), .inside_o(watching), .ahead_o(ahead), .word_o(word)
  );

  always_ff @(posedge clk_i) begin
    stalled_q <= running && valid && !ready_i;
    due_q     <= running && count > leaves;
  end

  wire [Bits:0]   in_ram = dut.written_q - dut.read_q;
  wire [Bits-1:0] place  = Bits'(dut.read_q + ahead - valid);
  wire            at_head = watching && ahead == 0 && valid;

  always_comb
    if (started) begin
      offers_what_it_holds: assert (valid == due_q && (!valid || count != 0));
      takes_what_fits: assert (ready == (count - valid < Depth));
      if (at_head) leaves_in_its_turn: assert (data == word);
      // A RAM macro may return anything then.
      no_collision: assert (!(dut.u_ram.write_i && dut.u_ram.read_i &&
                              dut.u_ram.write_addr_i == dut.u_ram.read_addr_i));

      leaves_after_a_stall: cover (running && at_head && ready_i && stalled_q && count > 2);

      // For the induction.
      lemma_count: assert (in_ram <= Depth && count == in_ram + valid);
      if (watching && !at_head) lemma_stored: assert (ahead < count && dut.u_ram.words_q[place] == word);
    end

endmodule
