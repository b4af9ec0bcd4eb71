// SPDX-License-Identifier: MIT
//
// Takes the next block's lines into one page while the block in the other is coded, and notes
// where its levels are. Two copies of the pages give two levels a clock.

`default_nettype none

module entropy_levels (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [67:0] line_i,
    input  wire        last_i,

    output reg         valid_o,      // a whole block
    output reg  [63:0] nonzero_o,    // in raster order
    output reg  [63:0] above_one_o,  // in size
    output reg         page_o,
    input  wire        pop_i,

    input  wire        read_i,
    input  wire        read_page_i,
    input  wire [11:0] places_i,     // two, in raster order
    output wire [31:0] levels_o      // a clock later, then held
);

  // A page is written a clock late, since its last read may come in the clock of the pop.
  reg        writes_q;
  reg [67:0] line_q;
  reg        is_begun_q;
  reg [3:0]  lanes_q;

  assign ready_o = !valid_o || pop_i;

  wire       takes = valid_i && ready_o;
  wire [3:0] nonzero;
  wire [3:0] above_one;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_level
      wire [15:0] level = line_i[16*n+:16];

      assign nonzero[n]   = level != 0;
      assign above_one[n] = level[15:1] != 0 && !(&level);
    end

    for (n = 0; n < 2; n = n + 1) begin : g_copy
      wire [63:0] line;

      ram_1r1w #(
          .Width(64),
          .Depth(32)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (writes_q),
          .write_addr_i({page_o, line_q[67:64]}),
          .write_data_i(line_q[63:0]),
          .read_i      (read_i),
          .read_addr_i ({read_page_i, places_i[6*n+2+:4]}),
          .read_data_o (line)
      );

      assign levels_o[16*n+:16] = line[16*lanes_q[2*n+:2]+:16];
    end
  endgenerate

  wire [5:0] first = {line_i[67:64], 2'd0};

  always @(posedge clk_i) begin
    writes_q <= takes;
    line_q   <= line_i;
    if (read_i) lanes_q <= {places_i[7:6], places_i[1:0]};
    if (pop_i) begin
      valid_o <= 1'b0;
      page_o  <= !page_o;
    end
    if (takes) begin
      nonzero_o   <= (is_begun_q ? nonzero_o : 64'd0) | {60'd0, nonzero} << first;
      above_one_o <= (is_begun_q ? above_one_o : 64'd0) | {60'd0, above_one} << first;
      is_begun_q  <= !last_i;
      valid_o     <= last_i;
    end
    if (!rst_ni) begin
      valid_o    <= 1'b0;
      page_o     <= 1'b0;
      is_begun_q <= 1'b0;
    end
  end

endmodule

`default_nettype wire
