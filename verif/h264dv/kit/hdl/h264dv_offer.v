// A channel into the core. It passes on a peer's beats, with pauses, with junk between them,
// and with none in a reset.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_offer #(
    parameter integer Width       = 8,
    parameter [15:0]  Waived      = 0,
    parameter         Straggles   = 0,
    parameter         UnknownJunk = 0   // X, under a simulator that has it
) (
    input  wire             clk,
    input  wire             reset,
    input  wire             may_pause,  // after this beat
    input  wire [Width-1:0] peer_data,
    input  wire             peer_valid,
    output wire             peer_ready,
    output wire [Width-1:0] data,
    output wire             valid,
    input  wire             ready,
    output wire             moves,
    output wire [15:0]      broken
);

  localparam [15:0] KnownReady = 1 << 5;  // the core can break no other rule here

  wire        live, paused;
  wire [31:0] noise;

  h264dv_channel #(.Width(Width), .Waived(Waived & KnownReady)) u_rules (
      .clk(clk), .reset(reset), .data(data), .valid(valid), .ready(ready), .live(live), .broken(broken)
  );
  h264dv_pauses #(.Straggles(Straggles)) u_pauses (
      .clk(clk), .reset(reset), .draw(moves && may_pause), .waiting(peer_valid), .stir(1'b0), .paused(paused),
      .lively(), .noise(noise)
  );

  // The junk rests between two beats, so that a tester pattern can repeat its vector.
  wire [Width-1:0] scrambled = noise[0] ? ~peer_data : {(Width + 30) / 31 {noise[31:1]}};
`ifdef __ICARUS__
  wire [Width-1:0] junk = UnknownJunk ? {Width{1'bx}} : scrambled;
`else
  wire [Width-1:0] junk = scrambled;
`endif

  assign valid      = peer_valid && live && !paused;
  assign data       = valid ? peer_data : junk;
  assign peer_ready = ready === 1'b1 && live && !paused;
  assign moves      = peer_valid && peer_ready;

endmodule
/* verilator coverage_on */
