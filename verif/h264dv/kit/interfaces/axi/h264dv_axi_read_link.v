// Stands between the reads of the core's AXI4 master and its memory, under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_read_link #(
    parameter         Name        = "memory",
    parameter integer AddressBits = 32,
    parameter integer DataBits    = 64,
    parameter integer IdBits      = 1,
    parameter integer HintBits    = 1,
    parameter         Reorders    = 0,
    parameter         Guarded     = 0,  // each byte must be marked in the pages NAME.N.readable
    parameter [15:0]  Waived      = 0
) (
    input  wire                   clk,
    input  wire                   reset,
    input  wire [63:0]            cycle,
    input  wire [IdBits-1:0]      arid, peer_rid,
    input  wire [AddressBits-1:0] araddr,
    input  wire [7:0]             arlen,
    input  wire [2:0]             arsize,
    input  wire [1:0]             arburst, peer_rresp,
    input  wire [HintBits-1:0]    arhints,
    input  wire [DataBits-1:0]    peer_rdata,
    input  wire                   arvalid, rready, peer_arready, peer_rlast, peer_rvalid,
    output wire [IdBits-1:0]      rid, peer_arid,
    output wire [AddressBits-1:0] peer_araddr,
    output wire [7:0]             peer_arlen,
    output wire [2:0]             peer_arsize,
    output wire [1:0]             rresp, peer_arburst,
    output wire [DataBits-1:0]    rdata,
    output wire                   arready, rlast, rvalid, peer_arvalid, peer_rready,
    output wire [31:0]            peer_rnoise  // picks the next burst to answer; 0 for the oldest
);

  localparam integer AllowedReads = 9, Mark = 1;  // see schema.py and kit/memory.py

  reg [31:0] most_in_flight /* verilator public_flat_rd */ = 0;
  reg [31:0] in_flight      /* verilator public_flat_rd */ = 0;
  reg [63:0] beats          /* verilator public_flat_rd */ = 0;
  reg [63:0] errors         /* verilator public_flat_rd */ = 0;
  reg [63:0] stray_address  /* verilator public_flat_rd */ = 0;

  reg strayed = 0;

  wire                ar_offered, ar_passes, ar_moves, r_moves;
  wire [HintBits-1:0] unused_hints;
  wire [15:0]         of_ar, of_r, of_burst, bytes;
  wire [63:0]         first;

  // A memory may take no address until it has answered the last.
  h264dv_accept #(.Width(HintBits + IdBits + AddressBits + 13), .Waived(Waived)) u_ar (
      .clk(clk), .reset(reset), .data({arhints, arid, araddr, arlen, arsize, arburst}),
      .valid(arvalid), .ready(arready),
      .peer_data({unused_hints, peer_arid, peer_araddr, peer_arlen, peer_arsize, peer_arburst}),
      .peer_valid(ar_passes), .peer_ready(peer_arready), .engaged(in_flight != 0),
      .offered(ar_offered), .moves(ar_moves), .broken(of_ar)
  );
  h264dv_offer #(.Width(IdBits + DataBits + 3), .Waived(Waived)) u_r (
      .clk(clk), .reset(reset), .may_pause(1'b1),
      .peer_data({peer_rid, peer_rlast, peer_rresp, peer_rdata}), .peer_valid(peer_rvalid),
      .peer_ready(peer_rready), .data({rid, rlast, rresp, rdata}), .valid(rvalid), .ready(rready),
      .moves(r_moves), .broken(of_r)
  );
  h264dv_axi_burst #(
      .AddressBits(AddressBits), .DataBits(DataBits), .Plain(!Guarded), .Waived(Waived)
  ) u_burst (
      .offered(ar_offered && of_ar == 0), .address(peer_araddr), .length(peer_arlen),
      .size(peer_arsize), .burst(peer_arburst), .first(first), .bytes(bytes), .broken(of_burst)
  );

  assign peer_arvalid = ar_passes && of_burst == 0;
  assign peer_rnoise  = Reorders && u_r.u_pauses.lively ? u_r.noise : 32'd0;

  // For the tally, which reads and writes share.
  wire        moving   = r_moves;
  wire        stalling = ar_offered && !ar_moves;
  wire        idling   = in_flight != 0 && !rvalid && !reset;
  wire [31:0] broken   = {of_r, of_ar | of_burst | {15'd0, strayed} << AllowedReads};

  always @(posedge clk) begin
    if (in_flight > most_in_flight) most_in_flight <= in_flight;
    in_flight <= reset ? 0 : in_flight + ar_moves - (r_moves && rlast);
    if (r_moves) beats <= beats + 1;
    if (r_moves && rresp[1]) errors <= errors + 1;
  end

  // The kit's own resets may cut a test's opening before it has allowed all.
  wire checks = Guarded && !Waived[AllowedReads] && !h264dv_top.test_is_over;

  reg [8*128-1:0] path;
  reg [63:0]      at;
  reg             is_marked;
  integer         file, n;

  always @(posedge clk) if (checks && peer_arvalid && peer_arready && !strayed) begin
    file      = 0;
    is_marked = 1;
    for (n = 0; n < bytes && is_marked; n = n + 1) begin
      at = first + n;
      if (n == 0 || at[23:0] == 0) begin
        if (file != 0) $fclose(file);
        $sformat(path, "%0s.%0d.readable", Name, at[63:24]);
        file = $fopen(path, "rb");
        if (file != 0) is_marked = $fseek(file, at[23:0], 0) == 0;
      end
      if (file == 0) is_marked = 0;
      else if ($fgetc(file) != Mark) is_marked = 0;
    end
    if (file != 0) $fclose(file);
    strayed       <= !is_marked;
    stray_address <= at;
  end

endmodule
/* verilator coverage_on */
