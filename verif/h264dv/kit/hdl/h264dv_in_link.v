// Stands between an input stream of the core and its peer, under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_in_link #(
    parameter integer Width       = 8,
    parameter [15:0]  Waived      = 0,
    parameter         UnknownJunk = 0
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [Width-1:0] peer_data,
    input  wire             peer_last,
    input  wire             peer_valid,
    output wire             peer_ready,
    output wire [Width-1:0] data,
    output wire             last,
    output wire             valid,
    input  wire             ready
);

  wire        moves;
  wire [15:0] broken;
  wire        any_last;

  h264dv_offer #(.Width(Width + 1), .Waived(Waived), .UnknownJunk(UnknownJunk)) u_t (
      .clk(clk), .reset(reset), .peer_data({peer_last, peer_data}), .peer_valid(peer_valid),
      .peer_ready(peer_ready), .data({any_last, data}), .valid(valid), .ready(ready), .moves(moves),
      .broken(broken)
  );
  h264dv_tally u_tally (
      .clk(clk), .cycle(cycle), .moving({1'b0, moves}), .stalling(valid && !moves),
      .idling(peer_valid && u_t.paused && ready === 1'b1 && !reset), .broken(broken)
  );

  assign last = UnknownJunk && !valid ? u_t.noise[1] : any_last;  // never X: few cores mask it

endmodule
/* verilator coverage_on */
