// Stands between the core's APB registers and their master, under either transport.
// It may start a transfer late, and the master then sees wait states.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_apb_link #(
    parameter integer AddressBits = 8,
    parameter integer DataBits    = 32,
    parameter [15:0]  Waived      = 0
) (
    input  wire                   clk,
    input  wire                   reset,
    input  wire [63:0]            cycle,
    input  wire                   peer_psel, peer_penable, peer_pwrite,
    input  wire [AddressBits-1:0] peer_paddr,
    input  wire [2:0]             peer_pprot,
    input  wire [DataBits-1:0]    peer_pwdata,
    input  wire [DataBits/8-1:0]  peer_pstrb,
    output wire                   peer_pready, peer_pslverr,
    output wire [DataBits-1:0]    peer_prdata,
    output wire                   psel, penable, pwrite,
    output wire [AddressBits-1:0] paddr,
    output wire [2:0]             pprot,
    output wire [DataBits-1:0]    pwdata,
    output wire [DataBits/8-1:0]  pstrb,
    input  wire                   pready, pslverr,
    input  wire [DataBits-1:0]    prdata,
    output wire                   accessing,  // pready counts
    output wire                   ending,     // pslverr counts
    output wire                   reading     // prdata counts
);

  localparam integer KnownPayload = 3;  // as in exchange.py
  localparam integer Lanes = DataBits / 8;

  reg [63:0] errors /* verilator public_flat_rd */ = 0;

  reg       is_set_up = 0;
  reg [1:0] idle_clocks = 3;  // since the last transfer, up to 3

  wire [15:0]         of_request;
  wire [DataBits-1:0] strobed;
  wire                data_unknown;

  // What a slave does with an address inside a word is left open, so the strobes alone tell.
  wire [AddressBits-1:0] word_address = peer_paddr / Lanes * Lanes;

  h264dv_lanes #(.Width(DataBits), .Lanes(Lanes)) u_lanes (
      .clk(clk), .reset(reset), .cycle(cycle), .strobes(peer_pstrb), .bits(strobed)
  );
  // Ones in the other lanes show up a core that ignores the strobes.
  h264dv_offer #(.Width(4 + AddressBits + Lanes + DataBits), .Waived(Waived)) u_request (
      .clk(clk), .reset(reset), .may_pause(1'b1),
      .peer_data({peer_pwrite, peer_pprot, word_address, peer_pstrb, peer_pwdata | ~strobed}),
      .peer_valid(peer_psel), .peer_ready(peer_pready), .data({pwrite, pprot, paddr, pstrb, pwdata}),
      .valid(psel), .ready(accessing && pready), .moves(ending), .broken(of_request)
  );
  h264dv_known #(.Width(DataBits), .Cleans(1)) u_known (
      .value(prdata), .known(peer_prdata), .unknown(data_unknown)
  );

  // All slaves of a bus share PENABLE, so under stalls another has a transfer after this one's.
  wire enables_another = u_request.u_pauses.lively && idle_clocks == 1 && !reset;

  assign accessing    = psel && is_set_up;
  assign penable      = psel ? is_set_up : enables_another;
  assign peer_pslverr = pslverr === 1'b1;
  assign reading      = ending && !pwrite && !peer_pslverr;

  wire unknown = (ending && pslverr !== 1'b0 && pslverr !== 1'b1) || (reading && data_unknown);

  h264dv_tally #(.Channels(2)) u_tally (
      .clk(clk), .reset(reset), .cycle(cycle), .moving({1'b0, ending}),
      .stalling(accessing && !ending), .idling(peer_psel && !psel && !reset),
      .broken({{15'd0, unknown} << KnownPayload & ~Waived, of_request})
  );

  always @(posedge clk) begin
    is_set_up <= psel && !ending;
    if (reset || psel) idle_clocks <= ending ? 2'd0 : 2'd3;
    else if (idle_clocks != 3) idle_clocks <= idle_clocks + 2'd1;
    if (ending && peer_pslverr) errors <= errors + 1;
  end

endmodule
/* verilator coverage_on */
