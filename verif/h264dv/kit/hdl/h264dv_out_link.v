// Stands between an output stream of the core and its peer, under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_out_link #(
    parameter integer Width  = 8,
    parameter [15:0]  Waived = 0
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [Width-1:0] data,
    input  wire             last,
    input  wire             valid,
    output wire             ready,
    output wire [Width-1:0] peer_data,
    output wire             peer_last,
    output wire             peer_valid,
    input  wire             peer_ready
);

  wire        offered, moves, passes;
  wire [15:0] broken;

  h264dv_accept #(.Width(Width + 1), .Waived(Waived)) u_t (
      .clk(clk), .reset(reset), .data({last, data}), .valid(valid), .ready(ready),
      .peer_data({peer_last, peer_data}), .peer_valid(passes), .peer_ready(peer_ready), .engaged(1'b0),
      .offered(offered), .moves(moves), .broken(broken)
  );
  h264dv_tally u_tally (
      .clk(clk), .cycle(cycle), .moving({1'b0, moves}), .stalling(offered && !moves), .idling(1'b0),
      .broken(broken)
  );

  wire failed = broken != 0 || u_tally.violation != 0;

  assign peer_valid = passes && !failed;

endmodule
/* verilator coverage_on */
