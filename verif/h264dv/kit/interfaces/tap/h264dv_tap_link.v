// Watches a stream inside the core. It need not keep the rules of a port, but it may have no X.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_tap_link #(
    parameter integer Width  = 8,
    parameter [15:0]  Waived = 0
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [Width-1:0] data,
    input  wire             last,
    input  wire             valid,
    input  wire             ready,
    output wire [Width-1:0] peer_data,
    output wire             peer_last,
    output wire             peer_valid
);

  localparam integer KnownValid = 1, KnownPayload = 3;  // as in exchange.py

  wire unknown;
  wire transfer = valid && ready;
  wire moves    = !reset && transfer === 1'b1;

  h264dv_known #(.Width(Width + 1), .Cleans(Waived[KnownPayload])) u_known (
      .value({last, data}), .known({peer_last, peer_data}), .unknown(unknown)
  );

  wire [15:0] of_valid   = {15'd0, !reset && !moves && transfer !== 1'b0} << KnownValid;
  wire [15:0] of_payload = {15'd0, moves && unknown} << KnownPayload;
  wire [15:0] broken     = (of_valid | of_payload) & ~Waived;

  h264dv_tally u_tally (
      .clk(clk), .reset(reset), .cycle(cycle), .moving({1'b0, moves}), .stalling(1'b0),
      .idling(1'b0), .broken(broken)
  );

  assign peer_valid = moves && broken == 0 && u_tally.violation == 0;

endmodule
/* verilator coverage_on */
