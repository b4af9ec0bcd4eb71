// SPDX-License-Identifier: MIT
//
// Bytes to NAL units of Annex B: a start code of four bytes, and emulation prevention (H.264
// clause 7.4.1). A byte is held until the next comes, since the last one has to say so.

`default_nettype none

module entropy_nal (
    input  wire       clk_i,
    input  wire       rst_ni,

    input  wire       valid_i,
    output wire       ready_o,
    input  wire [7:0] byte_i,
    input  wire       ends_i,  // in place of a byte

    output reg        valid_o,
    input  wire       ready_i,
    output reg  [7:0] byte_o,
    output reg        last_o
);

  localparam [7:0] Escape = 3;

  reg [2:0] start_q;  // bytes of the start code so far
  reg [1:0] zeros_q;  // in a row
  reg [7:0] held_q;

  wire is_free  = !valid_o || ready_i;
  wire is_empty = start_q == 0;
  wire is_begun = start_q == 4;

  // A unit may not end with a zero, as cabac_zero_words would have it.
  wire escapes = ends_i ? zeros_q != 0 : zeros_q == 2 && byte_i <= Escape;

  assign ready_o = is_free && !escapes && (is_begun || ends_i);

  always @(posedge clk_i) begin
    if (is_free) begin
      valid_o <= valid_i && !is_empty;
      byte_o  <= held_q;
      last_o  <= ends_i && !escapes;
    end
    if (is_free && valid_i) begin
      if (escapes) begin
        held_q  <= Escape;
        zeros_q <= 2'd0;
      end else if (ends_i) begin
        start_q <= 3'd0;
      end else if (is_begun) begin
        held_q  <= byte_i;
        zeros_q <= byte_i == 0 ? zeros_q + 2'd1 : 2'd0;
      end else begin
        held_q  <= {7'd0, start_q == 3};
        start_q <= start_q + 3'd1;
      end
    end
    if (!rst_ni) begin
      valid_o <= 1'b0;
      start_q <= 3'd0;
      zeros_q <= 2'd0;
    end
  end

endmodule

`default_nettype wire
