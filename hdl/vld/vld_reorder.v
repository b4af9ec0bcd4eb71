// SPDX-License-Identifier: MIT
//
// The reorder unit (Yu and Lee 2008, figure 6). Levels and runs wait in FIFOs until their
// block is whole; then one level a clock goes to its raster position, while the CAVLD reads on.

`default_nettype none

module vld_reorder (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        clear_i,   // while idle: drops the levels and runs of half a block
    output wire [2:0]  room_o,    // these five: see vld_cavld
    input  wire [2:0]  push_i,
    input  wire [20:0] block_i,
    input  wire [12:0] level_i,
    input  wire [7:0]  runs_i,
    output wire        idle_o,    // every whole block has left
    output wire [63:0] record_o,  // a row of coefficients
    output wire        valid_o,
    input  wire        ready_i
);

`include "vld_codes.vh"

  wire [2:0]  kind;
  wire [2:0]  signs;
  wire [3:0]  number;
  wire [3:0]  total_zeros;
  wire [7:0]  runs;
  wire [4:0]  total;
  wire [1:0]  ones;
  wire [12:0] level;
  wire        no_block;
  wire        unused_no_level;
  wire        unused_no_run;
  wire        page_free;
  wire        pages_empty;

  reg [3:0] placed_q;  // levels of the block so far
  reg [3:0] zeros_q;   // zerosLeft
  reg       second_q;  // of a pair of runs

  wire       place    = !no_block && page_free;
  wire [3:0] later    = total[3:0] - 4'd1 - placed_q;  // levels after this one
  wire       last     = {1'b0, placed_q} + 5'd1 == total;
  wire       is_one   = placed_q < {2'd0, ones};
  wire [3:0] zeros    = placed_q == 4'd0 ? total_zeros : zeros_q;
  wire       has_run  = zeros != 4'd0 && !last;
  wire [3:0] run      = second_q ? {1'b0, runs[SecondRun+:3]} : runs[FirstRun+:4];
  wire       one_more = runs[HasSecondRun] && !second_q;
  wire       negative = signs[ones-2'd1-placed_q[1:0]];
  wire [3:0] in_scan  = later + zeros + {3'd0, kind == LumaAc || kind == ChromaAc};

  fifo #(
      .Width(21),
      .Depth(4)
  ) u_blocks (
      .clk_i  (clk_i),
      .clear_i(!rst_ni),
      .push_i (push_i[BlockFifo]),
      .data_i (block_i),
      .room_o (room_o[BlockFifo]),
      .pop_i  (place && last),
      .data_o ({kind, number, total, ones, signs, total_zeros}),
      .empty_o(no_block)
  );

  fifo #(
      .Width(13),
      .Depth(16)
  ) u_levels (
      .clk_i  (clk_i),
      .clear_i(!rst_ni || clear_i),
      .push_i (push_i[LevelFifo]),
      .data_i (level_i),
      .room_o (room_o[LevelFifo]),
      .pop_i  (place && !is_one),
      .data_o (level),
      .empty_o(unused_no_level)
  );

  fifo #(
      .Width(8),
      .Depth(8)
  ) u_runs (
      .clk_i  (clk_i),
      .clear_i(!rst_ni || clear_i),
      .push_i (push_i[RunFifo]),
      .data_i (runs_i),
      .room_o (room_o[RunFifo]),
      .pop_i  (place && has_run && !one_more),
      .data_o (runs),
      .empty_o(unused_no_run)
  );

  always @(posedge clk_i) begin
    if (!rst_ni || (place && last)) placed_q <= 4'd0;
    else if (place) placed_q <= placed_q + 4'd1;
    if (!rst_ni) second_q <= 1'b0;
    else if (place) second_q <= has_run && one_more;
    if (place) zeros_q <= has_run ? zeros - run : 4'd0;
  end

  // Table 8-13: a hex digit for each coefficient, the first on the right.
  localparam [63:0] ZigZag = 64'hfeb7_adc9_6325_8410;

  vld_double_buffer u_buffer (
      .clk_i     (clk_i),
      .rst_ni    (rst_ni),
      .free_o    (page_free),
      .write_i   (place),
      .last_i    (last),
      .label_i   ({kind, number}),
      .position_i(kind == ChromaDc ? in_scan : ZigZag[4*in_scan+:4]),
      .level_i   (is_one ? {{12{negative}}, 1'b1} : level),
      .empty_o   (pages_empty),
      .record_o  (record_o),
      .valid_o   (valid_o),
      .ready_i   (ready_i)
  );

  assign idle_o = no_block && pages_empty && !push_i[BlockFifo];

endmodule

`default_nettype wire
