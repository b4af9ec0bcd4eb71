// Assumes nothing. The first stage's sums fit their registers, and from any registers the second
// gives the value of H.264 clause 8.5.13, or the flag.
module transform_inverse_proof (
    input logic        clk_i,
    input logic        valid_i,
    input logic [64:0] values_i,
    input logic [3:0]  line_i,
    input logic [11:0] tag_i,
    input logic        ready_i
);

  localparam int Wide = 20;

  logic        started, valid;
  logic [64:0] values;
  logic [3:0]  line;
  logic [11:0] tag;

  first_clock u_first (.clk_i, .started_o(started));

  transform_inverse_pass dut (
      .rst_ni(started), .ready_o(), .valid_o(valid), .values_o(values), .line_o(line), .tag_o(tag), .*
  );

  wire signed [Wide-1:0] d[4], sums[4], even[4], e[4], odd[4];

  assign sums[0] = d[2] - d[1] - d[3] - (d[3] >>> 1);
  assign sums[1] = d[0] + d[3] - d[1] - (d[1] >>> 1);
  assign sums[2] = d[3] - d[0] + d[2] + (d[2] >>> 1);
  assign sums[3] = d[1] + d[2] + d[0] + (d[0] >>> 1);

  assign odd[0] = e[3] - (e[0] >>> 2);
  assign odd[1] = (e[1] >>> 2) - e[2];
  assign odd[2] = e[1] + (e[2] >>> 2);
  assign odd[3] = e[0] + (e[3] >>> 2);

  for (genvar n = 0; n < 4; n++) begin : g_value
    assign d[n]    = Wide'($signed(dut.eight[32*n+16+:16]));
    assign even[n] = Wide'($signed(dut.even_q[18*n+:18]));
    assign e[n]    = Wide'($signed(dut.e_q[18*n+:18]));

    wire signed [Wide-1:0] exact = tag[11] && line[0] ? even[3-n] - odd[3-n] : even[n] + odd[n];
    wire signed [Wide-1:0] above = sums[n] >>> $bits(dut.e1) - 1;

    always_comb begin
      sum_fits: assert (above == 0 || above == -1);
      if (!values[64]) is_exact_or_flagged: assert (Wide'($signed(values[16*n+:16])) == exact);
    end
  end

  always_comb if (started) flagged: cover (valid && values[64] && !dut.came_large_q && line == 0);

endmodule
