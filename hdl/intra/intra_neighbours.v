// SPDX-License-Identifier: MIT
//
// The samples that blocks predict from, and a block's edge out of them.
//
// A word is four samples. Each column of cells has the word above its next cell, each row the word
// left of it, and each diagonal its corner, so a cell that comes back overwrites just what it
// has used. The bottom row of each macroblock goes into a RAM, for the one below.

`default_nettype none

module intra_neighbours (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         begin_i,        // a macroblock; none of the last one's cells is due
    input  wire [6:0]   column_i,
    output wire         loading_o,      // no cell and no block meanwhile

    input  wire         store_i,        // a reconstructed cell
    input  wire [4:0]   cell_number_i,
    input  wire [127:0] cell_i,

    input  wire [1:0]   size_i,         // a block
    input  wire [4:0]   number_i,
    input  wire         has_right_i,
    output reg  [127:0] left_o,         // from the top down; past its end the last sample repeats
    output reg  [7:0]   corner_o,
    output reg  [127:0] top_o           // likewise from the left
);

`include "intra_codes.vh"

  localparam integer Columns = 120;

  // Words 0 to 3 are luma's, 4 and 5 are Cb's, and 6 and 7 are Cr's.
  localparam [3:0] FirstRightWord = 8;  // luma's above and to the right, and the one behind it
  localparam [3:0] Words          = 10;

  reg [31:0] top_q[0:Words-1];
  reg [31:0] left_q[0:7];
  reg [7:0]  corner_q[1:7];         // by 4 + x - y
  reg [7:0]  chroma_corner_q[0:1];
  reg [7:0]  next_corner_q[0:2];    // of the macroblock to the right, by plane
  reg [6:0]  column_q;
  reg [3:0]  reading_q;             // the word
  reg [3:0]  loaded_word_q;         // the one that has been read

  wire [31:0] loaded;
  wire        reads = reading_q != Words;
  wire        loads = loaded_word_q != Words;

  assign loading_o = reads || loads;

  wire       is_chroma = cell_number_i[4];
  wire [1:0] cell_x    = {cell_number_i[2], cell_number_i[0]};  // in chroma, {plane, x}
  wire [1:0] cell_y    = {cell_number_i[is_chroma ? 2 : 3], cell_number_i[1]};
  wire       is_bottom = is_chroma ? cell_y[0] : cell_y == 3;
  wire [2:0] diagonal  = {1'b1, cell_x} - {1'b0, cell_y};

  wire [31:0] bottom_row    = cell_i[127:96];
  wire [31:0] right_column  = {cell_i[127:120], cell_i[95:88], cell_i[63:56], cell_i[31:24]};
  wire [71:0] unused_inside = {cell_i[87:64], cell_i[55:32], cell_i[23:0]};

  // The last column has no neighbour to its right, and reads its own words again.
  wire       reads_right = reading_q >= FirstRightWord && column_q != Columns[6:0] - 7'd1;
  wire [6:0] read_column = column_q + {6'd0, reads_right};

  ram_1r1w #(
      .Width(32),
      .Depth(8 * Columns)
  ) u_line (
      .clk_i       (clk_i),
      .write_i     (store_i && is_bottom),
      .write_addr_i({column_q, is_chroma, cell_x}),
      .write_data_i(bottom_row),
      .read_i      (reads),
      .read_addr_i ({read_column, reading_q[2:0]}),
      .read_data_o (loaded)
  );

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      reading_q     <= Words;
      loaded_word_q <= Words;
    end else begin
      if (begin_i) reading_q <= 4'd0;
      else if (reads) reading_q <= reading_q + 4'd1;
      loaded_word_q <= reading_q;
    end

    if (begin_i) begin
      column_q           <= column_i;
      corner_q[1]        <= left_q[2][31:24];
      corner_q[2]        <= left_q[1][31:24];
      corner_q[3]        <= left_q[0][31:24];
      corner_q[4]        <= next_corner_q[0];
      chroma_corner_q[0] <= next_corner_q[1];
      chroma_corner_q[1] <= next_corner_q[2];
    end

    if (loads) top_q[loaded_word_q] <= loaded;
    case (loaded_word_q)
      4'd0:    corner_q[5] <= loaded[31:24];
      4'd1:    corner_q[6] <= loaded[31:24];
      4'd2:    corner_q[7] <= loaded[31:24];
      4'd3:    next_corner_q[0] <= loaded[31:24];
      4'd5:    next_corner_q[1] <= loaded[31:24];
      4'd7:    next_corner_q[2] <= loaded[31:24];
      default: ;
    endcase

    if (store_i) begin
      left_q[{is_chroma, cell_y}] <= right_column;
      if (!is_chroma) begin
        top_q[{2'd0, cell_x}] <= bottom_row;
        corner_q[diagonal]    <= bottom_row[31:24];
      end
    end
  end

  // The block's own edge.
  wire       plane = number_i[2];
  wire [1:0] x     = {number_i[2], number_i[0]};
  wire [1:0] y     = {number_i[3], number_i[1]};

  wire [3:0]  first_top  = {1'b0, number_i[4], x};
  wire [2:0]  first_left = number_i[4] ? {1'b1, plane, 1'b0} : {1'b0, y};
  wire [31:0] top_0      = top_q[first_top];
  wire [31:0] top_1      = top_q[first_top == 3 ? FirstRightWord : first_top+4'd1];
  wire [63:0] top_2      = x[1] ? {top_q[9], top_q[8]} : {top_q[3], top_q[2]};
  wire [31:0] left_0     = left_q[first_left];
  wire [31:0] left_1     = left_q[{first_left[2:1], 1'b1}];
  wire [63:0] left_2     = {left_q[3], left_q[2]};

  wire [7:0] luma_corner   = corner_q[{1'b1, x}-{1'b0, y}];
  wire [7:0] chroma_corner = chroma_corner_q[plane];

  always @* begin
    left_o   = {left_2, left_1, left_0};
    corner_o = size_i == SizeChroma ? chroma_corner : luma_corner;
    top_o    = {top_2, top_1, top_0};
    if (size_i == Size4x4) begin
      left_o[63:32] = {4{left_0[31:24]}};
      if (!has_right_i) top_o[63:32] = {4{top_0[31:24]}};
      top_o[71:64] = top_o[63:56];
    end
    if (size_i == Size8x8 && !has_right_i) top_o[127:64] = {8{top_1[31:24]}};
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (begin_i && column_i >= Columns[6:0]) $error("a picture is too wide");
      if (store_i && loading_o) $error("a cell comes while the line is read");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
