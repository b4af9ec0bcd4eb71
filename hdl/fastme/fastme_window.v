// SPDX-License-Identifier: MIT
//
// The shared multibank memory (Lee, Park and Park 2009, figure 5). Each pair of rows is a slice,
// of two banks side by side, and each bank has a word of every column of the ring, for both lists.
// The coarse stage reads a row of 16 samples from all slices at once. The fine stage reads one
// word, in the clocks that are left.

`default_nettype none

module fastme_window #(
    parameter integer Places = 8,  // columns of the ring
    parameter integer Slices = 16  // pairs of rows
) (
    input  wire                    clk_i,

    input  wire                    write_i,
    input  wire [$clog2(Places):0] write_column_i,   // {place, list}
    input  wire                    write_right_i,    // the right eight samples of the sixteen
    input  wire [5:0]              write_row_i,      // from the window's top
    input  wire [63:0]             write_data_i,

    input  wire                    coarse_i,
    input  wire [$clog2(Places):0] coarse_column_i,  // {place, list}
    input  wire                    coarse_odd_row_i,
    output wire [128*Slices-129:0] slices_o,         // a clock later; all but the last

    input  wire                    fine_i,           // never with coarse_i
    input  wire [$clog2(Places):0] fine_column_i,    // {place, list}
    input  wire                    fine_right_i,
    input  wire [5:0]              fine_row_i,
    output reg  [63:0]             word_o            // two clocks later
);

  localparam integer BankBits = $clog2(2 * Slices);

  wire [$clog2(Places)+1:0] address =
      coarse_i ? {coarse_column_i, coarse_odd_row_i} : {fine_column_i, fine_row_i[0]};

  // A bank is {slice, right}.
  wire [5:0] write_bank = {write_row_i[5:1], write_right_i};
  wire [5:0] fine_bank  = {fine_row_i[5:1], fine_right_i};

  wire [63:0]         bank[0:2*Slices-1];
  reg  [BankBits-1:0] fine_bank_q;

  genvar n;
  generate
    for (n = 0; n < 2 * Slices; n = n + 1) begin : g_bank
      ram_1r1w #(
          .Width(64),
          .Depth(4 * Places)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (write_i && write_bank == n[5:0]),
          .write_addr_i({write_column_i, write_row_i[0]}),
          .write_data_i(write_data_i),
          .read_i      (coarse_i || (fine_i && fine_bank == n[5:0])),
          .read_addr_i (address),
          .read_data_o (bank[n])
      );

      // No candidate reaches the last slice.
      if (n < 2 * Slices - 2) begin : g_searched
        assign slices_o[64*n+:64] = bank[n];
      end
    end
  endgenerate

  always @(posedge clk_i) begin
    fine_bank_q <= fine_bank[BankBits-1:0];
    word_o      <= bank[fine_bank_q];
  end

endmodule

`default_nettype wire
