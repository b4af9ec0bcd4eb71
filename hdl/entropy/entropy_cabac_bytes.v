// SPDX-License-Identifier: MIT
//
// The engine's bits to bytes. A byte waits until no carry can reach it: that is the last one
// below 0xFF, and a count of the 0xFF behind it.

`default_nettype none

module entropy_cabac_bytes (
    input  wire        clk_i,
    input  wire        rst_ni,

    output wire        ready_o,
    input  wire [15:0] bits_i,    // with a carry on top
    input  wire [3:0]  length_i,
    input  wire        flush_i,   // zeros fill the byte, and all leaves

    output wire        valid_o,
    input  wire        ready_i,
    output wire [7:0]  byte_o,
    output wire        flushed_o
);

  reg [30:0] bits_q;
  reg [4:0]  count_q;
  reg        is_flushing_q;

  reg        has_next_q;
  reg [8:0]  next_q;     // {carry, byte}
  reg        is_end_q;   // in its place
  reg        has_held_q;
  reg [7:0]  held_q;
  reg [23:0] ones_q;     // a slice has fewer bytes

  wire is_ones = next_q[7:0] == 8'hff;

  assign valid_o = has_next_q && !is_ones && (has_held_q || ones_q != 0);
  assign byte_o  = has_held_q ? held_q + {7'd0, next_q[8]} : {8{!next_q[8]}};

  wire moves_on = has_next_q && (!valid_o || (ready_i && ones_q == 0));
  wire is_free  = !has_next_q || moves_on;

  assign flushed_o = moves_on && is_end_q;
  assign ready_o   = count_q < 16 && !is_flushing_q;

  wire       cuts        = count_q >= 8 && is_free;
  wire       ends        = is_flushing_q && count_q == 0 && is_free;
  wire       pads        = is_flushing_q && count_q < 8;
  wire [4:0] rest        = count_q - 5'd8;
  wire [3:0] shift       = ready_o ? length_i : pads ? {1'b0, -count_q[2:0]} : 4'd0;
  wire [30:0] kept       = cuts ? bits_q & ~({31{1'b1}} << rest) : bits_q;
  wire [30:0] top        = bits_q >> rest;
  wire [21:0] unused_top = top[30:9];

  always @(posedge clk_i) begin
    bits_q  <= (kept << shift) + {15'd0, ready_o ? bits_i : 16'd0};
    count_q <= (cuts ? rest : count_q) + {1'b0, shift};
    if (ready_o) is_flushing_q <= flush_i;
    else if (ends) is_flushing_q <= 1'b0;

    if (is_free) begin
      has_next_q <= cuts || ends;
      next_q     <= ends ? 9'd0 : top[8:0];
      is_end_q   <= ends;
    end

    if (moves_on && is_ones) begin
      ones_q <= ones_q + 24'd1;
    end else if (moves_on) begin
      has_held_q <= !is_end_q;
      held_q     <= next_q[7:0];
    end else if (valid_o && ready_i) begin
      has_held_q <= 1'b0;
      if (!has_held_q) ones_q <= ones_q - 24'd1;
    end

    if (!rst_ni) begin
      bits_q        <= 31'd0;
      count_q       <= 5'd0;
      is_flushing_q <= 1'b0;
      has_next_q    <= 1'b0;
      has_held_q    <= 1'b0;
      ones_q        <= 24'd0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (cuts && top > 31'h1fe) $error("a carry is lost");
      if (&ones_q) $error("too many bytes wait for a carry");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
