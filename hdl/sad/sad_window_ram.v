// SPDX-License-Identifier: MIT
//
// Two pages of search window, from which any 16 samples of a row or of a column can be
// read in one clock. Sample (x, y) lives in bank (x + y) mod 16, so such a line takes
// one sample from each bank. A bank's address is the 16x16 tile, then y mod 16.

`default_nettype none

module sad_window_ram #(
    parameter integer Size = 47  // samples a side, above 16
) (
    input  wire                    clk_i,
    input  wire                    write_i,
    input  wire                    write_page_i,
    input  wire [$clog2(Size)-1:2] write_x_i,      // a multiple of four
    input  wire [$clog2(Size)-1:0] write_y_i,
    input  wire [31:0]             write_data_i,   // four samples of a row, the first lowest
    input  wire                    read_i,
    input  wire                    read_page_i,
    input  wire [$clog2(Size)-1:0] read_x_i,       // the line's first sample
    input  wire [$clog2(Size)-1:0] read_y_i,
    input  wire                    read_column_i,  // else a row
    output wire [127:0]            line_o          // one clock later, the first sample lowest
);

  localparam integer                    CoordWidth = $clog2(Size);
  localparam integer                    Tiles      = (Size + 15) / 16;
  localparam integer                    TileWidth  = $clog2(Tiles * Tiles);
  localparam [TileWidth-1:0]            TileRight  = 1;
  localparam [TileWidth-1:0]            TileBelow  = Tiles[TileWidth-1:0];
  localparam [TileWidth-CoordWidth+3:0] Pad        = 0;

  wire [TileWidth-1:0] write_tile =
      {Pad, write_y_i[CoordWidth-1:4]} * TileBelow + {Pad, write_x_i[CoordWidth-1:4]};

  // A line starts in one tile and may run on into a second.
  wire [TileWidth-1:0] first_tile =
      {Pad, read_y_i[CoordWidth-1:4]} * TileBelow + {Pad, read_x_i[CoordWidth-1:4]};
  wire [TileWidth-1:0] second_tile = first_tile + (read_column_i ? TileBelow : TileRight);

  wire [3:0] along  = read_column_i ? read_y_i[3:0] : read_x_i[3:0];
  wire [3:0] across = read_column_i ? read_x_i[3:0] : read_y_i[3:0];

  wire [127:0] banks;

  genvar b;
  generate
    for (b = 0; b < 16; b = b + 1) begin : g_bank
      localparam [3:0] Bank = b;

      // Where in its tile this bank's sample of the row, or of the line, lies.
      wire [3:0] write_place = Bank - write_y_i[3:0];
      wire [3:0] read_place  = Bank - across;

      wire [TileWidth-1:0] read_tile = read_place < along ? second_tile : first_tile;
      wire [3:0]           read_row  = read_column_i ? read_place : across;

      ram_1r1w #(
          .Width(8),
          .Depth(Tiles * Tiles * 32)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (write_i && write_place[3:2] == write_x_i[3:2]),
          .write_addr_i({write_tile, write_page_i, write_y_i[3:0]}),
          .write_data_i(write_data_i[8*write_place[1:0]+:8]),
          .read_i      (read_i),
          .read_addr_i ({read_tile, read_page_i, read_row}),
          .read_data_o (banks[8*b+:8])
      );
    end
  endgenerate

  // Rotates the banks, so that the line's first sample comes lowest.
  reg [3:0] first_bank_q;
  always @(posedge clk_i) first_bank_q <= along + across;

  wire [127:0] by_8 = first_bank_q[3] ? {banks[63:0], banks[127:64]} : banks;
  wire [127:0] by_4 = first_bank_q[2] ? {by_8[31:0], by_8[127:32]} : by_8;
  wire [127:0] by_2 = first_bank_q[1] ? {by_4[15:0], by_4[127:16]} : by_4;
  assign line_o = first_bank_q[0] ? {by_2[7:0], by_2[127:8]} : by_2;

endmodule

`default_nettype wire
