// Assumes nothing. The solver picks one clock's input, valid or not, and a counter times it.
module delay_line_proof #(
    parameter int Width  = 8,
    parameter int Clocks = 2
) (
    input logic             clk_i,
    input logic             rst_ni,
    input logic             valid_i,
    input logic [Width-1:0] data_i,
    input logic             pick_i
);

  typedef logic [$clog2(Clocks+1)-1:0] clocks_t;

  logic             started, valid, valid_q;
  logic [Width-1:0] data, data_q;
  clocks_t          age_q = 0;  // of the watched input; 0 if there is none
  clocks_t          since_reset_q;

  wire running = rst_ni && started;

  first_clock u_first (.clk_i, .started_o(started));

  delay_line #(.Width(Width), .Clocks(Clocks)) dut (
      .clk_i, .rst_ni(running), .valid_i, .data_i, .valid_o(valid), .data_o(data)
  );

  always_ff @(posedge clk_i) begin
    age_q         <= age_q == 0 ? clocks_t'(pick_i) : age_q < Clocks ? age_q + 1'b1 : '0;
    since_reset_q <= !running ? '0 : since_reset_q + clocks_t'(since_reset_q < Clocks);
    if (age_q == 0) {valid_q, data_q} <= {valid_i, data_i};
  end

  always_comb
    if (started) begin
      if (since_reset_q < Clocks) reset_empties_it: assert (!valid);
      else if (age_q == Clocks) valid_is_on_time: assert (valid == valid_q);
      if (age_q == Clocks) data_is_on_time: assert (data == data_q);

      a_word_arrives: cover (age_q == Clocks && valid && data != 0);
    end

endmodule
