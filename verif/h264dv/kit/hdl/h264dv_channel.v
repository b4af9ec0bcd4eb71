// The rules of any valid/ready channel, whichever side the core is on.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_channel #(
    parameter integer Width  = 8,
    parameter [15:0]  Waived = 0
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [Width-1:0] data,
    input  wire             valid,
    input  wire             ready,
    output wire             live,    // a beat may move in this clock
    output wire [15:0]      broken   // a bit for each of CHANNEL_RULES in exchange.py
);

  localparam integer ValidInReset = 0;

  reg [Width-1:0] offered = 0;
  reg             held = 0, was_reset = 0;

  assign live = !reset && !was_reset;

  wire high         = valid === 1'b1;
  wire must_be_low  = was_reset && !Waived[ValidInReset];
  wire data_unknown = ^data !== 1'b0 && ^data !== 1'b1;

  wire in_reset        = must_be_low && high;
  wire unknown_valid   = (live || must_be_low) && !high && valid !== 1'b0;
  wire dropped         = live && held && valid === 1'b0;
  wire unknown_payload = live && high && data_unknown;
  wire changed         = live && high && held && offered !== data;
  // A ready may follow a payload that is unknown between beats.
  wire unknown_ready   = live && ready !== 1'b0 && ready !== 1'b1 && (high || !data_unknown);

  assign broken = {10'd0, unknown_ready, changed, unknown_payload, dropped, unknown_valid, in_reset} & ~Waived;

  always @(posedge clk) begin
    was_reset <= reset;
    held      <= live && high && ready === 1'b0;
    offered   <= data;
  end

endmodule
/* verilator coverage_on */
