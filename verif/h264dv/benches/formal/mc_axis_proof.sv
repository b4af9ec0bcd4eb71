// Assumes that the block lies in the picture, and that its inputs are steady.
module mc_axis_proof (
    input logic               clk_i,
    input logic               is_chroma_i,
    input logic [8:0]         place_i,
    input logic [1:0]         size_i,
    input logic signed [16:0] vector_i,
    input logic [6:0]         last_i
);

  logic [1:0]  age_q = 0;
  logic [35:0] inputs_q;
  logic [10:0] first;
  logic [4:0]  further, outside;

  mc_axis dut (.fraction_o(), .first_o(first), .further_o(further), .outside_o(outside), .*);

  wire [35:0] inputs = {is_chroma_i, place_i, size_i, vector_i, last_i};

  always_ff @(posedge clk_i) begin
    age_q    <= age_q + (age_q != 2);
    inputs_q <= inputs;
  end

  wire signed [31:0] cell_units = is_chroma_i ? 2 : 4;
  wire signed [31:0] vector     = vector_i;
  wire               is_between = (vector & 2 * 8 / cell_units - 1) != 0;
  wire signed [31:0] moved      = cell_units * $signed({1'b0, place_i}) + (vector >>> (is_chroma_i ? 3 : 2));
  wire signed [31:0] low        = moved - (is_between && !is_chroma_i ? 2 : 0);
  wire signed [31:0] own        = cell_units * ($signed({1'b0, size_i}) + 1);
  wire signed [31:0] high       = moved + own - 1 + (!is_between ? 0 : is_chroma_i ? 1 : 3);
  wire signed [31:0] limit      = 4 * cell_units * ($signed({1'b0, last_i}) + 1) - 1;

  always_comb begin
    assume (vector >= -32770 && vector <= 32769 && place_i + size_i <= 4 * last_i + 3);
    if (age_q != 0) assume (inputs == inputs_q);
    if (age_q == 2) begin
      first_is_cut: assert (first == (low < 0 ? 0 : low > limit ? limit : low));
      last_is_cut: assert (32'(first) + further == (high < 0 ? 0 : high > limit ? limit : high));
      if (high >= 0) outside_is_counted: assert (outside == (low >= 0 ? 0 : -low));

      far_out: cover (low > 9000);
    end
    lemma_age: assert (age_q <= 2);
  end

endmodule
