// SPDX-License-Identifier: MIT
//
// The thresholds of an edge (H.264 clause 8.7.2.2, tables 8-16 and 8-17), three stages later.

`default_nettype none

module deblock_thresholds (
    input  wire       clk_i,
    input  wire       advance_i,
    input  wire       is_chroma_i,
    input  wire [2:0] strength_i,
    input  wire [5:0] own_qp_i,
    input  wire [5:0] other_qp_i,
    input  wire [4:0] chroma_offset_i,
    input  wire [9:0] offsets_i,  // {FilterOffsetB, FilterOffsetA}
    output reg  [7:0] alpha_o,
    output reg  [4:0] beta_o,
    output reg  [4:0] limit_o,    // tC0
    output reg  [2:0] kind_o      // {is chroma, is strong, is filtered}
);

  wire [5:0] own_chroma_qp;
  wire [5:0] other_chroma_qp;

  chroma_qp u_own (
      .luma_i  (own_qp_i),
      .offset_i(chroma_offset_i),
      .qp_o    (own_chroma_qp)
  );

  chroma_qp u_other (
      .luma_i  (other_qp_i),
      .offset_i(chroma_offset_i),
      .qp_o    (other_chroma_qp)
  );

  reg [5:0] own_qp_q;
  reg [5:0] other_qp_q;
  reg [9:0] offsets_q;
  reg [3:0] early_kind_q;  // {is chroma, strength}
  reg [3:0] kind_q;
  reg [5:0] index_a_q;     // up to 63; the tables run on past 51
  reg [5:0] index_b_q;

  wire [6:0] sum         = {1'b0, own_qp_q} + {1'b0, other_qp_q} + 7'd1;
  wire       unused_half = sum[0];
  wire [6:0] index_a     = {1'b0, sum[6:1]} + {{2{offsets_q[4]}}, offsets_q[4:0]};
  wire [6:0] index_b     = {1'b0, sum[6:1]} + {{2{offsets_q[9]}}, offsets_q[9:5]};

  reg [22:0] by_a;  // alpha, then tC0 for strengths 1, 2 and 3
  reg [4:0]  beta;

  always @* begin
    case (index_a_q)
      16:      by_a = {8'd4, 5'd0, 5'd0, 5'd0};
      17:      by_a = {8'd4, 5'd0, 5'd0, 5'd1};
      18:      by_a = {8'd5, 5'd0, 5'd0, 5'd1};
      19:      by_a = {8'd6, 5'd0, 5'd0, 5'd1};
      20:      by_a = {8'd7, 5'd0, 5'd0, 5'd1};
      21:      by_a = {8'd8, 5'd0, 5'd1, 5'd1};
      22:      by_a = {8'd9, 5'd0, 5'd1, 5'd1};
      23:      by_a = {8'd10, 5'd1, 5'd1, 5'd1};
      24:      by_a = {8'd12, 5'd1, 5'd1, 5'd1};
      25:      by_a = {8'd13, 5'd1, 5'd1, 5'd1};
      26:      by_a = {8'd15, 5'd1, 5'd1, 5'd1};
      27:      by_a = {8'd17, 5'd1, 5'd1, 5'd2};
      28:      by_a = {8'd20, 5'd1, 5'd1, 5'd2};
      29:      by_a = {8'd22, 5'd1, 5'd1, 5'd2};
      30:      by_a = {8'd25, 5'd1, 5'd1, 5'd2};
      31:      by_a = {8'd28, 5'd1, 5'd2, 5'd3};
      32:      by_a = {8'd32, 5'd1, 5'd2, 5'd3};
      33:      by_a = {8'd36, 5'd2, 5'd2, 5'd3};
      34:      by_a = {8'd40, 5'd2, 5'd2, 5'd4};
      35:      by_a = {8'd45, 5'd2, 5'd3, 5'd4};
      36:      by_a = {8'd50, 5'd2, 5'd3, 5'd4};
      37:      by_a = {8'd56, 5'd3, 5'd3, 5'd5};
      38:      by_a = {8'd63, 5'd3, 5'd4, 5'd6};
      39:      by_a = {8'd71, 5'd3, 5'd4, 5'd6};
      40:      by_a = {8'd80, 5'd4, 5'd5, 5'd7};
      41:      by_a = {8'd90, 5'd4, 5'd5, 5'd8};
      42:      by_a = {8'd101, 5'd4, 5'd6, 5'd9};
      43:      by_a = {8'd113, 5'd5, 5'd7, 5'd10};
      44:      by_a = {8'd127, 5'd6, 5'd8, 5'd11};
      45:      by_a = {8'd144, 5'd6, 5'd8, 5'd13};
      46:      by_a = {8'd162, 5'd7, 5'd10, 5'd14};
      47:      by_a = {8'd182, 5'd8, 5'd11, 5'd16};
      48:      by_a = {8'd203, 5'd9, 5'd12, 5'd18};
      49:      by_a = {8'd226, 5'd10, 5'd13, 5'd20};
      50:      by_a = {8'd255, 5'd11, 5'd15, 5'd23};
      default: by_a = index_a_q < 16 ? 23'd0 : {8'd255, 5'd13, 5'd17, 5'd25};
    endcase
    if (index_b_q < 16) beta = 5'd0;
    else if (index_b_q < 19) beta = 5'd2;
    else if (index_b_q < 23) beta = 5'd3;
    else if (index_b_q < 26) beta = 5'd4;
    else if (index_b_q < 50) beta = index_b_q[5:1] - 5'd7;
    else beta = 5'd18;
  end

  always @(posedge clk_i) begin
    if (advance_i) begin
      own_qp_q     <= is_chroma_i ? own_chroma_qp : own_qp_i;
      other_qp_q   <= is_chroma_i ? other_chroma_qp : other_qp_i;
      offsets_q    <= offsets_i;
      early_kind_q <= {is_chroma_i, strength_i};

      index_a_q <= index_a[6] ? 6'd0 : index_a[5:0];
      index_b_q <= index_b[6] ? 6'd0 : index_b[5:0];
      kind_q    <= early_kind_q;

      alpha_o <= by_a[22:15];
      beta_o  <= beta;
      limit_o <= !kind_q[1] ? by_a[14:10] : kind_q[0] ? by_a[4:0] : by_a[9:5];
      kind_o  <= {kind_q[3:2], kind_q[2:0] != 0};
    end
  end

endmodule

`default_nettype wire
