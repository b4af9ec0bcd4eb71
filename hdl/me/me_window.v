// SPDX-License-Identifier: MIT
//
// The reference SRAM: a ring of columns, each 16 samples wide. It gives Lines rows of
// Samples from anywhere in them, and repeats the picture's edge for what lies outside.
// Words of eight samples go round four banks, and rows round Lines sets of those.

`default_nettype none

module me_window #(
    parameter integer Places  = 8,   // columns: 8 or 16
    parameter integer Above   = 24,  // rows above the macroblock's
    parameter integer Rows    = 64,  // at most 128
    parameter integer Lines   = 2,   // rows in a read: 1, 2 or 4
    parameter integer Samples = 17   // of a line; at most 17
) (
    input  wire                       clk_i,
    input  wire [10:3]                last_x_i,      // the picture's last sample
    input  wire [10:0]                last_y_i,      // the picture's last row of samples

    input  wire                       write_i,
    input  wire [$clog2(Places):0]    write_word_i,  // {place, left or right}
    input  wire [7:0]                 write_row_i,   // signed, from the macroblock's top
    input  wire [63:0]                write_data_i,

    input  wire                       read_i,
    input  wire [$clog2(Places)-1:0]  row_start_i,   // the place of the picture's first column
    input  wire [6:0]                 row_i,         // of macroblocks
    input  wire [12:0]                x_i,           // signed, in the picture
    input  wire [7:0]                 y_i,           // signed, from the macroblock's top
    output reg  [8*Samples*Lines-1:0] lines_o        // two clocks later, the first lowest
);

  localparam integer WordBits = $clog2(Places) + 1;
  localparam integer LineBits = $clog2(Lines);
  localparam integer RowBits  = $clog2(Rows);
  localparam integer Depth    = (Rows + Lines - 1) / Lines * Places / 2;
  localparam [1:0]   LineMask = Lines[1:0] - 2'd1;  // a row's set

  wire [7:0] write_row = write_row_i + Above[7:0];  // from the column's top

  // Where each of three words, and each line, is found once it is brought inside the picture.
  wire [WordBits-1:0] word[0:2];
  wire [7:0]          row[0:Lines-1];
  wire [63:0]         bank[0:4*Lines-1];
  reg  [2:0]          offset_q;  // of the first sample in its word

  always @(posedge clk_i) offset_q <= x_i[2:0];

  genvar k, l;
  generate
    // A line lies in three words. One outside the picture gives way to the word at the edge.
    for (k = 0; k < 3; k = k + 1) begin : g_word
      wire [9:0] wanted = x_i[12:3] + k[9:0];
      wire       left   = wanted[9];
      wire       right  = !left && wanted[8:0] > {1'b0, last_x_i};
      reg [1:0] bank_q;
      reg       left_q;
      reg       right_q;

      assign word[k] = {row_start_i, 1'b0} +
          (left ? {WordBits{1'b0}} : right ? last_x_i[3+:WordBits] : wanted[WordBits-1:0]);

      always @(posedge clk_i) begin
        bank_q  <= word[k][1:0];
        left_q  <= left;
        right_q <= right;
      end
    end

    // Likewise the rows. A clock later each line is put together from its banks.
    for (l = 0; l < Lines; l = l + 1) begin : g_line
      wire [11:0] wanted = {1'b0, row_i, 4'd0} + {{4{y_i[7]}}, y_i} + l[11:0];
      wire        above  = wanted[11];
      wire        below  = wanted[10:0] > last_y_i;
      wire [7:0]  inner  = above ? 8'd0 : below ? last_y_i[7:0] : wanted[7:0];

      reg  [1:0]   set_q;
      wire [191:0] words;

      assign row[l] = inner - {row_i[3:0], 4'd0} + Above[7:0];

      for (k = 0; k < 3; k = k + 1) begin : g_pick
        wire [63:0] found = bank[4*set_q+{30'd0, g_word[k].bank_q}];
        assign words[64*k+:64] =
            g_word[k].left_q ? {8{found[7:0]}} : g_word[k].right_q ? {8{found[63:56]}} : found;
      end

      always @(posedge clk_i) begin
        set_q                           <= row[l][1:0] & LineMask;
        lines_o[8*Samples*l+:8*Samples] <= words[8*offset_q+:8*Samples];
      end
    end

    for (l = 0; l < Lines; l = l + 1) begin : g_set
      // The lines lie in a run, so those that share a set are the same row.
      wire [1:0] line     = (l[1:0] - row[0][1:0]) & LineMask;
      wire [7:0] read_row = row[0] + {6'd0, line};

      for (k = 0; k < 4; k = k + 1) begin : g_bank
        wire wanted = word[0][1:0] == k[1:0] || word[1][1:0] == k[1:0] || word[2][1:0] == k[1:0];

        // A bank before the first word's holds a word of the next four.
        wire                wraps = {1'b0, word[0][1:0]} > k[2:0];
        wire [WordBits-3:0] four  = word[0][WordBits-1:2] + {{(WordBits - 3) {1'b0}}, wraps};

        wire is_written = (write_row[1:0] & LineMask) == l[1:0] && write_word_i[1:0] == k[1:0];

        ram_1r1w #(
            .Width(64),
            .Depth(Depth)
        ) u_ram (
            .clk_i       (clk_i),
            .write_i     (write_i && write_row < Rows[7:0] && is_written),
            .write_addr_i({write_row[RowBits-1:LineBits], write_word_i[WordBits-1:2]}),
            .write_data_i(write_data_i),
            .read_i      (read_i && wanted && read_row < Rows[7:0]),
            .read_addr_i ({read_row[RowBits-1:LineBits], four}),
            .read_data_o (bank[4*l+k])
        );
      end
    end
  endgenerate

endmodule

`default_nettype wire
