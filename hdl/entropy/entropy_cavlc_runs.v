// SPDX-License-Identifier: MIT
//
// Gathers a block's total_zeros and runs (H.264 clause 9.2.3) from the places of its levels.

`default_nettype none

module entropy_cavlc_runs (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        advance_i,
    input  wire        token_i,    // a block begins
    input  wire        pair_i,     // one or two of its levels
    input  wire [4:0]  total_i,
    input  wire        is_full_i,
    input  wire [8:0]  first_i,    // the token's table, or {has two, their places}
    input  wire        take_i,     // two stages later
    output reg  [31:0] code_o,
    output reg  [5:0]  length_o
);

`include "entropy_codes.vh"

  reg [3:0] others_q;  // levels below the next one
  reg       opens_q;   // the next level is the block's first
  reg       is_full_q;
  reg       is_chroma_dc_q;

  // The zeros below the level before these two, and below each of them.
  reg [3:0] zeros_before_q;
  reg [3:0] first_zeros_q;
  reg [3:0] second_zeros_q;
  reg [3:0] total_q;
  reg       has_total_q;
  reg       has_run_q;
  reg       has_two_q;
  reg       of_chroma_dc_q;

  wire unused_total = total_i[4];

  wire [2:0] total_code;
  wire [3:0] total_length;
  wire [2:0] first_code;
  wire [3:0] first_length;
  wire [2:0] second_code;
  wire [3:0] second_length;

  entropy_zeros_table u_total (
      .is_chroma_dc_i(of_chroma_dc_q),
      .total_i       (total_q),
      .zeros_i       (first_zeros_q),
      .code_o        (total_code),
      .length_o      (total_length)
  );

  entropy_run_table u_first (
      .zeros_i (zeros_before_q),
      .run_i   (zeros_before_q - first_zeros_q),
      .code_o  (first_code),
      .length_o(first_length)
  );

  entropy_run_table u_second (
      .zeros_i (first_zeros_q),
      .run_i   (first_zeros_q - second_zeros_q),
      .code_o  (second_code),
      .length_o(second_length)
  );

  reg [6:0] early_q;  // {length, code}
  reg [6:0] late_q;

  wire [4:0]  both_lengths = {1'b0, early_q[6:3]} + {1'b0, late_q[6:3]};
  wire [13:0] both         = {11'd0, early_q[2:0]} << late_q[6:3] | {11'd0, late_q[2:0]};

  always @(posedge clk_i) begin
    if (advance_i) begin
      if (token_i) begin
        others_q       <= total_i[3:0] - 4'd1;
        opens_q        <= 1'b1;
        is_full_q      <= is_full_i;
        is_chroma_dc_q <= first_i[2:0] == ChromaDcTable;
      end
      if (pair_i) begin
        others_q       <= others_q - 4'd2;
        opens_q        <= 1'b0;
        zeros_before_q <= second_zeros_q;
        first_zeros_q  <= first_i[3:0] - others_q;
        second_zeros_q <= first_i[7:4] - others_q + 4'd1;
      end
      total_q        <= others_q + 4'd1;
      of_chroma_dc_q <= is_chroma_dc_q;
      has_total_q    <= pair_i && opens_q && !is_full_q;
      has_run_q      <= pair_i && !opens_q;
      has_two_q      <= pair_i && first_i[8];

      if (has_total_q) early_q <= {total_length, total_code};
      else early_q <= has_run_q ? {first_length, first_code} : 7'd0;
      late_q  <= has_two_q ? {second_length, second_code} : 7'd0;

      code_o   <= take_i ? 32'd0 : code_o << both_lengths | {18'd0, both};
      length_o <= take_i ? 6'd0 : length_o + {1'b0, both_lengths};
    end
    if (!rst_ni) begin
      has_total_q <= 1'b0;
      has_run_q   <= 1'b0;
      has_two_q   <= 1'b0;
      early_q     <= 7'd0;
      late_q      <= 7'd0;
      code_o      <= 32'd0;
      length_o    <= 6'd0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (length_o > 30) $error("a block's runs take over 30 bits");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
