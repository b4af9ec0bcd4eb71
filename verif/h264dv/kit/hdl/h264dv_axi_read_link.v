// Stands between the core's AXI4 read master and its memory, under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_read_link #(
    parameter integer Width  = 64,
    parameter [15:0]  Waived = 0
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [31:0]      araddr,
    input  wire [7:0]       arlen,
    input  wire [2:0]       arsize,
    input  wire [1:0]       arburst,
    input  wire             arvalid, rready,
    output wire [Width-1:0] rdata,
    output wire [1:0]       rresp,
    output wire             arready, rlast, rvalid,
    output wire [31:0]      peer_araddr,
    output wire [7:0]       peer_arlen,
    output wire [2:0]       peer_arsize,
    output wire [1:0]       peer_arburst,
    output wire             peer_arvalid, peer_rready,
    input  wire [Width-1:0] peer_rdata,
    input  wire [1:0]       peer_rresp,
    input  wire             peer_arready, peer_rlast, peer_rvalid
);

  localparam integer AnswerAfterRequest = 7, BurstForm = 9, BurstIn4K = 10;  // Rule of exchange.py
  localparam [1:0] Incrementing = 1;

  reg [31:0] most_in_flight /* verilator public_flat_rd */ = 0;
  reg [31:0] in_flight      /* verilator public_flat_rd */ = 0;
  reg [31:0] owed = 0;  // beats

  wire        ar_offered, ar_passes, ar_moves, r_moves;
  wire [15:0] of_ar, of_r;

  // A memory may take no address until it has answered the last.
  h264dv_accept #(.Width(45), .Waived(Waived)) u_ar (
      .clk(clk), .reset(reset), .data({araddr, arlen, arsize, arburst}), .valid(arvalid), .ready(arready),
      .peer_data({peer_araddr, peer_arlen, peer_arsize, peer_arburst}), .peer_valid(ar_passes),
      .peer_ready(peer_arready), .engaged(in_flight != 0), .offered(ar_offered), .moves(ar_moves), .broken(of_ar)
  );
  h264dv_offer #(.Width(Width + 3), .Waived(Waived)) u_r (
      .clk(clk), .reset(reset), .peer_data({peer_rlast, peer_rresp, peer_rdata}), .peer_valid(peer_rvalid),
      .peer_ready(peer_rready), .data({rlast, rresp, rdata}), .valid(rvalid), .ready(rready), .moves(r_moves),
      .broken(of_r)
  );

  wire odd_form = peer_arburst != Incrementing || 8 << peer_arsize != Width || peer_araddr % (Width / 8) != 0;
  wire crosses  = peer_araddr[11:0] + (peer_arlen + 1) * (Width / 8) > 4096;

  wire [15:0] of_burst = ar_offered && of_ar == 0 ? (odd_form << BurstForm | crosses << BurstIn4K) & ~Waived : 0;
  wire [15:0] of_data  = of_r | {15'd0, rvalid && owed == 0} << AnswerAfterRequest;

  assign peer_arvalid = ar_passes && of_burst == 0;

  h264dv_tally #(.Channels(2)) u_tally (
      .clk(clk), .cycle(cycle), .moving({1'b0, r_moves}), .stalling(ar_offered && !ar_moves),
      .idling(in_flight != 0 && !rvalid && !reset), .broken({of_data, of_ar | of_burst})
  );

  always @(posedge clk) begin
    if (in_flight > most_in_flight) most_in_flight <= in_flight;
    in_flight <= reset ? 0 : in_flight + ar_moves - (r_moves && rlast);
    owed      <= reset ? 0 : owed + (ar_moves ? peer_arlen + 1 : 0) - r_moves;
  end

endmodule
/* verilator coverage_on */
