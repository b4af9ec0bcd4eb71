// Encodes free values, one after another, and lets the decoder read them. Any bits may follow a
// code. In place of a code, the stream may hold 32 zeros.
// Assumes: each value has a code. By its wiring: the descriptor and argument are the same in all
// steps of a code; in a step the window holds the next bits, and field_i gets those of a last step.
module expgolomb_proof (
    input logic        clk_i,
    input logic        clear_i,
    input logic        step_i,
    input logic [2:0]  descriptor_i,
    input logic [5:0]  argument_i,
    input logic [31:0] value_i,
    input logic        damaged_i,     // 32 zeros instead
    input logic [31:0] following_i
);

  localparam logic [2:0] U = 0, Ue = 1, Se = 2, Te = 3, Me = 4;

  typedef struct packed {
    logic [2:0]  descriptor;
    logic [5:0]  argument;
    logic [31:0] value;
    logic        damaged;
  } element_t;

  logic        started, exists, last_step, invalid, done_q;
  element_t    begun_q, read_q;
  logic [1:0]  steps_q;  // of this code, so far
  logic [5:0]  taken_q, code_length, length;
  logic [31:0] code, field_q, value;
  logic [4:0]  zeros;
  logic [2:0]  after, descriptor;

  wire           clear   = clear_i || !started;
  wire element_t element = steps_q != 0 ? begun_q : {descriptor_i, argument_i, value_i, damaged_i};

  function automatic logic is_fixed(element_t e);
    return e.descriptor == U || (e.descriptor == Te && e.argument == 1);
  endfunction

  first_clock u_first (.clk_i, .started_o(started));

  expgolomb_encoder u_encoder (
      .descriptor_i(element.descriptor), .argument_i(element.argument), .value_i(element.value),
      .exists_o(exists), .length_o(code_length), .code_o(code)
  );

  wire [5:0]  left   = (element.damaged ? 6'd32 : code_length) - taken_q;
  wire [63:0] stream = {element.damaged ? 32'd0 : code, following_i};
  wire [31:0] window = step_i ? 32'(stream >> left) : following_i;

  vld_first_one u_first_one (.window_i(window[31:16]), .zeros_o(zeros), .after_o(after));

  vld_expgolomb dut (
      .clk_i, .clear_i(clear), .descriptor_i(element.descriptor), .argument_i(element.argument),
      .zeros_i(zeros), .step_i, .length_o(length), .last_step_o(last_step),
      .field_i(field_q), .descriptor_o(descriptor), .value_o(value), .invalid_o(invalid)
  );

  always_ff @(posedge clk_i) begin
    begun_q <= element;
    if (step_i && last_step) begin
      {steps_q, taken_q, done_q, read_q} <= {8'd0, 1'b1, element};
      field_q <= window >> 6'd32 - length;
    end else if (step_i) begin
      {steps_q, taken_q} <= {steps_q + 2'd1, taken_q + length};
    end
    if (clear) {steps_q, taken_q, done_q} <= '0;
  end

  wire is_sound = exists && !(element.damaged && is_fixed(element));

  always_comb if (steps_q == 0) value_has_a_code: assume (is_sound);

  wire [31:0] expected = read_q.descriptor == Me && read_q.value >= 48 ? 32'd63 : read_q.value;

  always_comb
    if (started) begin
      if (step_i) begin
        step_fits_the_window: assert (length <= 32 && length <= left);
        ends_in_three_steps: assert (last_step || steps_q < 2);
        if (last_step && !element.damaged) takes_the_whole_code: assert (length == left);
      end
      if (done_q) begin
        invalid_is_right: assert (invalid == read_q.damaged);
        descriptor_is_right: assert (descriptor == (is_fixed(read_q) ? U : read_q.descriptor));
        if (!read_q.damaged) value_is_right: assert (value == expected);
      end

      lowest_signed_value: cover (done_q && !invalid && descriptor == Se && value == -32'h7fff_ffff);
      highest_unsigned_value: cover (done_q && !invalid && descriptor == Ue && value == 32'hffff_fffe);
      longest_fixed_value: cover (done_q && read_q.descriptor == U && value[31]);
      inverted_bit: cover (done_q && read_q.descriptor == Te && descriptor == U && value == 1);
      pattern_of_the_table: cover (done_q && !invalid && descriptor == Me && value == 41);
      finds_32_zeros: cover (done_q && invalid);

      // For the induction.
      lemma_state: assert ({dut.in_suffix_q, dut.in_zeros_q} == steps_q && steps_q != 3);
      if (steps_q != 0) lemma_long: assert (is_sound && !is_fixed(element) && (element.damaged || code_length > 32));
      lemma_taken: assert (taken_q == (steps_q == 0 ? 6'd0 : steps_q == 1 ? 6'd16 : code_length >> 1));
      if (steps_q == 2) lemma_suffix: assert (!element.damaged && taken_q == {2'b01, dut.more_zeros_q});
    end

endmodule
