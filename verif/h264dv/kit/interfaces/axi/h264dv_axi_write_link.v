// Stands between the writes of the core's AXI4 master and its memory, under either transport.
// It takes addresses and data each in their own time, and hands on each beat with its address.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_write_link #(
    parameter integer AddressBits = 32,
    parameter integer DataBits    = 64,
    parameter integer IdBits      = 1,
    parameter integer HintBits    = 1,
    parameter integer UserBits    = 1,
    parameter         Reorders    = 0,
    parameter [15:0]  Waived      = 0
) (
    input  wire                   clk,
    input  wire                   reset,
    input  wire [63:0]            cycle,
    input  wire [IdBits-1:0]      awid, peer_bid,
    input  wire [AddressBits-1:0] awaddr,
    input  wire [7:0]             awlen,
    input  wire [2:0]             awsize,
    input  wire [1:0]             awburst, peer_bresp,
    input  wire [HintBits-1:0]    awhints,
    input  wire [DataBits-1:0]    wdata,
    input  wire [DataBits/8-1:0]  wstrb,
    input  wire [UserBits-1:0]    wuser,
    input  wire                   awvalid, wlast, wvalid, bready, peer_wready, peer_bvalid,
    output wire [IdBits-1:0]      bid, peer_wid,
    output wire [1:0]             bresp,
    output wire [63:0]            peer_waddress,  // of the word
    output wire [DataBits-1:0]    peer_wdata,
    output wire [DataBits/8-1:0]  peer_wstrb,
    output wire                   awready, wready, bvalid, peer_wlast, peer_wvalid, peer_bready,
    output wire [31:0]            peer_bnoise  // picks the next burst to answer; 0 for the oldest
);

  // The places of the rules: CHANNEL_RULES of exchange.py, then those of schema.py.
  localparam integer ValidBeforeReady = 6, LastInPlace = 10, StrobesInLanes = 11;
  localparam integer WvalidBeforeAwready = 12, AwvalidBeforeWready = 13;
  localparam integer Lanes = DataBits / 8, Bursts = 32, Beats = 512;
  localparam integer BurstBits = IdBits + AddressBits + 13, BeatBits = DataBits + Lanes + 1;
  localparam [1:0] Fixed = 0, Wrapping = 2;

  reg        relenting /* verilator public_flat_rw */ = 0;  // no ready waits for the other valid
  reg [63:0] beats     /* verilator public_flat_rd */ = 0;
  reg [63:0] errors    /* verilator public_flat_rd */ = 0;
  reg        busy      /* verilator public_flat_rd */ = 0;
  reg [1:0]  waiting   /* verilator public_flat_rd */ = 0;  // for {AWVALID, WVALID}

  reg [BurstBits-1:0] bursts[0:Bursts-1];
  reg [BeatBits-1:0]  queued[0:Beats-1];
  reg [31:0]          bursts_in = 0, bursts_out = 0, beats_in = 0, beats_out = 0;
  reg [31:0]          lasts_in = 0, answers = 0;
  reg                 in_mid_data = 0, coupled = 1;
  reg [7:0]           beats_done = 0;  // of the oldest burst
  reg [63:0]          later_address = 0;

  wire                 aw_offered, aw_passes, aw_moves, w_offered, w_passes, w_moves, b_moves;
  wire [15:0]          of_aw, of_w, of_b, of_burst;
  wire [HintBits-1:0]  unused_hints;
  wire [UserBits-1:0]  unused_user;
  wire [BurstBits-1:0] new_burst;
  wire [BeatBits-1:0]  new_beat;

  // A slave may wait for both valids before it raises either ready. This one does so for the
  // first burst after a reset, and under stalls for one in four.
  wire couples     = coupled && !relenting && !Waived[ValidBeforeReady];
  wire has_data    = lasts_in > bursts_in || (lasts_in == bursts_in && (in_mid_data || w_offered));
  wire has_address = bursts_in > lasts_in || (bursts_in == lasts_in && aw_offered);
  wire aw_waits    = couples && !has_data && !Waived[WvalidBeforeAwready];
  wire w_waits     = couples && !has_address && !Waived[AwvalidBeforeWready];
  wire aw_has_room = bursts_in - bursts_out < Bursts && !aw_waits;
  wire w_has_room  = beats_in - beats_out < Beats && !w_waits;

  h264dv_accept #(.Width(HintBits + BurstBits), .Waived(Waived)) u_aw (
      .clk(clk), .reset(reset), .data({awhints, awid, awaddr, awlen, awsize, awburst}),
      .valid(awvalid), .ready(awready), .peer_data({unused_hints, new_burst}),
      .peer_valid(aw_passes), .peer_ready(aw_has_room), .engaged(1'b0), .offered(aw_offered),
      .moves(aw_moves), .broken(of_aw)
  );
  h264dv_accept #(.Width(UserBits + BeatBits), .Waived(Waived)) u_w (
      .clk(clk), .reset(reset), .data({wuser, wlast, wstrb, wdata}), .valid(wvalid), .ready(wready),
      .peer_data({unused_user, new_beat}), .peer_valid(w_passes), .peer_ready(w_has_room),
      .engaged(1'b0), .offered(w_offered), .moves(w_moves), .broken(of_w)
  );
  h264dv_offer #(.Width(IdBits + 2), .Waived(Waived)) u_b (
      .clk(clk), .reset(reset), .may_pause(1'b1), .peer_data({peer_bid, peer_bresp}),
      .peer_valid(peer_bvalid), .peer_ready(peer_bready), .data({bid, bresp}), .valid(bvalid),
      .ready(bready), .moves(b_moves), .broken(of_b)
  );
  h264dv_axi_burst #(.AddressBits(AddressBits), .DataBits(DataBits), .Waived(Waived)) u_burst (
      .offered(aw_offered && of_aw == 0), .address(new_burst[13+:AddressBits]),
      .length(new_burst[12:5]), .size(new_burst[4:2]), .burst(new_burst[1:0]), .first(), .bytes(),
      .broken(of_burst)
  );

  // The oldest beat, joined to the oldest burst.
  wire                   is_joined = bursts_in != bursts_out && beats_in != beats_out && !reset;
  wire [AddressBits-1:0] start;
  wire [7:0]             length;
  wire [2:0]             size;
  wire [1:0]             burst;
  wire                   said_last;

  assign {peer_wid, start, length, size, burst} = is_joined ? bursts[bursts_out%Bursts] : 0;
  assign {said_last, peer_wstrb, peer_wdata}    = is_joined ? queued[beats_out%Beats] : 0;

  wire [63:0] address     = beats_done == 0 ? start : later_address;
  wire [63:0] next        = ((address >> size) + 64'd1) << size;
  wire [63:0] wrap_bits   = (({56'd0, length} + 64'd1) << size) - 64'd1;
  wire [63:0] moving_bits = burst == Fixed ? 64'd0 : burst == Wrapping ? wrap_bits : ~64'd0;

  wire [Lanes-1:0] from_address = {Lanes{1'b1}} << (address - peer_waddress);
  wire [Lanes-1:0] from_next    = {Lanes{1'b1}} << (next - peer_waddress);

  reg [15:0] of_beat;
  always @* begin
    of_beat                 = 0;
    of_beat[LastInPlace]    = is_joined && said_last != peer_wlast;
    of_beat[StrobesInLanes] = is_joined && (peer_wstrb & (~from_address | from_next)) != 0;
    of_beat                 = of_beat & ~Waived;
  end

  assign peer_waddress = address / Lanes * Lanes;
  assign peer_wlast    = beats_done == length;
  assign peer_wvalid   = is_joined && of_beat == 0;
  assign peer_bnoise   = Reorders && u_b.u_pauses.lively ? u_b.noise : 32'd0;

  wire takes_burst = aw_passes && aw_has_room && of_burst == 0;
  wire takes_beat  = w_passes && w_has_room;
  wire hands_on    = peer_wvalid && peer_wready;

  // For the tally, which reads and writes share.
  wire        moving   = w_moves || b_moves;
  wire        stalling = (aw_offered && !aw_moves) || (w_offered && !w_moves);
  wire        idling   = bursts_out != answers && !bvalid && !reset;
  wire [47:0] broken   = {of_b, of_w | of_beat, of_aw | of_burst};

  always @(posedge clk) begin
    if (takes_burst) begin
      bursts[bursts_in%Bursts] <= new_burst;
      bursts_in                <= bursts_in + 1;
      coupled                  <= u_aw.lively && u_aw.noise[13:12] == 0;
    end
    if (takes_beat) begin
      queued[beats_in%Beats] <= new_beat;
      beats_in               <= beats_in + 1;
      lasts_in               <= lasts_in + new_beat[BeatBits-1];
      in_mid_data            <= !new_beat[BeatBits-1];
    end
    if (hands_on) begin
      later_address <= address & ~moving_bits | next & moving_bits;
      beats_done    <= peer_wlast ? 8'd0 : beats_done + 8'd1;
      beats_out     <= beats_out + 1;
      bursts_out    <= bursts_out + peer_wlast;
      beats         <= beats + 1;
    end
    if (b_moves) answers <= answers + 1;
    if (b_moves && bresp[1]) errors <= errors + 1;
    busy    <= aw_offered || w_offered || bursts_in != answers + b_moves || beats_in != beats_out;
    waiting <= {w_offered && w_waits, aw_offered && aw_waits};
    if (reset) begin
      {bursts_in, bursts_out, beats_in, beats_out, lasts_in, answers, beats_done} <= 0;
      {in_mid_data, busy} <= 0;
      coupled <= 1;
    end
  end

endmodule
/* verilator coverage_on */
