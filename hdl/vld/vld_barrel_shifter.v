// SPDX-License-Identifier: MIT
//
// The barrel shifter (Yu and Lee 2008, figure 3): two registers give the next 32 bits of a
// NAL unit, whatever was taken in the clock before. Past the unit's end they are zeros.

`default_nettype none

module vld_barrel_shifter (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [31:0] word_i,     // as vld_nal gives them
    input  wire        word_last_i,
    input  wire [4:0]  word_bits_i,
    input  wire        word_valid_i,
    output wire        word_ready_o,
    output wire [31:0] window_o,   // the next bit is the highest
    output wire        ready_o,    // the window and more_o hold
    output wire        empty_o,    // no word is held
    output wire        more_o,     // more_rbsp_data()
    output wire        cut_o,      // bits past the unit's end were taken
    output wire [2:0]  padding_o,  // bits to the next byte
    input  wire        step_i,     // only when ready_o
    input  wire [5:0]  length_i,   // 0..32 bits to take
    input  wire        drop_i      // go on to the next unit
);

  // Where the stop bit is.
  localparam [1:0] Passed  = 0;
  localparam [1:0] InHigh  = 1;
  localparam [1:0] InLow   = 2;
  localparam [1:0] NotSeen = 3;

  reg [31:0] high_q;      // the older word
  reg [31:0] low_q;
  reg        high_full_q;
  reg        low_full_q;
  reg        dropping_q;  // the rest of a unit
  reg [4:0]  offset_q;    // bits of high_q that were taken
  reg [4:0]  stop_bit_q;  // its place in its word
  reg [1:0]  stop_q;

  wire [5:0] offset_d = {1'b0, offset_q} + length_i;

  wire shift   = high_full_q ? step_i && offset_d[5] : low_full_q;
  wire load    = (shift || !low_full_q) && !dropping_q;
  wire reading = stop_q == NotSeen;

  wire [46:0] by_16 = offset_q[4] ? {high_q[15:0], low_q[31:1]} : {high_q, low_q[31:17]};
  wire [38:0] by_8  = offset_q[3] ? by_16[38:0] : by_16[46:8];
  wire [34:0] by_4  = offset_q[2] ? by_8[34:0] : by_8[38:4];
  wire [32:0] by_2  = offset_q[1] ? by_4[32:0] : by_4[34:2];
  assign window_o = offset_q[0] ? by_2[31:0] : by_2[32:1];

  assign word_ready_o = !drop_i && (dropping_q || (load && reading));
  assign ready_o      = high_full_q && low_full_q;
  assign empty_o      = !high_full_q && !low_full_q;
  assign more_o       = stop_q[1] || (stop_q == InHigh && offset_q < stop_bit_q);
  assign cut_o        = stop_q == Passed || (stop_q == InHigh && offset_q > stop_bit_q);
  assign padding_o    = -offset_q[2:0];

  always @(posedge clk_i) begin
    if (!rst_ni || drop_i) begin
      high_full_q <= 1'b0;
      low_full_q  <= 1'b0;
      offset_q    <= 5'd0;
      stop_q      <= NotSeen;
      dropping_q  <= rst_ni && reading;
    end else begin
      if (word_valid_i && word_last_i) dropping_q <= 1'b0;
      if (step_i) offset_q <= offset_d[4:0];
      if (shift) high_full_q <= 1'b1;
      if (load) low_full_q <= word_valid_i || !reading;
      if (reading) begin
        if (load && word_valid_i && word_last_i) stop_q <= InLow;
      end else if (shift) begin
        stop_q <= stop_q >> 1;
      end
    end
    if (shift) high_q <= low_q;
    if (load) low_q <= reading ? word_i : 32'd0;
    if (reading) stop_bit_q <= word_bits_i;
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (step_i && !ready_o) $error("a step before the bits are there");
      if (step_i && length_i > 6'd32) $error("a step of more than 32 bits");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
