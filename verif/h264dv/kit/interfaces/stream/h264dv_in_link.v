// Stands between an input stream of the core and its peer, under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_in_link #(
    parameter integer Width       = 8,
    parameter [15:0]  Waived      = 0,
    parameter         UnknownJunk = 0,
    parameter         Strobe      = 0,  // valid is high only where a beat moves
    parameter         Gapless     = 0,  // no pause inside a packet
    parameter integer PacketGap   = 0   // the fewest idle clocks after one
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

  reg [9:0] gap_left = 0;

  wire        moves, offered, any_last, takes;
  wire [15:0] broken;
  wire        in_gap = PacketGap != 0 && gap_left != 0;

  h264dv_offer #(.Width(Width + 1), .Waived(Waived), .UnknownJunk(UnknownJunk)) u_t (
      .clk(clk), .reset(reset), .may_pause(!Gapless || peer_last),
      .peer_data({peer_last, peer_data}), .peer_valid(peer_valid && !in_gap), .peer_ready(takes),
      .data({any_last, data}), .valid(offered), .ready(ready), .moves(moves), .broken(broken)
  );
  h264dv_tally u_tally (
      .clk(clk), .reset(reset), .cycle(cycle), .moving({1'b0, moves}), .stalling(offered && !moves),
      .idling(peer_valid && (u_t.paused || in_gap) && ready === 1'b1 && !reset), .broken(broken)
  );

  assign peer_ready = takes && !in_gap;
  assign valid      = Strobe ? moves : offered;
  assign last       = UnknownJunk && !offered ? u_t.noise[1] : any_last;  // few cores mask an X

  always @(posedge clk) if (PacketGap != 0) begin
    if (reset) gap_left <= 0;
    else if (moves && peer_last) gap_left <= PacketGap;
    else if (in_gap) gap_left <= gap_left - 10'd1;
  end

endmodule
/* verilator coverage_on */
