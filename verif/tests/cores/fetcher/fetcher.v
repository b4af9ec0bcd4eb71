// A write to word 0 fetches four bytes from the address written, and puts them out. Word 1 holds
// what was written to it. The tests of the protocol's rules break it in many ways.
module fetcher (
    input  wire        clk,
    input  wire        rst,

    input  wire [3:0]  s_awaddr, s_araddr,
    input  wire [31:0] s_wdata,
    input  wire [3:0]  s_wstrb,
    input  wire        s_awvalid, s_wvalid, s_bready, s_arvalid, s_rready,
    output wire        s_awready, s_wready, s_arready, s_bvalid, s_rvalid,
    output wire [1:0]  s_bresp, s_rresp,
    output reg  [31:0] s_rdata,

    output reg  [31:0] m_araddr,
    output wire [7:0]  m_arlen,
    output wire [2:0]  m_arsize,
    output wire [1:0]  m_arburst,
    output wire        m_arvalid, m_rready,
    input  wire        m_arready, m_rlast, m_rvalid,
    input  wire [7:0]  m_rdata,
    input  wire [1:0]  m_rresp,

    output wire [7:0]  y_data,
    output wire        y_last, y_valid,
    input  wire        y_ready
);
  reg        asking, written, read;
  reg [31:0] scratch;

  wire write = s_awvalid && s_wvalid && !written && !asking;

  assign {s_awready, s_wready} = {2{write}};
  assign s_arready = !read;
  assign s_bvalid  = written;
  assign s_rvalid  = read;
  assign s_bresp   = 2'd0;
  assign s_rresp   = 2'd0;
  assign m_arvalid = asking;
  assign m_arlen   = 8'd3;
  assign m_arsize  = 3'd0;
  assign m_arburst = 2'd1;
  assign m_rready  = y_ready;
  assign {y_valid, y_last, y_data} = {m_rvalid, m_rlast, m_rdata};

  always @(posedge clk) begin
    written <= !rst && (write || (written && !s_bready));
    read    <= !rst && ((s_arvalid && s_arready) || (read && !s_rready));
    asking  <= !rst && ((write && !s_awaddr[2]) || (asking && !m_arready));
    if (write) m_araddr <= s_wdata;
    if (write && s_awaddr[2]) scratch <= s_wdata;
    if (s_arvalid && s_arready) s_rdata <= scratch;
  end
endmodule
