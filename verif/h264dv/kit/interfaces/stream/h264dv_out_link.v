// Stands between an output stream of the core and its peer, under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_out_link #(
    parameter integer Width         = 8,
    parameter [15:0]  Waived        = 0,
    parameter         HasReady      = 1,
    parameter         Strobe        = 0,  // ready is high only where a beat moves
    parameter integer Lag           = 0,  // clocks from a transfer to its data
    parameter         Gapless       = 0,
    parameter integer PacketGap     = 0,
    parameter         EndsWithValid = 0   // there is no last: a packet ends where valid falls
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [Width-1:0] data,
    input  wire             last,
    input  wire             stray_strb,
    input  wire             valid,
    output wire             ready,
    output wire             shown,  // data and last mean something in this clock
    output wire [Width-1:0] peer_data,
    output wire             peer_last,
    output wire             peer_valid
);

  // The places of the rules: CHANNEL_RULES of exchange.py, then those of schema.py.
  localparam integer KnownPayload = 3, StrbWithinKeep = 7, GaplessRule = 8, PacketGapRule = 9;

  reg [16:0]      due = 0;  // bit n: a beat moved n + 1 clocks ago
  reg [63:0]      beat_number = 0;
  reg [Width-1:0] data_before = 0;
  reg             came_before = 0, in_packet = 0;
  reg [9:0]       idle_clocks = 1023;

  wire           offered, moves, passes, willing, unknown;
  wire [15:0]    of_channel;
  wire [Width:0] beat;

  h264dv_accept #(.Width(Width + 1), .Waived(Waived), .Stalls(HasReady)) u_t (
      .clk(clk), .reset(reset), .data(Lag != 0 ? {(Width + 1) {1'b0}} : {last, data}),
      .valid(valid), .ready(willing), .peer_data(), .peer_valid(passes), .peer_ready(1'b1),
      .engaged(1'b0), .offered(offered), .moves(moves), .broken(of_channel)
  );
  h264dv_known #(.Width(Width + 1), .Cleans(Waived[KnownPayload])) u_known (
      .value({last, data}), .known(beat), .unknown(unknown)
  );

  wire comes = Lag != 0 ? due[Lag != 0 ? Lag - 1 : 0] && !reset : passes;
  wire ends  = EndsWithValid ? came_before && !comes : comes && beat[Width];
  wire opens = comes && !in_packet;

  reg [15:0] of_stream;
  always @* begin
    of_stream                 = 0;
    of_stream[KnownPayload]   = Lag != 0 && comes && unknown;
    of_stream[StrbWithinKeep] = comes && stray_strb === 1'b1;
    of_stream[GaplessRule]    = Gapless && !EndsWithValid && in_packet && !offered && !comes && !reset;
    of_stream[PacketGapRule]  = PacketGap != 0 && opens && idle_clocks < PacketGap;
  end

  wire [15:0] broken = of_channel | of_stream & ~Waived;

  h264dv_tally u_tally (
      .clk(clk), .reset(reset), .cycle(cycle), .moving({1'b0, moves}),
      .stalling(offered && !moves), .idling(1'b0), .broken(broken)
  );

  assign ready      = Strobe ? moves : willing;
  assign shown      = Lag != 0 ? comes : valid;
  assign peer_data  = EndsWithValid ? data_before : beat[Width-1:0];
  assign peer_last  = EndsWithValid ? ends : beat[Width];
  assign peer_valid = (EndsWithValid ? came_before && !reset : comes) && broken == 0 &&
      u_tally.violation == 0;

  always @(posedge clk) begin
    if (Lag != 0) due <= reset ? 17'd0 : {due[15:0], passes};
    if (EndsWithValid) data_before <= beat[Width-1:0];
    if (EndsWithValid) came_before <= comes;
    // A reset takes back the beat that waits to learn whether it is the last.
    if (comes) beat_number <= beat_number + 1;
    else if (EndsWithValid && came_before && reset) beat_number <= beat_number - 1;
    if (Gapless || PacketGap != 0) begin
      in_packet <= !reset && !ends && (in_packet || comes);
      if (reset) idle_clocks <= 1023;
      else if (comes) idle_clocks <= 0;
      else if (idle_clocks != 1023) idle_clocks <= idle_clocks + 10'd1;
    end
  end

endmodule
/* verilator coverage_on */
