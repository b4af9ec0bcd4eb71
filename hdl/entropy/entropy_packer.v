// SPDX-License-Identifier: MIT
//
// Codes of up to 36 bits to bytes, and the end of a unit behind its last byte.

`default_nettype none

module entropy_packer (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [1:0]  op_i,      // ElBits to ElEnd
    input  wire [31:0] code_i,    // no longer than its length
    input  wire [5:0]  length_i,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [7:0]  byte_o,
    output wire        ends_o     // in place of a byte
);

`include "entropy_codes.vh"

  reg [62:0] bits_q;  // the newest lowest
  reg [5:0]  count_q;
  reg        is_ending_q;

  wire has_byte = count_q >= 8;

  assign ready_o = count_q < 28 && !is_ending_q;
  assign valid_o = has_byte || is_ending_q;
  assign ends_o  = !has_byte;
  assign byte_o  = bits_q[count_q-6'd8+:8];

  wire        takes   = valid_i && ready_o;
  wire        is_code = op_i == ElBits[1:0];
  wire [2:0]  padding = -count_q[2:0];
  wire [6:0]  ones    = op_i == ElOnes[1:0] ? ~(7'h7f << padding) : 7'd0;
  wire [5:0]  length  = is_code ? length_i : {3'd0, padding};
  wire [31:0] code    = is_code ? code_i : {25'd0, ones};
  wire [5:0]  staying = has_byte && ready_i ? count_q - 6'd8 : count_q;

  always @(posedge clk_i) begin
    if (takes) bits_q <= bits_q << length | {31'd0, code};
    count_q <= takes ? staying + length : staying;
    if (takes) is_ending_q <= op_i == ElEnd[1:0];
    else if (ends_o && ready_i) is_ending_q <= 1'b0;
    if (!rst_ni) begin
      count_q     <= 6'd0;
      is_ending_q <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (takes && (length > 36 || code >> length != 0)) $error("a code is longer than its length");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
