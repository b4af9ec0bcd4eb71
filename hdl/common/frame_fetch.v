// SPDX-License-Identifier: MIT
//
// An AXI4 read master that fetches rectangles of a picture, in words of eight samples.
// A row is one burst, or two where it crosses 4 KiB. Ask only for what there is room for:
// the words come out in raster order, and cannot be held back.

`default_nettype none

module frame_fetch #(
    parameter integer WordWidth = 1,  // a row has up to 2^WordWidth words; at most 7
    parameter integer TagWidth  = 1,
    parameter integer InFlight  = 8,  // bursts; a power of two
    parameter integer Later     = 0   // 1 takes a clock more for a rectangle, for a faster clock
) (
    input  wire                 clk_i,
    input  wire                 rst_ni,

    input  wire                 valid_i,      // a rectangle is asked for
    output wire                 ready_o,
    input  wire [31:3]          base_i,       // the picture's address
    input  wire [15:3]          stride_i,     // from one row to the next
    input  wire [10:3]          x_i,          // the rectangle's corner
    input  wire [10:0]          y_i,
    input  wire [WordWidth-1:0] last_word_i,  // words are numbered from 0,
    input  wire [7:0]           first_row_i,  // and rows from this, modulo 256
    input  wire [7:0]           last_row_i,
    input  wire [TagWidth-1:0]  tag_i,        // comes back with each word

    output reg                  valid_o,      // a word
    output reg  [63:0]          data_o,
    output reg  [WordWidth-1:0] word_o,       // its number in the row
    output reg  [7:0]           row_o,
    output reg  [TagWidth-1:0]  tag_o,
    output reg                  last_o,       // of the rectangle
    output reg                  error_o,      // this word came with SLVERR or DECERR

    output reg  [31:0]          m_axi_araddr,
    output reg  [7:0]           m_axi_arlen,
    output wire [2:0]           m_axi_arsize,
    output wire [1:0]           m_axi_arburst,
    output reg                  m_axi_arvalid,
    input  wire                 m_axi_arready,
    input  wire [63:0]          m_axi_rdata,
    input  wire [1:0]           m_axi_rresp,
    input  wire                 m_axi_rlast,
    input  wire                 m_axi_rvalid,
    output wire                 m_axi_rready
);

  localparam [1:0]           StIdle       = 0;
  localparam [1:0]           StLocate     = 1;      // finds the first row's address
  localparam [1:0]           StAsk        = 2;      // a burst a clock
  localparam [WordWidth-1:0] FirstWord    = 0;
  localparam [2:0]           EightBytes   = 3'd3;   // ARSIZE
  localparam [1:0]           Incrementing = 2'b01;  // ARBURST

  reg [1:0]           state_q;
  reg [31:3]          row_address_q;
  reg [15:3]          stride_q;
  reg [10:0]          y_q;
  reg [WordWidth-1:0] word_q;  // the first of the next burst
  reg [WordWidth-1:0] last_word_q;
  reg [WordWidth-1:0] beat_q;  // of the burst that is arriving
  reg [7:0]           row_q;
  reg [7:0]           last_row_q;
  reg [TagWidth-1:0]  tag_q;
  reg                 room_q;  // for another burst in flight

  // Lengths are in words less one, as AXI has them.
  wire [31:3]          address     = row_address_q + {{(29 - WordWidth) {1'b0}}, word_q};
  wire [8:0]           to_boundary = ~address[11:3];
  wire [WordWidth-1:0] to_row_end  = last_word_q - word_q;
  wire                 splits      = to_boundary < {{(9 - WordWidth) {1'b0}}, to_row_end};
  wire [WordWidth-1:0] length      = splits ? to_boundary[WordWidth-1:0] : to_row_end;
  wire                 last_burst  = !splits && row_q == last_row_q;

  wire [31:3] offset;  // of the first row
  wire        located;

  generate
    if (Later == 0) begin : g_now
      assign offset  = {18'd0, y_q} * {16'd0, stride_q};
      assign located = 1'b1;
    end else begin : g_later
      reg [24:0] offset_q;  // {offset, it is this rectangle's}

      always @(posedge clk_i) offset_q <= {{13'd0, y_q} * {11'd0, stride_q}, state_q == StLocate};

      assign offset  = {5'd0, offset_q[24:1]};
      assign located = offset_q[0];
    end
  endgenerate

  wire ask  = state_q == StAsk && room_q && (!m_axi_arvalid || m_axi_arready);
  wire beat = m_axi_rvalid && m_axi_rready;

  // Bursts come back in order, so a queue tells what the arriving one is.
  wire                 room;
  wire                 nothing_due;
  wire                 due_last;
  wire [WordWidth-1:0] due_word;
  wire [7:0]           due_row;
  wire [TagWidth-1:0]  due_tag;
  wire unused_exclusive = m_axi_rresp[0];

  fifo #(
      .Width(1 + WordWidth + 8 + TagWidth),
      .Depth(InFlight)
  ) u_due (
      .clk_i  (clk_i),
      .clear_i(!rst_ni),
      .push_i (ask),
      .data_i ({last_burst, word_q, row_q, tag_q}),
      .room_o (room),
      .pop_i  (beat && m_axi_rlast),
      .data_o ({due_last, due_word, due_row, due_tag}),
      .empty_o(nothing_due)
  );

  assign ready_o       = state_q == StIdle;
  assign m_axi_arsize  = EightBytes;
  assign m_axi_arburst = Incrementing;
  assign m_axi_rready  = !nothing_due;

  always @(posedge clk_i) begin
    if (state_q == StIdle) begin
      row_address_q <= base_i + {21'd0, x_i};
      stride_q      <= stride_i;
      y_q           <= y_i;
      last_word_q   <= last_word_i;
      tag_q         <= tag_i;
      word_q        <= FirstWord;
      row_q         <= first_row_i;
      last_row_q    <= last_row_i;
      if (valid_i) state_q <= StLocate;
    end else if (state_q == StLocate) begin
      if (located) begin
        row_address_q <= row_address_q + offset;
        state_q       <= StAsk;
      end
    end else if (ask && splits) begin
      word_q <= word_q + length + 1'b1;
    end else if (ask) begin
      row_address_q <= row_address_q + {16'd0, stride_q};
      word_q        <= FirstWord;
      row_q         <= row_q + 8'd1;
      if (last_burst) state_q <= StIdle;
    end

    if (ask) begin
      m_axi_araddr <= {address, 3'd0};
      m_axi_arlen  <= {{(8 - WordWidth) {1'b0}}, length};
    end
    m_axi_arvalid <= ask || (m_axi_arvalid && !m_axi_arready);
    room_q        <= room;

    if (beat) beat_q <= m_axi_rlast ? FirstWord : beat_q + 1'b1;
    valid_o <= beat;
    data_o  <= m_axi_rdata;
    word_o  <= due_word + beat_q;
    row_o   <= due_row;
    tag_o   <= due_tag;
    last_o  <= beat && m_axi_rlast && due_last;
    error_o <= beat && m_axi_rresp[1];

    if (!rst_ni) begin
      state_q       <= StIdle;
      beat_q        <= FirstWord;
      m_axi_arvalid <= 1'b0;
      valid_o       <= 1'b0;
      last_o        <= 1'b0;
      error_o       <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (ask && {1'b0, address[11:3]} + {{(10 - WordWidth) {1'b0}}, length} > 10'd511)
        $error("a burst crosses 4 KiB");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
