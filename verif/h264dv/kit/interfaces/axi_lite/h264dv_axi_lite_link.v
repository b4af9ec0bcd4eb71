// Stands between the core's AXI4-Lite registers and their master, under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_lite_link #(
    parameter integer AddressBits = 8,
    parameter integer DataBits    = 32,
    parameter [15:0]  Waived      = 0
) (
    input  wire                   clk,
    input  wire                   reset,
    input  wire [63:0]            cycle,
    input  wire [AddressBits-1:0] peer_awaddr, peer_araddr,
    input  wire [2:0]             peer_awprot, peer_arprot,
    input  wire [DataBits-1:0]    peer_wdata,
    input  wire [DataBits/8-1:0]  peer_wstrb,
    input  wire                   peer_awvalid, peer_wvalid, peer_bready, peer_arvalid, peer_rready,
    output wire [DataBits-1:0]    peer_rdata,
    output wire [1:0]             peer_bresp, peer_rresp,
    output wire                   peer_awready, peer_wready, peer_bvalid, peer_arready, peer_rvalid,
    output wire [AddressBits-1:0] awaddr, araddr,
    output wire [2:0]             awprot, arprot,
    output wire [DataBits-1:0]    wdata,
    output wire [DataBits/8-1:0]  wstrb,
    output wire                   awvalid, wvalid, bready, arvalid, rready,
    input  wire [DataBits-1:0]    rdata,
    input  wire [1:0]             bresp, rresp,
    input  wire                   awready, wready, bvalid, arready, rvalid
);

  localparam integer AnswerAfterRequest = 7, AnswerToARequest = 8, NoExokay = 9;  // see schema.py
  localparam [1:0] Exokay = 1;

  reg [31:0] addresses = 0, words = 0, reads = 0;  // taken, and not yet answered

  wire                aw_moves, w_moves, b_moves, ar_moves, r_moves, b_offered, r_offered;
  wire [15:0]         of_aw, of_w, of_b, of_ar, of_r;
  wire [DataBits-1:0] strobed;

  h264dv_lanes #(.Width(DataBits), .Lanes(DataBits / 8)) u_lanes (
      .clk(clk), .reset(reset), .cycle(cycle), .strobes(peer_wstrb), .bits(strobed)
  );

  h264dv_offer #(.Width(AddressBits + 3), .Waived(Waived), .Straggles(1)) u_aw (
      .clk(clk), .reset(reset), .may_pause(1'b1), .peer_data({peer_awprot, peer_awaddr}),
      .peer_valid(peer_awvalid), .peer_ready(peer_awready), .data({awprot, awaddr}),
      .valid(awvalid), .ready(awready), .moves(aw_moves), .broken(of_aw)
  );
  // Ones in the other lanes show up a core that ignores the strobes.
  h264dv_offer #(.Width(DataBits + DataBits / 8), .Waived(Waived), .Straggles(1)) u_w (
      .clk(clk), .reset(reset), .may_pause(1'b1), .peer_data({peer_wstrb, peer_wdata | ~strobed}),
      .peer_valid(peer_wvalid), .peer_ready(peer_wready), .data({wstrb, wdata}), .valid(wvalid),
      .ready(wready), .moves(w_moves), .broken(of_w)
  );
  h264dv_accept #(.Width(2), .Waived(Waived)) u_b (
      .clk(clk), .reset(reset), .data(bresp), .valid(bvalid), .ready(bready),
      .peer_data(peer_bresp), .peer_valid(peer_bvalid), .peer_ready(peer_bready), .engaged(1'b0),
      .offered(b_offered), .moves(b_moves), .broken(of_b)
  );
  h264dv_offer #(.Width(AddressBits + 3), .Waived(Waived)) u_ar (
      .clk(clk), .reset(reset), .may_pause(1'b1), .peer_data({peer_arprot, peer_araddr}),
      .peer_valid(peer_arvalid), .peer_ready(peer_arready), .data({arprot, araddr}),
      .valid(arvalid), .ready(arready), .moves(ar_moves), .broken(of_ar)
  );
  h264dv_accept #(.Width(DataBits + 2), .Waived(Waived)) u_r (
      .clk(clk), .reset(reset), .data({rresp, rdata}), .valid(rvalid), .ready(rready),
      .peer_data({peer_rresp, peer_rdata}), .peer_valid(peer_rvalid), .peer_ready(peer_rready),
      .engaged(1'b0), .offered(r_offered), .moves(r_moves), .broken(of_r)
  );

  function [15:0] of_answer(input offered, input was_asked, input is_asked, input [1:0] response);
    begin
      of_answer                     = 0;
      of_answer[AnswerAfterRequest] = offered && !was_asked;
      of_answer[AnswerToARequest]   = offered && !is_asked;
      of_answer[NoExokay]           = offered && response === Exokay;
      of_answer                     = of_answer & ~Waived;
    end
  endfunction

  wire has_write = addresses != 0 && words != 0;
  wire gets_write = (addresses != 0 || aw_moves) && (words != 0 || w_moves);

  wire [15:0] of_write = of_b | of_answer(b_offered, has_write, gets_write, bresp);
  wire [15:0] of_read  = of_r | of_answer(r_offered, reads != 0, reads != 0 || ar_moves, rresp);

  h264dv_tally #(.Channels(5)) u_tally (
      .clk(clk), .reset(reset), .cycle(cycle), .moving({1'b0, b_moves} + {1'b0, r_moves}),
      .stalling((b_offered && !b_moves) || (r_offered && !r_moves)), .idling(awvalid != wvalid),
      .broken({of_read, of_ar, of_write, of_w, of_aw})
  );

  always @(posedge clk) begin
    addresses <= reset ? 0 : addresses + aw_moves - b_moves;
    words     <= reset ? 0 : words + w_moves - b_moves;
    reads     <= reset ? 0 : reads + ar_moves - r_moves;
  end

endmodule
/* verilator coverage_on */
