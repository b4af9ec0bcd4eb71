// The batch transport's AXI4-Lite master. It queues the accesses that kit/batch_buses.py orders,
// and each channel works through its queue without waiting for another.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_lite #(
    parameter Name = "registers",
    parameter integer Width = 8  // of an address
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    output wire [Width-1:0] awaddr,
    output wire             awvalid,
    input  wire             awready,
    output wire [31:0]      wdata,
    output wire [3:0]       wstrb,
    output wire             wvalid,
    input  wire             wready,
    input  wire [1:0]       bresp,
    input  wire             bvalid,
    output wire             bready,
    output wire [Width-1:0] araddr,
    output wire             arvalid,
    input  wire             arready,
    input  wire [31:0]      rdata,
    input  wire [1:0]       rresp,
    input  wire             rvalid,
    output wire             rready
);

  localparam integer Depth = 16;  // more than Python has open at once

  reg [99:0] order        /* verilator public_flat_rw */ = 0;  // {number, strobes or 0 to read, address, data}
  reg [31:0] status       /* verilator public_flat_rd */ = 0;  // accesses done
  reg [65:0] write_answer /* verilator public_flat_rd */ = 0;  // {number, response, data}
  reg [65:0] read_answer  /* verilator public_flat_rd */ = 0;

  reg [99:0] writes[0:Depth-1], reads[0:Depth-1];
  reg [31:0] number = 0;
  reg [3:0]  write_end = 0, aw_at = 0, w_at = 0, b_at = 0, read_end = 0, ar_at = 0, r_at = 0;
  integer    n;

  initial for (n = 0; n < Depth; n = n + 1) {writes[n], reads[n]} = 0;

  assign {awvalid, awaddr}      = {aw_at != write_end, writes[aw_at][32+:Width]};
  assign {wvalid, wstrb, wdata} = {w_at != write_end, writes[w_at][67:64], writes[w_at][31:0]};
  assign {arvalid, araddr}      = {ar_at != read_end, reads[ar_at][32+:Width]};
  assign {bready, rready}       = 2'b11;

`ifdef H264DV_BARE
  reg [63:0] logged_cycle = 0;
  reg [99:0] logged_order = 0;
  integer    log, fields;
  initial log = $fopen({Name, ".log.in"}, "r");
`endif

  always @(posedge clk) begin
`ifdef H264DV_BARE
    if (cycle == logged_cycle) begin
      order = logged_order;
      if (log != 0) fields = $fscanf(log, "%h %h", logged_cycle, logged_order);
      if (fields != 2) log = 0;
    end
`endif
    number <= order[99:68];
    if (reset) begin
      {write_end, aw_at, w_at, b_at, read_end, ar_at, r_at} <= 0;
    end else begin
      if (order[99:68] != number && order[67:64] != 0) begin
        writes[write_end] <= order;
        write_end         <= write_end + 4'd1;
      end else if (order[99:68] != number) begin
        reads[read_end] <= order;
        read_end        <= read_end + 4'd1;
      end
      if (awvalid && awready) aw_at <= aw_at + 4'd1;
      if (wvalid && wready) w_at <= w_at + 4'd1;
      if (arvalid && arready) ar_at <= ar_at + 4'd1;
      if (bvalid) {write_answer, b_at} <= {writes[b_at][99:68], bresp, 32'd0, b_at + 4'd1};
      if (rvalid) {read_answer, r_at} <= {reads[r_at][99:68], rresp, rdata, r_at + 4'd1};
      if (bvalid || rvalid) status <= status + 1;
    end
  end

endmodule
/* verilator coverage_on */
