// Counts down from PERIOD, then ticks and interrupts. Only a privileged access may start it.
module timer (
    input  wire        clk, rst, enable,
    output reg         running, tick, irq,
    input  wire [3:0]  s_awaddr, s_araddr, s_wstrb,
    input  wire [2:0]  s_awprot, s_arprot,
    input  wire [31:0] s_wdata,
    input  wire        s_awvalid, s_wvalid, s_bready, s_arvalid, s_rready,
    output wire        s_awready, s_wready, s_arready,
    output reg         s_bvalid, s_rvalid,
    output reg  [1:0]  s_bresp,
    output reg  [31:0] s_rdata
);
  reg [7:0] period, left;
  reg [3:0] scratch;

  wire write = s_awvalid && s_wvalid && !s_bvalid;
  wire takes = write && s_wstrb[0];
  wire start = takes && s_awaddr == 4 && s_wdata[0];
  wire ends  = running && enable && left == 0;

  assign {s_awready, s_wready, s_arready} = {write, write, !s_rvalid};

  always @(posedge clk) begin
    s_bvalid <= write || (s_bvalid && !s_bready);
    s_rvalid <= s_rvalid ? !s_rready : s_arvalid;
    if (write) s_bresp <= start && !s_awprot[0] ? 2'd2 : 2'd0;
    if (s_arvalid && !s_rvalid) case (s_araddr)
      4'h0: s_rdata <= period;
      4'h8: s_rdata <= {8'h21, 6'd0, running, irq};
      4'hc: s_rdata <= scratch;
      default: s_rdata <= 0;
    endcase
    if (takes && s_awaddr == 0) period <= s_wdata[7:0];
    if (takes && s_awaddr == 12) scratch <= s_wdata[3:0];
    if (takes && s_awaddr == 8 && s_wdata[0]) irq <= 1'b0;
    if (running && enable) left <= left - 8'd1;
    tick <= ends;
    if (ends) {running, irq} <= 2'b01;
    if (start && s_awprot[0]) {running, left} <= {1'b1, period};
    if (rst) {s_bvalid, s_rvalid, running, tick, irq, scratch} <= 0;
    if (rst) period <= 8'd9;
  end
endmodule
