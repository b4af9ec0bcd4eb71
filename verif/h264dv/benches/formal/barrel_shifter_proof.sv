// Assumes: a step comes only with ready_o, and takes at most 32 bits.
// The model counts the bits that came and went. The solver picks one bit of one word, which
// must stand in the window at its distance from the bits taken, for as long as it is in reach.
module barrel_shifter_proof (
    input logic        clk_i,
    input logic        rst_ni,
    input logic [31:0] word_i,
    input logic        word_last_i,
    input logic [4:0]  word_bits_i,
    input logic        word_valid_i,
    input logic        step_i,
    input logic [5:0]  length_i,
    input logic        drop_i,
    input logic        pick_i,
    input logic [4:0]  place_i        // of the picked bit, from the word's first
);

  typedef logic signed [7:0] bits_t;

  logic        started, word_ready, ready, empty, more, cut;
  logic [31:0] window;
  logic [2:0]  padding;

  logic       skipping_q;  // the rest of a dropped unit
  logic       ended_q;     // the unit's last word has come
  bits_t      held_q;      // bits that came and were not taken
  bits_t      stop_q;      // bits before the stop bit; -1 once it is taken
  bits_t      ahead_q;     // bits before the watched one; -1 if there is none
  logic       bit_q;
  logic [2:0] taken_q;

  wire running = rst_ni && started;

  first_clock u_first (.clk_i, .started_o(started));

  vld_barrel_shifter dut (
      .rst_ni(running), .word_ready_o(word_ready), .window_o(window), .ready_o(ready),
      .empty_o(empty), .more_o(more), .cut_o(cut), .padding_o(padding), .*
  );

  wire        comes = word_valid_i && word_ready;
  wire bits_t takes = step_i ? bits_t'(length_i) : '0;
  wire bits_t left  = held_q > takes ? held_q - takes : '0;

  always_ff @(posedge clk_i) begin
    held_q  <= left;
    stop_q  <= stop_q >= takes ? stop_q - takes : -8'sd1;
    ahead_q <= ahead_q >= takes ? ahead_q - takes : -8'sd1;
    taken_q <= taken_q + takes[2:0];
    if (comes && skipping_q) begin
      skipping_q <= !word_last_i;
    end else if (comes) begin
      held_q  <= left + 8'sd32;
      ended_q <= word_last_i;
      stop_q  <= left + bits_t'(word_bits_i);
      if (pick_i) {ahead_q, bit_q} <= {left + bits_t'(place_i), word_i[31-place_i]};
    end
    if (!running || drop_i) begin
      {ended_q, held_q, taken_q, ahead_q} <= {12'd0, -8'sd1};
      skipping_q <= running && !ended_q;
    end
  end

  always_comb
    if (running && step_i) begin
      steps_when_ready: assume (ready);
      at_most_a_window: assume (length_i <= 32);
    end

  wire in_reach = ahead_q >= 0 && ahead_q < 32;

  always_comb
    if (started) begin
      if (ended_q || drop_i) takes_no_word_of_the_next_unit: assert (!word_ready);
      else if (held_q <= 32) asks_for_a_word: assert (word_ready);
      if (!ended_q) ready_is_right: assert (ready == (held_q > 32));
      empty_is_right: assert (empty == (!ended_q && held_q == 0));
      if (ready) begin
        if (in_reach) bit_is_in_its_place: assert (window[31-ahead_q] == bit_q);
        zeros_past_the_end: assert (window << held_q == 32'd0);
        more_is_right: assert (more == (!ended_q || stop_q > 0));
        cut_is_right: assert (cut == (ended_q && stop_q < 0));
        padding_is_right: assert (3'(taken_q + padding) == 0);
      end

      bit_of_the_second_word: cover (ready && in_reach && held_q - ahead_q < 32 && !ended_q && bit_q);
      reads_past_the_end: cover (ready && cut && held_q == 0);
      skips_to_the_next_unit: cover (running && skipping_q && comes && word_last_i);
    end

  // For the induction: where the bits lie in the two registers.
  wire [63:0] both     = {dut.high_full_q ? dut.high_q : dut.low_q, dut.high_full_q ? dut.low_q : 32'd0};
  wire bits_t offset   = bits_t'(dut.offset_q);
  wire bits_t words    = bits_t'(dut.high_full_q) + bits_t'(dut.low_full_q);
  wire bits_t real_words = !ended_q ? words : dut.stop_q == dut.InLow ? words : bits_t'(dut.stop_q);
  wire bits_t stop     = 8'sd32 * (real_words - 8'sd1) + bits_t'(dut.stop_bit_q) - offset;

  always_comb
    if (started) begin
      lemma_unit: assert (ended_q == !dut.reading && skipping_q == dut.dropping_q && !(skipping_q && words != 0));
      lemma_offset: assert (taken_q == offset[2:0] && (dut.high_full_q || offset == 0));
      lemma_held: assert (held_q == (real_words == 0 ? 8'sd0 : 8'sd32 * real_words - offset));
      lemma_ahead: assert (ahead_q >= -1 && ahead_q < held_q);
      if (ahead_q >= 0) lemma_bit: assert (both[63-ahead_q-offset] == bit_q);
      if (ended_q) begin
        lemma_full: assert (dut.low_full_q && (dut.high_full_q || dut.stop_q == dut.InLow));
        lemma_stop: assert (stop_q == (stop < 0 ? -8'sd1 : stop));
        lemma_zeros: assert (both << 32 * real_words == 64'd0);
      end
    end

endmodule
