// Blocks arrive row by row, in words; the filters take them in strips, four bytes apart.
// This queue turns the one into the other. The rows of a block leave without a gap.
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

    output wire                            room_o,
    input  wire                            reserve_i,   // before a block's words come
    input  wire [2:0]                      offset_i,    // of its first byte in its first word
    input  wire [1:0]                      partition_i,
    input  wire [TagWidth-1:0]             tag_i,

    input  wire                            write_i,
    input  wire [1:0]                      word_i,
    input  wire [$clog2(Height+Extra)-1:0] row_i,
    input  wire                            last_i,
    input  wire [63:0]                     data_i,

    input  wire                            go_i,        // there is room for one more block
    output wire                            valid_o,
    output wire [1:0]                      strip_o,
    output wire [$clog2(Height+Extra)-1:0] row_o,
    output wire                            last_o,
    output wire [TagWidth-1:0]             tag_o,
    output reg  [8*Bytes-1:0]              bytes_o
);

`include "fastme_codes.vh"
  localparam integer SlotBits = $clog2(Slots), RowBits = $clog2(Height + Extra);
  localparam integer LastRow = Height + Extra - 1, LastShortRow = LastRow - Height / 2;

  reg [TagWidth+4:0] blocks_q[0:Slots-1];
  reg [SlotBits:0]   reserved_q, written_q, read_q;
  reg                busy_q;
  reg [1:0]          strip_q;
  reg [RowBits-1:0]  row_q;
  reg [4:0]          first_byte_q;

  wire [TagWidth-1:0] tag;
  wire [1:0]          partition;
  wire [2:0]          offset;
  wire [64*Words-1:0] words;

  assign {tag, partition, offset} = blocks_q[read_q[SlotBits-1:0]];
  assign room_o = reserved_q != {!read_q[SlotBits], read_q[SlotBits-1:0]};

  wire strip_ends = row_q == (partition[Short] ? LastShortRow[RowBits-1:0] : LastRow[RowBits-1:0]);
  wire block_ends = strip_ends && strip_q == {!partition[Narrow], 1'b1};

  genvar n;
  generate
    for (n = 0; n < Words; n = n + 1) begin : g_word
      ram_1r1w #(.Width(64), .Depth(Slots * (Height + Extra))) u_ram (
          .clk_i(clk_i),
          .write_i(write_i && word_i == n[1:0]), .write_addr_i({row_i, written_q[SlotBits-1:0]}),
          .write_data_i(data_i),
          .read_i(busy_q), .read_addr_i({row_q, read_q[SlotBits-1:0]}), .read_data_o(words[64*n+:64])
      );
    end
  endgenerate

  delay_line #(.Width(TagWidth + 3 + RowBits), .Clocks(2)) u_place (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(busy_q), .data_i({tag, block_ends, strip_q, row_q}),
      .valid_o(valid_o), .data_o({tag_o, last_o, strip_o, row_o})
  );

  always @(posedge clk_i) begin
    if (reserve_i) blocks_q[reserved_q[SlotBits-1:0]] <= {tag_i, partition_i, offset_i};
    row_q        <= busy_q && !strip_ends ? row_q + 1'b1 : {RowBits{1'b0}};
    strip_q      <= busy_q ? strip_q + {1'b0, strip_ends} : 2'd0;
    first_byte_q <= {2'd0, offset} + {1'b0, strip_q, 2'd0};
    bytes_o      <= words[8*first_byte_q+:8*Bytes];
    if (!rst_ni) begin
      {busy_q, reserved_q, written_q, read_q} <= {(3 * SlotBits + 4) {1'b0}};
    end else begin
      busy_q <= busy_q ? !block_ends : go_i && written_q != read_q;
      if (reserve_i) reserved_q <= reserved_q + 1'b1;
      if (write_i && last_i) written_q <= written_q + 1'b1;
      if (busy_q && block_ends) read_q <= read_q + 1'b1;
    end
  end

endmodule
