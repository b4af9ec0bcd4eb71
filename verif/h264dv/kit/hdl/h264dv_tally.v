// What kit/link.py reads of a stream or a bus: its counts, and the first rule that was broken.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_tally #(
    parameter integer Channels = 1
) (
    input wire                   clk,
    input wire                   reset,
    input wire [63:0]            cycle,
    input wire [1:0]             moving,  // beats in this clock
    input wire                   stalling,
    input wire                   idling,
    input wire [16*Channels-1:0] broken   // a bit for each rule of each channel
);

  reg [7:0]  violation   /* verilator public_flat_rd */ = 0;  // 1 + the number of that bit
  reg [63:0] beats       /* verilator public_flat_rd */ = 0;
  reg [63:0] stalled     /* verilator public_flat_rd */ = 0;
  reg [63:0] idle        /* verilator public_flat_rd */ = 0;
  reg [63:0] first_cycle /* verilator public_flat_rd */ = 0;
  reg [63:0] last_cycle  /* verilator public_flat_rd */ = 0;

  integer n;

  always @(posedge clk) begin
    if (broken != 0 && violation == 0) begin
      n = 0;
      while (broken[n] !== 1'b1) n = n + 1;
      violation <= n + 1;
    end
    if (moving != 0) begin
      if (beats == 0) first_cycle <= cycle;
      last_cycle <= cycle;
      beats      <= beats + moving;
    end
    if (stalling) stalled <= stalled + 1;
    if (idling) idle <= idle + 1;
  end

endmodule
/* verilator coverage_on */
