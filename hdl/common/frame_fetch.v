// An AXI4 read master that fetches rectangles of a picture, in words of eight samples.
// A row is one burst, or two where it crosses 4 KiB. Ask only for what there is room for:
// the words come out in raster order, and cannot be held back.
module frame_fetch #(
    parameter integer WordWidth = 1,  // a row has up to 2^WordWidth words; at most 7
    parameter integer TagWidth  = 1,
    parameter integer InFlight  = 8,  // bursts; a power of two
    parameter integer Later     = 0   // 1 takes a clock more for a rectangle, for a faster clock
) (
    input  wire                 clk_i,
    input  wire                 rst_ni,

    input  wire                 valid_i,
    output wire                 ready_o,
    input  wire [31:3]          base_i,       // the picture's address
    input  wire [15:3]          stride_i,
    input  wire [10:3]          x_i,          // the rectangle's corner
    input  wire [10:0]          y_i,
    input  wire [WordWidth-1:0] last_word_i,  // words are numbered from 0,
    input  wire [7:0]           first_row_i,  // and rows from this, modulo 256
    input  wire [7:0]           last_row_i,
    input  wire [TagWidth-1:0]  tag_i,        // comes back with each word

    output reg                  valid_o,
    output reg  [63:0]          data_o,
    output reg  [WordWidth-1:0] word_o,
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

  localparam [1:0] StIdle = 0, StLocate = 1, StAsk = 2;
  localparam [WordWidth-1:0] FirstWord = 0;

  reg [1:0]           state_q;
  reg [31:3]          row_address_q;
  reg [15:3]          stride_q;
  reg [10:0]          y_q;
  reg [WordWidth-1:0] word_q, last_word_q, beat_q;
  reg [7:0]           row_q, last_row_q;
  reg [TagWidth-1:0]  tag_q;
  reg                 room_q;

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
      assign {offset, located} = {{18'd0, y_q} * {16'd0, stride_q}, 1'b1};
    end else begin : g_later
      reg [24:0] offset_q;
      always @(posedge clk_i) offset_q <= {{13'd0, y_q} * {11'd0, stride_q}, state_q == StLocate};
      assign {offset, located} = {5'd0, offset_q};
    end
  endgenerate

  wire ask  = state_q == StAsk && room_q && (!m_axi_arvalid || m_axi_arready);
  wire beat = m_axi_rvalid && m_axi_rready;

  wire                 room, nothing_due, due_last;
  wire [WordWidth-1:0] due_word;
  wire [7:0]           due_row;
  wire [TagWidth-1:0]  due_tag;
  wire                 unused_exclusive = m_axi_rresp[0];

  fifo #(.Width(1 + WordWidth + 8 + TagWidth), .Depth(InFlight)) u_due (
      .clk_i(clk_i), .clear_i(!rst_ni),
      .push_i(ask), .data_i({last_burst, word_q, row_q, tag_q}), .room_o(room),
      .pop_i(beat && m_axi_rlast), .data_o({due_last, due_word, due_row, due_tag}), .empty_o(nothing_due)
  );

  assign ready_o       = state_q == StIdle;
  assign m_axi_arsize  = 3'd3;   // eight bytes
  assign m_axi_arburst = 2'b01;  // INCR
  assign m_axi_rready  = !nothing_due;

  always @(posedge clk_i) begin
    if (state_q == StIdle) begin
      row_address_q <= base_i + {21'd0, x_i};
      {stride_q, y_q, last_word_q, tag_q} <= {stride_i, y_i, last_word_i, tag_i};
      {word_q, row_q, last_row_q} <= {FirstWord, first_row_i, last_row_i};
      if (valid_i) state_q <= StLocate;
    end else if (state_q == StLocate) begin
      {row_address_q, state_q} <= located ? {row_address_q + offset, StAsk} : {row_address_q, StLocate};
    end else if (ask && splits) begin
      word_q <= word_q + length + 1'b1;
    end else if (ask) begin
      row_address_q   <= row_address_q + {16'd0, stride_q};
      {word_q, row_q} <= {FirstWord, row_q + 8'd1};
      if (last_burst) state_q <= StIdle;
    end
    if (ask) {m_axi_araddr, m_axi_arlen} <= {address, 3'd0, {(8 - WordWidth) {1'b0}}, length};
    m_axi_arvalid <= ask || (m_axi_arvalid && !m_axi_arready);
    room_q        <= room;

    if (beat) beat_q <= m_axi_rlast ? FirstWord : beat_q + 1'b1;
    {valid_o, data_o, word_o, row_o, tag_o} <= {beat, m_axi_rdata, due_word + beat_q, due_row, due_tag};
    last_o  <= beat && m_axi_rlast && due_last;
    error_o <= beat && m_axi_rresp[1];

    if (!rst_ni) begin
      {state_q, beat_q} <= {StIdle, FirstWord};
      {m_axi_arvalid, valid_o, last_o, error_o} <= 4'd0;
    end
  end

endmodule
