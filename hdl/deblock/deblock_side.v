// SPDX-License-Identifier: MIT
//
// One side of a line. Its samples run from the edge outwards.

`default_nettype none

module deblock_side (
    input  wire        clk_i,
    input  wire        advance_i,

    input  wire [31:0] samples_i,    // the first stage
    input  wire [7:0]  middle_i,     // of the two at the edge
    input  wire [4:0]  beta_i,
    input  wire        is_chroma_i,
    output wire        is_smooth_o,

    output reg         is_flat_o,    // the second
    output wire [15:0] near_o,       // the two samples next to the edge,
    input  wire [15:0] other_i,      // and the other side's
    input  wire        is_normal_i,
    input  wire        is_strong_i,
    input  wire        is_small_i,
    input  wire [4:0]  limit_i,

    input  wire [5:0]  change_i,     // the third; signed
    output reg  [31:0] samples_o
);

  wire signed [8:0] beta        = {4'd0, beta_i};
  wire signed [8:0] first_step  = {1'b0, samples_i[15:8]} - {1'b0, samples_i[7:0]};
  wire signed [8:0] second_step = {1'b0, samples_i[23:16]} - {1'b0, samples_i[7:0]};
  wire [9:0] pull = {2'd0, samples_i[23:16]} + {2'd0, middle_i} - {1'b0, samples_i[15:8], 1'b0};

  assign is_smooth_o = first_step < beta && first_step > -beta;

  reg        [31:0] early_q;
  reg signed [8:0]  pull_q;
  reg        [31:0] late_q;
  reg        [5:0]  clipped_q;

  assign near_o = early_q[15:0];

  wire [10:0] a0 = {3'd0, early_q[7:0]};
  wire [10:0] a1 = {3'd0, early_q[15:8]};
  wire [10:0] a2 = {3'd0, early_q[23:16]};
  wire [10:0] a3 = {3'd0, early_q[31:24]};
  wire [10:0] b0 = {3'd0, other_i[7:0]};
  wire [10:0] b1 = {3'd0, other_i[15:8]};

  // In eighths. The weights of each add up to 8, so 11 bits hold them.
  wire [10:0] three       = a1 + a0 + b0 + 11'd2;
  wire [10:0] strong_0    = a2 + (three << 1) + b1;
  wire [10:0] strong_1    = (a2 + three) << 1;
  wire [10:0] strong_2    = ((a3 + a2 + 11'd1) << 1) + a2 + three;
  wire [10:0] mild_0      = ((a1 << 1) + a0 + b1 + 11'd2) << 1;
  wire [12:0] unused_bits = {strong_0[2:0], strong_1[2:0], strong_2[2:0], mild_0[2:0], pull[0]};

  wire signed [8:0] limit   = {4'd0, limit_i};
  wire        [9:0] changed = {2'd0, late_q[7:0]} + {{4{change_i[5]}}, change_i};

  always @(posedge clk_i) begin
    if (advance_i) begin
      early_q   <= samples_i;
      pull_q    <= pull[9:1];
      is_flat_o <= !is_chroma_i && second_step < beta && second_step > -beta;

      late_q <= early_q;
      if (is_strong_i && is_flat_o && is_small_i)
        late_q[23:0] <= {strong_2[10:3], strong_1[10:3], strong_0[10:3]};
      else if (is_strong_i) late_q[7:0] <= mild_0[10:3];

      if (!is_normal_i || !is_flat_o) clipped_q <= 6'd0;
      else clipped_q <= pull_q > limit ? limit[5:0] : pull_q < -limit ? -limit[5:0] : pull_q[5:0];

      // The second sample moves towards a mean of others, so it needs no clipping.
      samples_o[31:16] <= late_q[31:16];
      samples_o[15:8]  <= late_q[15:8] + {{2{clipped_q[5]}}, clipped_q};
      samples_o[7:0]   <= changed[9] ? 8'd0 : changed[8] ? 8'd255 : changed[7:0];
    end
  end

endmodule

`default_nettype wire
