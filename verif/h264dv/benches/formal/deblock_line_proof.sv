// Assumes that nothing stalls, and a tC0 within its table.
module deblock_line_proof (
    input logic        clk_i,
    input logic [31:0] p_i,
    input logic [31:0] q_i,
    input logic [7:0]  alpha_i,
    input logic [4:0]  beta_i,
    input logic [4:0]  limit_i,
    input logic [2:0]  kind_i
);

  logic [2:0]      known_q = 0;  // by stage
  logic [3*67-1:0] given_q;
  logic [31:0]     p, q;

  deblock_line dut (.advance_i(1'b1), .p_o(p), .q_o(q), .*);

  always_ff @(posedge clk_i) begin
    known_q <= {known_q[1:0], 1'b1};
    given_q <= {given_q[2*67-1:0], kind_i, q_i, p_i};
  end

  wire [2:0]  kind    = given_q[3*67-1-:3];
  wire [63:0] changed = given_q[2*67+:64] ^ {q, p};

  wire signed [9:0] p1 = 10'(dut.u_p.late_q[15:8]) + 10'($signed(dut.u_p.clipped_q));
  wire signed [9:0] q1 = 10'(dut.u_q.late_q[15:8]) + 10'($signed(dut.u_q.clipped_q));

  always_comb begin
    assume (limit_i <= 25);
    if (known_q[1]) begin
      change_fits: assert ($signed(dut.clipped_q) >= -27 && $signed(dut.clipped_q) <= 27);
      second_samples_fit: assert (p1[9:8] == 0 && q1[9:8] == 0);
    end
    if (known_q[2]) begin
      if (!kind[0]) stays_unfiltered: assert (changed == 0);
      if (kind[2]) chroma_changes_two: assert (changed[23:0] == 0 && changed[63:40] == 0);

      changes_six: cover (changed[15:8] != 0 && changed[55:48] != 0);
    end
  end

endmodule
