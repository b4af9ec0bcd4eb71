// Each channel of an AXI4 master is a stream, so a bench can make any burst, legal or not.
module raw_axi (
    input  wire        clk, rst,
    input  wire [55:0] ar_data, aw_data,
    input  wire [1:0]  ar_id, aw_id,
    input  wire [31:0] w_data,
    input  wire [3:0]  w_user,
    input  wire        ar_valid, aw_valid, w_valid, w_last, r_ready, b_ready,
    output wire [31:0] r_data,
    output wire [1:0]  r_id, r_user, b_id, b_data,
    output wire        ar_ready, aw_ready, w_ready, r_valid, r_last, b_valid,

    output wire [39:0] m_araddr, m_awaddr,
    output wire [7:0]  m_arlen, m_awlen,
    output wire [2:0]  m_arsize, m_awsize, m_arprot,
    output wire [1:0]  m_arburst, m_awburst, m_arid, m_awid,
    output wire [31:0] m_wdata,
    output wire [3:0]  m_wstrb,
    output wire        m_arvalid, m_awvalid, m_wvalid, m_wlast, m_rready, m_bready,
    input  wire [31:0] m_rdata,
    input  wire [1:0]  m_rid, m_rresp, m_bid, m_bresp,
    input  wire        m_arready, m_awready, m_wready, m_rvalid, m_rlast, m_bvalid
);
  assign {m_arprot, m_arburst, m_arsize, m_arlen, m_araddr} = ar_data;
  assign {m_awburst, m_awsize, m_awlen, m_awaddr} = aw_data[52:0];
  assign {m_arid, m_awid, m_wstrb, m_wdata, m_wlast} = {ar_id, aw_id, w_user, w_data, w_last};
  assign {r_id, r_user, r_data, r_last, b_id, b_data} = {m_rid, m_rresp, m_rdata, m_rlast, m_bid, m_bresp};
  assign m_arvalid = ar_valid && !rst;
  assign m_awvalid = aw_valid;
  assign m_wvalid  = w_valid;
  assign aw_ready  = m_awready;
  assign w_ready   = m_wready;
  assign {ar_ready, r_valid, b_valid, m_rready, m_bready} = {m_arready, m_rvalid, m_bvalid, r_ready, b_ready};
endmodule
