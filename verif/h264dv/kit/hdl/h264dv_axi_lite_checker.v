// Checks and counts the answers of a core's AXI4-Lite registers, under either transport.
/* verilator coverage_off */
module h264dv_axi_lite_checker (
    input wire        clk,
    input wire        reset,
    input wire        awvalid,
    input wire        awready,
    input wire        wvalid,
    input wire        wready,
    input wire [1:0]  bresp,
    input wire        bvalid,
    input wire        bready,
    input wire        arvalid,
    input wire        arready,
    input wire [31:0] rdata,
    input wire [1:0]  rresp,
    input wire        rvalid,
    input wire        rready
);

  localparam [3:0] UnknownReady = 1, UnaskedAnswer = 8;  // kit/transport.py

  reg [3:0]  violation /* verilator public_flat_rd */ = 0;
  reg [63:0] beats     /* verilator public_flat_rd */ = 0;
  reg [63:0] stalled   /* verilator public_flat_rd */ = 0;
  reg [63:0] idle      /* verilator public_flat_rd */ = 0;  // a write's address without its data
  reg [31:0] addresses = 0, words = 0, reads = 0;           // taken, and not yet answered

  wire [3:0] of_write, of_read;
  wire       readies = ^{awready, wready, arready};

  h264dv_channel #(.Width(2)) u_write (
      .clk(clk), .reset(reset), .data(bresp), .valid(bvalid), .ready(bready), .violation(of_write)
  );
  h264dv_channel #(.Width(34)) u_read (
      .clk(clk), .reset(reset), .data({rresp, rdata}), .valid(rvalid), .ready(rready), .violation(of_read)
  );

  always @(posedge clk) begin
    if (reset) begin
      {addresses, words, reads} <= 0;
    end else if (violation == 0) begin
      if (of_write != 0) violation <= of_write;
      else if (of_read != 0) violation <= of_read;
      else if (readies !== 1'b0 && readies !== 1'b1) violation <= UnknownReady;
      else if (bvalid && (addresses == 0 || words == 0) || rvalid && reads == 0) violation <= UnaskedAnswer;
      addresses <= addresses + (awvalid && awready) - (bvalid && bready);
      words     <= words + (wvalid && wready) - (bvalid && bready);
      reads     <= reads + (arvalid && arready) - (rvalid && rready);
      beats     <= beats + (bvalid && bready) + (rvalid && rready);
      if (bvalid && !bready || rvalid && !rready) stalled <= stalled + 1;
      if (awvalid != wvalid) idle <= idle + 1;
    end
  end

endmodule
/* verilator coverage_on */
