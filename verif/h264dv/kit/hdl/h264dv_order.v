// A value that Python sets between two edges. The bare harness has no Python, and takes the
// values from the log that kit/transports/orders.py wrote in an earlier run.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_order #(
    parameter             Name  = "order",
    parameter integer     Width = 1,
    parameter [Width-1:0] First = 0
) (
    input  wire             clk,
    input  wire [63:0]      cycle,
    output wire [Width-1:0] order
);

  reg [Width-1:0] value /* verilator public_flat_rw */ = First;

  assign order = value;

`ifdef H264DV_BARE
  reg [63:0]      logged_cycle = 0;
  reg [Width-1:0] logged = First;
  integer         log, fields;

  initial log = $fopen({Name, ".log.in"}, "r");

  always @(posedge clk) begin
    while (log != 0 && logged_cycle <= cycle + 1) begin
      value <= logged;
      fields = $fscanf(log, "%h %h", logged_cycle, logged);
      if (fields != 2) log = 0;
    end
  end
`endif

endmodule
/* verilator coverage_on */
