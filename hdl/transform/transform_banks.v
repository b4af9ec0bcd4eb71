// SPDX-License-Identifier: MIT
//
// Tiles of 4x4 values that are written by lines and read across them. Each line is turned by
// its number, so that the four values of any row or column lie in four different RAMs.

`default_nettype none

module transform_banks #(
    parameter integer Width    = 16,  // of a value
    parameter integer TileBits = 4
) (
    input  wire                clk_i,

    input  wire                write_i,
    input  wire [TileBits-1:0] write_tile_i,  // the block's first
    input  wire                write_8x8_i,
    input  wire [3:0]          write_line_i,
    input  wire [4*Width-1:0]  values_i,

    input  wire                read_i,
    input  wire [TileBits-1:0] read_tile_i,
    input  wire                read_8x8_i,
    input  wire [3:0]          read_line_i,
    output wire [4*Width-1:0]  values_o       // a clock later, then held
);

  wire [1:0] write_quadrant = write_8x8_i ? {write_line_i[3], write_line_i[0]} : 2'd0;
  wire [1:0] read_quadrant  = read_8x8_i ? {read_line_i[0], read_line_i[3]} : 2'd0;
  wire [1:0] write_line     = write_8x8_i ? write_line_i[2:1] : write_line_i[1:0];
  wire [1:0] read_line      = read_8x8_i ? read_line_i[2:1] : read_line_i[1:0];

  wire [TileBits-1:0] write_tile = write_tile_i + {{(TileBits - 2) {1'b0}}, write_quadrant};
  wire [TileBits-1:0] read_tile  = read_tile_i + {{(TileBits - 2) {1'b0}}, read_quadrant};

  reg  [1:0]       read_line_q;
  wire [Width-1:0] written[0:3];
  wire [Width-1:0] stored[0:3];

  always @(posedge clk_i) if (read_i) read_line_q <= read_line;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_bank
      wire [1:0] place      = n[1:0] - write_line;
      wire [1:0] its_line   = n[1:0] - read_line;
      wire [1:0] value_bank = n[1:0] + read_line_q;

      assign written[n]               = values_i[Width*n+:Width];
      assign values_o[Width*n+:Width] = stored[value_bank];

      ram_1r1w #(
          .Width(Width),
          .Depth(4 << TileBits)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (write_i),
          .write_addr_i({write_tile, write_line}),
          .write_data_i(written[place]),
          .read_i      (read_i),
          .read_addr_i ({read_tile, its_line}),
          .read_data_o (stored[n])
      );
    end
  endgenerate

endmodule

`default_nettype wire
