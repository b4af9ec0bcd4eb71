// A register slice with every signal of AXI4-Stream.
module slice (
    input  wire        clk,
    input  wire        rst,
    input  wire [31:0] s_tdata,
    input  wire [3:0]  s_tkeep, s_tstrb,
    input  wire [69:0] s_tuser,
    input  wire [2:0]  s_tid,
    input  wire        s_tdest, s_tlast, s_tvalid, m_tready,
    output reg  [31:0] m_tdata,
    output reg  [3:0]  m_tkeep, m_tstrb,
    output reg  [69:0] m_tuser,
    output reg  [2:0]  m_tid,
    output reg         m_tdest, m_tlast, m_tvalid,
    output wire        s_tready
);
  assign s_tready = !m_tvalid || m_tready;

  always @(posedge clk) begin
    if (s_tready) m_tvalid <= s_tvalid;
    if (s_tready && s_tvalid) begin
      m_tdata <= s_tdata;
      m_tkeep <= s_tkeep;
      m_tstrb <= s_tstrb;
      m_tuser <= s_tuser;
      m_tid   <= s_tid;
      m_tdest <= s_tdest;
      m_tlast <= s_tlast;
    end
    if (rst) m_tvalid <= 1'b0;
  end
endmodule
