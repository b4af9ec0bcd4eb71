// Assumes that the output is not stalled. The judge is H.264 clause 8.5.13 in 32 bits.
module transform_inverse_proof (
    input logic        clk_i,
    input logic        valid_i,
    input logic [64:0] values_i,
    input logic [3:0]  line_i,
    input logic [11:0] tag_i
);

  logic         started, valid;
  logic [64:0]  values;
  logic [3:0]   line;
  logic [11:0]  tag;
  logic [127:0] taken_q;

  first_clock u_first (.clk_i, .started_o(started));

  transform_inverse_pass dut (
      .rst_ni(started), .ready_i(1'b1), .ready_o(), .valid_o(valid), .values_o(values),
      .line_o(line), .tag_o(tag), .*
  );

  // Four values are the even ones of eight.
  wire [127:0] spread = {16'd0, values_i[63:48], 16'd0, values_i[47:32], 16'd0, values_i[31:16], 16'd0, values_i[15:0]};

  always_ff @(posedge clk_i) if (dut.load) taken_q <= tag_i[11] ? {values_i[63:0], dut.first[63:0]} : spread;

  wire signed [31:0] d[8], e[8], f[8], g[8];

  for (genvar n = 0; n < 8; n++) assign d[n] = 32'($signed(taken_q[16*n+:16]));

  assign e[0] = d[0] + d[4];
  assign e[1] = d[5] - d[3] - d[7] - (d[7] >>> 1);
  assign e[2] = d[0] - d[4];
  assign e[3] = d[1] + d[7] - d[3] - (d[3] >>> 1);
  assign e[4] = (d[2] >>> 1) - d[6];
  assign e[5] = d[7] - d[1] + d[5] + (d[5] >>> 1);
  assign e[6] = d[2] + (d[6] >>> 1);
  assign e[7] = d[3] + d[5] + d[1] + (d[1] >>> 1);

  assign f[0] = e[0] + e[6];
  assign f[1] = e[1] + (e[7] >>> 2);
  assign f[2] = e[2] + e[4];
  assign f[3] = e[3] + (e[5] >>> 2);
  assign f[4] = e[2] - e[4];
  assign f[5] = (e[3] >>> 2) - e[5];
  assign f[6] = e[0] - e[6];
  assign f[7] = e[7] - (e[1] >>> 2);

  for (genvar n = 0; n < 4; n++) begin : g_value
    assign g[n]   = f[2*n] + f[7-2*n];
    assign g[7-n] = f[2*n] - f[7-2*n];

    wire signed [31:0] exact = tag[11] && line[0] ? g[4+n] : g[n];

    always_comb
      if (started && valid) begin
        if (!values[64]) assert (32'($signed(values[16*n+:16])) == exact);

        // For the induction, which then takes a step at a time.
        assert (32'($signed(dut.even_q[18*n+:18])) == f[2*n]);
        assert (32'($signed(dut.e_q[18*n+:18])) == e[2*n+1]);
      end
  end

  always_comb if (started) flagged: cover (valid && values[64] && !dut.came_large_q && line == 0);

endmodule
