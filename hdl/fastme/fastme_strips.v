// SPDX-License-Identifier: MIT
//
// Blocks arrive row by row, in words; the filters take them in strips, four bytes apart.
// This queue turns the one into the other. The rows of a block leave without a gap.

`default_nettype none

module fastme_strips #(
    parameter integer Slots    = 2,   // blocks: 2 or 4
    parameter integer Words    = 4,   // of a row, at most
    parameter integer Height   = 16,  // rows of a block that is not short
    parameter integer Extra    = 6,   // rows that the filter needs besides
    parameter integer Bytes    = 10,  // of a strip, with those that the filter needs
    parameter integer TagWidth = 1
) (
    input  wire                            clk_i,
    input  wire                            rst_ni,

    output wire                            room_o,       // a slot is free
    input  wire                            reserve_i,    // before a block's words come
    input  wire [2:0]                      offset_i,     // of its first byte in its first word
    input  wire [1:0]                      partition_i,  // the macroblock's
    input  wire [TagWidth-1:0]             tag_i,        // comes out with the block's rows

    input  wire                            write_i,  // a word of the oldest block that is not whole
    input  wire [1:0]                      word_i,
    input  wire [$clog2(Height+Extra)-1:0] row_i,
    input  wire                            last_i,       // of the block
    input  wire [63:0]                     data_i,

    input  wire                            go_i,         // there is room for one more block
    output wire                            valid_o,      // a row of a strip
    output wire [1:0]                      strip_o,
    output wire [$clog2(Height+Extra)-1:0] row_o,
    output wire                            last_o,       // of the block
    output wire [TagWidth-1:0]             tag_o,
    output reg  [8*Bytes-1:0]              bytes_o
);

`include "fastme_codes.vh"

  localparam integer SlotBits     = $clog2(Slots);
  localparam integer RowBits      = $clog2(Height + Extra);
  localparam integer LastRow      = Height + Extra - 1;
  localparam integer LastShortRow = LastRow - Height / 2;

  // What a slot notes of its block.
  localparam integer SlotOffset    = 0;  // 3 bits
  localparam integer SlotPartition = 3;  // 2 bits
  localparam integer SlotTag       = 5;

  reg [SlotTag+TagWidth-1:0] blocks_q[0:Slots-1];

  // Counts of blocks. The extra bit tells full from empty.
  reg [SlotBits:0] reserved_q;
  reg [SlotBits:0] written_q;
  reg [SlotBits:0] read_q;

  reg               busy_q;        // a block is being read
  reg [1:0]         strip_q;
  reg [RowBits-1:0] row_q;
  reg [4:0]         first_byte_q;  // of the strip, in the row that the RAMs give

  wire [64*Words-1:0] words;

  wire [SlotTag+TagWidth-1:0] block = blocks_q[read_q[SlotBits-1:0]];

  wire [2:0]          offset    = block[SlotOffset+:3];
  wire [1:0]          partition = block[SlotPartition+:2];
  wire [TagWidth-1:0] tag       = block[SlotTag+:TagWidth];

  assign room_o = reserved_q != {!read_q[SlotBits], read_q[SlotBits-1:0]};

  wire strip_ends = row_q == (partition[Short] ? LastShortRow[RowBits-1:0] : LastRow[RowBits-1:0]);
  wire block_ends = strip_ends && strip_q == {!partition[Narrow], 1'b1};  // strip 1 or 3

  genvar n;
  generate
    for (n = 0; n < Words; n = n + 1) begin : g_word
      ram_1r1w #(
          .Width(64),
          .Depth(Slots * (Height + Extra))
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (write_i && word_i == n[1:0]),
          .write_addr_i({row_i, written_q[SlotBits-1:0]}),
          .write_data_i(data_i),
          .read_i      (busy_q),
          .read_addr_i ({row_q, read_q[SlotBits-1:0]}),
          .read_data_o (words[64*n+:64])
      );
    end
  endgenerate

  delay_line #(
      .Width (TagWidth + 3 + RowBits),
      .Clocks(2)
  ) u_place (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(busy_q),
      .data_i ({tag, block_ends, strip_q, row_q}),
      .valid_o(valid_o),
      .data_o ({tag_o, last_o, strip_o, row_o})
  );

  always @(posedge clk_i) begin
    if (reserve_i) blocks_q[reserved_q[SlotBits-1:0]] <= {tag_i, partition_i, offset_i};
    row_q        <= busy_q && !strip_ends ? row_q + 1'b1 : {RowBits{1'b0}};
    strip_q      <= busy_q ? strip_q + {1'b0, strip_ends} : 2'd0;
    first_byte_q <= {2'd0, offset} + {1'b0, strip_q, 2'd0};
    bytes_o      <= words[8*first_byte_q+:8*Bytes];
    if (!rst_ni) begin
      busy_q     <= 1'b0;
      reserved_q <= {(SlotBits + 1) {1'b0}};
      written_q  <= {(SlotBits + 1) {1'b0}};
      read_q     <= {(SlotBits + 1) {1'b0}};
    end else begin
      busy_q <= busy_q ? !block_ends : go_i && written_q != read_q;
      if (reserve_i) reserved_q <= reserved_q + 1'b1;
      if (write_i && last_i) written_q <= written_q + 1'b1;
      if (busy_q && block_ends) read_q <= read_q + 1'b1;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (reserve_i && !room_o) $error("a slot is reserved that is not free");
      if (write_i && written_q == reserved_q) $error("a word comes for no slot");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
