// Assumes nothing: the requests are free, and the memory may break the protocol.
module frame_fetch_proof #(
    parameter int WordWidth = 1,
    parameter int TagWidth  = 1,
    parameter int InFlight  = 8,
    parameter int Later     = 0
) (
    input logic                 clk_i,
    input logic                 rst_ni,
    input logic                 valid_i,
    input logic [31:3]          base_i,
    input logic [15:3]          stride_i,
    input logic [10:3]          x_i,
    input logic [10:0]          y_i,
    input logic [WordWidth-1:0] last_word_i,
    input logic [7:0]           first_row_i,
    input logic [7:0]           last_row_i,
    input logic [TagWidth-1:0]  tag_i,
    input logic                 m_axi_arready,
    input logic [63:0]          m_axi_rdata,
    input logic [1:0]           m_axi_rresp,
    input logic                 m_axi_rlast,
    input logic                 m_axi_rvalid
);

  localparam logic [1:0] Incr = 2'b01;

  logic        started, valid, reset_q, stalled_q, at_boundary_q;
  logic [31:0] address;
  logic [7:0]  length;
  logic [2:0]  size;
  logic [1:0]  burst;
  logic [44:0] request_q;

  wire running = rst_ni && started;

  first_clock u_first (.clk_i, .started_o(started));

  frame_fetch #(.WordWidth(WordWidth), .TagWidth(TagWidth), .InFlight(InFlight), .Later(Later)) dut (
      .rst_ni(running), .m_axi_araddr(address), .m_axi_arlen(length), .m_axi_arsize(size),
      .m_axi_arburst(burst), .m_axi_arvalid(valid), .m_axi_rready(),
      .ready_o(), .valid_o(), .data_o(), .word_o(), .row_o(), .tag_o(), .last_o(), .error_o(), .*
  );

  wire [44:0] request  = {address, length, size, burst};
  wire [15:0] page_end = 16'(address[11:0]) + (16'(length) + 16'd1 << size);  // past its last byte

  always_ff @(posedge clk_i) begin
    reset_q       <= !running;
    stalled_q     <= running && valid && !m_axi_arready;
    request_q     <= request;
    at_boundary_q <= running && valid && m_axi_arready && page_end == 4096;
  end

  always_comb
    if (started) begin
      if (reset_q) idle_after_reset: assert (!valid);
      if (stalled_q) stable_while_stalled: assert (valid && request == request_q);
      if (valid) begin
        is_incr: assert (burst == Incr);
        has_full_width: assert (size == 3);
        is_aligned: assert (address[2:0] == 0);
        is_no_longer_than_a_row: assert (length < 2 ** WordWidth);
        stays_in_4_kib: assert (page_end <= 4096);
      end

      goes_on_past_a_boundary: cover (at_boundary_q && valid && address[11:0] == 0);
      longest_burst_after_a_stall: cover (stalled_q && m_axi_arready && length == 2 ** WordWidth - 1);
    end

endmodule
