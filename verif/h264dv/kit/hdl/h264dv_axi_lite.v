// The batch transport's AXI4-Lite master: one access at a time, as kit/batch_buses.py orders.
/* verilator coverage_off */
module h264dv_axi_lite #(
    parameter Name = "registers"
) (
    input  wire        clk,
    input  wire        reset,
    input  wire [63:0] cycle,
    output wire [31:0] awaddr,
    output wire        awvalid,
    input  wire        awready,
    output wire [31:0] wdata,
    output wire [3:0]  wstrb,
    output wire        wvalid,
    input  wire        wready,
    input  wire [1:0]  bresp,
    input  wire        bvalid,
    output wire        bready,
    output wire [31:0] araddr,
    output wire        arvalid,
    input  wire        arready,
    input  wire [31:0] rdata,
    input  wire [1:0]  rresp,
    input  wire        rvalid,
    output wire        rready
);

  reg [99:0] order  /* verilator public_flat_rw */ = 0;  // {number, strobes or 0 to read, address, data}
  reg [31:0] status /* verilator public_flat_rd */ = 0;  // accesses done
  reg [33:0] answer /* verilator public_flat_rd */ = 0;

  reg [31:0] number = 0, address = 0, data = 0;
  reg [3:0]  strobes = 0;
  reg        address_due = 0, data_due = 0;

  wire address_paused, data_paused, answer_paused;
  wire address_taken = awvalid && awready || arvalid && arready;
  wire answered      = bvalid && bready || rvalid && rready;

  h264dv_pauses u_pauses0 (.clk(clk), .beat(address_taken), .waiting(address_due), .paused(address_paused));
  h264dv_pauses u_pauses1 (.clk(clk), .beat(wvalid && wready), .waiting(data_due), .paused(data_paused));
  h264dv_pauses u_pauses2 (.clk(clk), .beat(answered), .waiting(bvalid || rvalid), .paused(answer_paused));

  assign awvalid = address_due && !address_paused && strobes != 0;
  assign arvalid = address_due && !address_paused && strobes == 0;
  assign wvalid  = data_due && !data_paused;
  assign {bready, rready} = {2{!answer_paused}};
  assign awaddr  = address ^ {32{!awvalid}};
  assign araddr  = address ^ {32{!arvalid}};
  assign {wstrb, wdata} = {strobes, data} ^ {36{!wvalid}};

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
    if (address_taken) address_due <= 0;
    if (wvalid && wready) data_due <= 0;
    if (order[99:68] != number) begin
      {number, strobes, address, data} <= order;
      {address_due, data_due} <= {1'b1, order[67:64] != 0};
    end
    if (reset) begin
      {address_due, data_due} <= 0;
    end else if (answered) begin
      answer <= bvalid ? {bresp, 32'd0} : {rresp, rdata};
      status <= number;
    end
  end

endmodule
/* verilator coverage_on */
