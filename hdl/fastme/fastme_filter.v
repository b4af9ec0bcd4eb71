// SPDX-License-Identifier: MIT
//
// Filters the strips as they come, and keeps only the result: a ring of entries, each a row of
// half samples and the row of whole ones below it, eleven wide. A strip of h rows takes h + 2
// entries, from the one whose whole row lies above the block.

`default_nettype none

module fastme_filter (
    input  wire         clk_i,
    input  wire         rst_ni,
    output reg          room_o,     // for the largest block
    input  wire         valid_i,    // a row of a strip
    input  wire [4:0]   row_i,      // from the top of the margin
    input  wire         last_i,     // of a block
    input  wire [79:0]  samples_i,  // four, and three more on either side

    output reg  [3:0]   blocks_o,   // stored since reset, modulo 16
    input  wire [7:0]   oldest_i,   // the entry that is still in use
    input  wire         read_i,
    input  wire [7:0]   address_i,
    output wire [175:0] entry_o     // a clock later
);

  // The ring less a block of 72 entries, and less those still on their way.
  localparam [7:0] MostUsed = 176;

  // The first entry is complete with this row of a strip.
  localparam [4:0] FirstEntryRow = 4;

  wire [263:0] unused_rows;  // of the grid: they were in earlier entries
  wire [175:0] entry;
  wire         write;
  wire         last;
  reg  [7:0]   written_q;

  luma_half_samples u_half (
      .clk_i (clk_i),
      .row_i (samples_i),
      .grid_o({entry, unused_rows})
  );

  delay_line #(
      .Width (1),
      .Clocks(2)
  ) u_place (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid_i && row_i >= FirstEntryRow),
      .data_i (last_i),
      .valid_o(write),
      .data_o (last)
  );

  ram_1r1w #(
      .Width(176),
      .Depth(256)
  ) u_ram (
      .clk_i       (clk_i),
      .write_i     (write),
      .write_addr_i(written_q),
      .write_data_i(entry),
      .read_i      (read_i),
      .read_addr_i (address_i),
      .read_data_o (entry_o)
  );

  wire [7:0] used = written_q - oldest_i;

  always @(posedge clk_i) begin
    room_o <= used < MostUsed;
    if (!rst_ni) begin
      written_q <= 8'd0;
      blocks_o  <= 4'd0;
    end else if (write) begin
      written_q <= written_q + 8'd1;
      blocks_o  <= blocks_o + {3'd0, last};
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (write && &used) $error("the ring of filtered samples overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
