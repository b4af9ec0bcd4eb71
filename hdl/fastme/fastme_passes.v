// SPDX-License-Identifier: MIT
//
// Reads the filtered blocks of a macroblock three times: for the half step, for the quarter step
// and for the prediction. A block comes back from fastme_choice with the steps it has so far.
// A strip of h rows takes h + 1 clocks, as a row lies in two entries.

`default_nettype none

module fastme_passes (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        two_lists_i,   // a B picture
    input  wire [3:0]  stored_i,      // blocks in fastme_filter
    input  wire [2:0]  finished_i,    // macroblocks whose prediction has left

    input  wire        valid_i,       // from fastme_partition
    input  wire [1:0]  partition_i,   // the macroblock's
    input  wire [12:0] difference_i,  // of the vector from its predictor
    input  wire        back_i,        // from fastme_choice
    input  wire [20:0] back_block_i,  // laid out as block_o

    output reg         read_o,        // of fastme_filter
    output reg  [7:0]  address_o,
    output reg  [7:0]  oldest_o,      // the first entry that is still needed
    output wire        row_o,         // this read completes a row of four samples
    output reg  [2:0]  macroblock_o,  // its place in the ring of current macroblocks
    output wire [5:0]  place_o,       // {y, x / 4} of the row
    output wire        first_cell_o,  // the row lies in the block's first 4x4
    output wire        block_ends_o,
    output wire        last_block_o,  // of the pass
    output reg  [1:0]  pass_o,
    output reg         list_o,
    output reg  [20:0] block_o        // {quarter step, half step, difference}
);

`include "fastme_codes.vh"

  localparam integer HalfY = BlockSteps + HalfStep + StepY;

  // The entries of a strip in fastme_filter.
  localparam [7:0] ShortStrip = 8 + 2;
  localparam [7:0] TallStrip  = 16 + 2;

  localparam [2:0] Predictions = 2;  // macroblocks that fastme_prediction holds

  reg [1:0] partition_q;
  reg [1:0] quadrant_q;
  reg [1:0] strip_q;          // of the block
  reg [4:0] row_q;            // of the strip; -1 for its first entry
  reg [3:0] begun_q;          // blocks since reset, modulo 16
  reg [7:0] first_strip_q;    // the macroblock's first entry
  reg [7:0] strip_address_q;  // the strip's
  reg       output_fits_q;

  // Blocks that await their first pass.
  wire                      fresh;
  wire [1:0]                fresh_partition;
  wire [DifferenceBits-1:0] difference;
  wire [2:0]                unused_padding;
  wire                      unused_fresh_room;

  // Blocks that await a later one.
  wire                 none_back;
  wire [BlockBits-1:0] back_block;
  wire                 unused_back_room;

  wire first_pass    = pass_o == PassHalf;
  wire next_is_ready = first_pass ? fresh && stored_i != begun_q : !none_back && output_fits_q;
  wire launch        = !read_o && next_is_ready;

  // The ring of current macroblocks keeps this from filling.
  ram_fifo #(
      .Width(3 + 2 + DifferenceBits),
      .Depth(64)
  ) u_fresh (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid_i),
      .data_i ({3'd0, partition_i, difference_i}),
      .ready_o(unused_fresh_room),
      .valid_o(fresh),
      .data_o ({unused_padding, fresh_partition, difference}),
      .ready_i(launch && first_pass)
  );

  // It holds one macroblock: at most four blocks, for two lists.
  fifo #(
      .Width(BlockBits),
      .Depth(8)
  ) u_back (
      .clk_i  (clk_i),
      .clear_i(!rst_ni),
      .push_i (back_i),
      .data_i (back_block_i),
      .room_o (unused_back_room),
      .pop_i  (launch && !first_pass),
      .data_o (back_block),
      .empty_o(none_back)
  );

  wire [BlockBits-1:0] next_block = first_pass ? {NoStep, NoStep, difference} : back_block;

  // Only a half step upwards needs a strip's first entry, and only the others its last.
  wire skips_first = next_block[HalfY+:2] != StepUp;

  wire       short      = partition_q[Short];
  wire       narrow     = partition_q[Narrow];
  wire       strip_ends = row_q == {1'b0, !short, 3'd7};  // row 7 or 15
  wire       last_strip = strip_q == {!narrow, 1'b1};     // strip 1 or 3
  wire       last_list  = list_o == two_lists_i;
  wire [7:0] next_strip = strip_address_q + (short ? ShortStrip : TallStrip);
  wire [2:0] waiting    = macroblock_o - finished_i;

  assign row_o        = read_o && !row_q[4];
  assign place_o      = {row_q[3:0] | {quadrant_q[1], 3'd0}, strip_q | {quadrant_q[0], 1'b0}};
  assign first_cell_o = strip_q == 2'd0 && row_q[3:2] == 2'd0;
  assign block_ends_o = strip_ends && last_strip;
  assign last_block_o = last_list && quadrant_q == {short, narrow};

  // Down the strips of a block.
  always @(posedge clk_i) begin
    output_fits_q <= waiting < Predictions;
    row_q         <= read_o && !strip_ends ? row_q + 5'd1 : -5'd1;
    strip_q       <= read_o ? strip_q + {1'b0, strip_ends} : 2'd0;
    if (!read_o) address_o <= strip_address_q + {7'd0, skips_first};
    else address_o <= address_o + (strip_ends ? 8'd2 : 8'd1);
    if (launch) block_o <= next_block;
    if (launch && first_pass) partition_q <= fresh_partition;
  end

  // From list to list, block to block, and pass to pass.
  always @(posedge clk_i) begin
    if (!rst_ni) begin
      read_o          <= 1'b0;
      pass_o          <= PassHalf;
      list_o          <= 1'b0;
      quadrant_q      <= 2'd0;
      macroblock_o    <= 3'd0;
      begun_q         <= 4'd0;
      first_strip_q   <= 8'd0;
      strip_address_q <= 8'd0;
      oldest_o        <= 8'd0;
    end else if (launch) begin
      read_o  <= 1'b1;
      begun_q <= begun_q + {3'd0, first_pass};
    end else if (read_o && strip_ends) begin
      strip_address_q <= next_strip;
      if (pass_o == PassPredict) oldest_o <= next_strip;
      if (block_ends_o) begin
        read_o <= 1'b0;
        list_o <= !last_list;
        if (last_list) quadrant_q <= last_block_o ? 2'd0 : narrow ? quadrant_q + 2'd1 : 2'd2;
        if (last_block_o && pass_o == PassPredict) begin
          pass_o        <= PassHalf;
          first_strip_q <= next_strip;
          macroblock_o  <= macroblock_o + 3'd1;
        end else if (last_block_o) begin
          pass_o          <= pass_o + 2'd1;
          strip_address_q <= first_strip_q;
        end
      end
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (valid_i && !unused_fresh_room) $error("the queue of fresh blocks overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
