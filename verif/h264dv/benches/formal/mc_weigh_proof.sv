// Assumes weights from -128 to 128, and a shift of at most 8.
module mc_weigh_proof (
    input logic              clk_i,
    input logic        [7:0] first_i,
    input logic        [7:0] second_i,
    input logic signed [8:0] first_weight_i,
    input logic signed [8:0] second_weight_i,
    input logic        [3:0] shift_i,
    input logic signed [7:0] offset_i
);

  logic        [1:0]  known_q = 0;  // by stage
  logic signed [31:0] first_q, second_q, shifted_q;
  logic        [7:0]  sample;

  mc_weigh dut (.has_first_i(1'b1), .sample_o(sample), .*);

  always_ff @(posedge clk_i) begin
    known_q   <= {known_q[0], 1'b1};
    first_q   <= 32'($signed({1'b0, first_i})) * first_weight_i;
    second_q  <= 32'($signed({1'b0, second_i})) * second_weight_i;
    shifted_q <= (first_q + second_q + (32'sd1 <<< shift_i >>> 1)) >>> shift_i;
  end

  wire signed [31:0] value = shifted_q + offset_i;

  always_comb begin
    assume (first_weight_i >= -128 && first_weight_i <= 128 && shift_i <= 8);
    assume (second_weight_i >= -128 && second_weight_i <= 128);
    if (known_q[0]) begin
      products_fit: assert (dut.first_q == first_q && dut.second_q == second_q);
      lemma_size: assert (first_q >= -32640 && first_q <= 32640 && second_q >= -32640 && second_q <= 32640);
    end
    if (&known_q) begin
      sample_is_exact: assert (sample == (value < 0 ? 0 : value > 255 ? 255 : value));

      clipped: cover (value > 40000);
    end
  end

endmodule
