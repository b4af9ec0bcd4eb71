// Assumes at most eight steps after a clear, or four for chroma.
module intra_slope_proof (
    input logic         clk_i,
    input logic         clears_i,
    input logic         adds_i,
    input logic [2:0]   step_i,
    input logic         next_is_chroma_i,
    input logic [135:0] side_i,
    input logic [1:0]   cell_i
);

  logic               started, is_chroma_q, is_settled_q;
  logic        [3:0]  steps_q;
  logic signed [31:0] differences_q, weighed_q;
  logic signed [15:0] slope, rise;

  wire clears = clears_i || !started;
  wire adds   = adds_i && steps_q < (is_chroma_q ? 4 : 8);

  first_clock u_first (.clk_i, .started_o(started));

  intra_slope dut (
      .clear_i(clears), .add_i(adds), .is_chroma_i(is_chroma_q), .slope_o(slope), .rise_o(rise), .*
  );

  wire signed [31:0] differences = differences_q + side_i[8*dut.far+:8] - side_i[8*dut.near+:8];
  wire signed [31:0] most        = 255 * steps_q;
  wire signed [31:0] most_weighed = 255 * (steps_q * (steps_q + 1) / 2);

  always_ff @(posedge clk_i) begin
    is_settled_q <= !clears && !adds;
    if (clears) begin
      {steps_q, differences_q, weighed_q} <= '0;
      is_chroma_q <= next_is_chroma_i;
    end else if (adds) begin
      steps_q       <= steps_q + 1;
      differences_q <= differences;
      weighed_q     <= weighed_q + differences;
    end
  end

  always_comb
    if (started) begin
      sums_fit: assert ($signed(dut.differences_q) == differences_q && $signed(dut.weighed_q) == weighed_q);
      if (is_settled_q) begin
        slope_fits: assert (slope == ((is_chroma_q ? 34 : 5) * weighed_q + 32) >>> 6);
        if (!is_chroma_q) luma_stays_small: assert (slope >= -717 && slope <= 717);
      end

      steep: cover (is_settled_q && slope > 100);

      // For the induction.
      lemma_steps: assert (steps_q <= (is_chroma_q ? 4 : 8));
      lemma_differences: assert (differences_q >= -most && differences_q <= most);
      lemma_weighed: assert (weighed_q >= -most_weighed && weighed_q <= most_weighed);
    end

endmodule
