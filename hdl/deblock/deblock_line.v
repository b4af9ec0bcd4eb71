// SPDX-License-Identifier: MIT
//
// The filter of one line across an edge (H.264 clauses 8.7.2.2 to 8.7.2.4), in three stages.

`default_nettype none

module deblock_line (
    input  wire        clk_i,
    input  wire        advance_i,
    input  wire [31:0] p_i,     // p3 lowest
    input  wire [31:0] q_i,     // q0 lowest
    input  wire [7:0]  alpha_i,
    input  wire [4:0]  beta_i,
    input  wire [4:0]  limit_i,
    input  wire [2:0]  kind_i,  // {is chroma, is strong, is filtered}
    output wire [31:0] p_o,
    output wire [31:0] q_o
);

  wire [31:0] p = {p_i[7:0], p_i[15:8], p_i[23:16], p_i[31:24]};  // from the edge outwards
  wire [31:0] new_p;

  assign p_o = {new_p[7:0], new_p[15:8], new_p[23:16], new_p[31:24]};

  wire [8:0]  step        = {1'b0, q_i[7:0]} - {1'b0, p[7:0]};
  wire [7:0]  step_size   = step[8] ? -step[7:0] : step[7:0];
  wire [8:0]  middle      = {1'b0, p[7:0]} + {1'b0, q_i[7:0]} + 9'd1;
  wire [11:0] change      = {step[8], step, 2'd0} + {4'd0, p[15:8]} - {4'd0, q_i[15:8]} + 12'd4;
  wire [3:0]  unused_bits = {middle[0], change[2:0]};

  wire        p_is_smooth;
  wire        q_is_smooth;
  wire        p_is_flat;
  wire        q_is_flat;
  wire [15:0] p_near;
  wire [15:0] q_near;

  reg              is_normal_q;
  reg              is_strong_q;
  reg              is_small_q;
  reg              is_chroma_q;
  reg        [4:0] limit_q;
  reg signed [8:0] change_q;
  reg        [5:0] clipped_q;  // at most 27 in size

  wire is_filtered = kind_i[0] && step_size < alpha_i && p_is_smooth && q_is_smooth;

  wire signed [8:0] most = {4'd0, limit_q} + {8'd0, p_is_flat} + {8'd0, q_is_flat || is_chroma_q};

  always @(posedge clk_i) begin
    if (advance_i) begin
      is_normal_q <= is_filtered && !kind_i[1];
      is_strong_q <= is_filtered && kind_i[1];
      is_small_q  <= step_size < {2'd0, alpha_i[7:2]} + 8'd2;
      is_chroma_q <= kind_i[2];
      limit_q     <= limit_i;
      change_q    <= change[11:3];

      if (!is_normal_q) clipped_q <= 6'd0;
      else clipped_q <= change_q > most ? most[5:0] : change_q < -most ? -most[5:0] : change_q[5:0];
    end
  end

  deblock_side u_p (
      .clk_i      (clk_i),
      .advance_i  (advance_i),
      .samples_i  (p),
      .middle_i   (middle[8:1]),
      .beta_i     (beta_i),
      .is_chroma_i(kind_i[2]),
      .is_smooth_o(p_is_smooth),
      .is_flat_o  (p_is_flat),
      .near_o     (p_near),
      .other_i    (q_near),
      .is_normal_i(is_normal_q),
      .is_strong_i(is_strong_q),
      .is_small_i (is_small_q),
      .limit_i    (limit_q),
      .change_i   (clipped_q),
      .samples_o  (new_p)
  );

  deblock_side u_q (
      .clk_i      (clk_i),
      .advance_i  (advance_i),
      .samples_i  (q_i),
      .middle_i   (middle[8:1]),
      .beta_i     (beta_i),
      .is_chroma_i(kind_i[2]),
      .is_smooth_o(q_is_smooth),
      .is_flat_o  (q_is_flat),
      .near_o     (q_near),
      .other_i    (p_near),
      .is_normal_i(is_normal_q),
      .is_strong_i(is_strong_q),
      .is_small_i (is_small_q),
      .limit_i    (limit_q),
      .change_i   (-clipped_q),
      .samples_o  (q_o)
  );

endmodule

`default_nettype wire
