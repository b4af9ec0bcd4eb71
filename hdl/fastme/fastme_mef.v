// SPDX-License-Identifier: MIT
//
// The fine stage, MEF (Lee, Park and Park 2009, section III.1): half then quarter sample by SATD,
// on samples that are filtered as they arrive, and the luma prediction of each list.

`default_nettype none

module fastme_mef (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        two_lists_i,    // a B picture
    input  wire [7:0]  lambda_i,       // the cost of a bit
    input  wire [2:0]  finished_i,     // macroblocks whose prediction has left

    input  wire        write_i,        // of a current macroblock
    input  wire [2:0]  write_place_i,  // in the ring of eight macroblocks
    input  wire        write_right_i,  // the right eight samples of the sixteen
    input  wire [3:0]  write_row_i,
    input  wire [63:0] write_data_i,

    input  wire        block_i,        // from fastme_partition
    input  wire [1:0]  partition_i,    // the macroblock's
    input  wire [12:0] difference_i,   // of the vector from its predictor

    output wire        room_o,         // from fastme_gather
    input  wire        strip_i,
    input  wire [4:0]  strip_row_i,
    input  wire        strip_last_i,
    input  wire [79:0] strip_samples_i,

    output wire        refined_o,      // a block of one list
    output wire [7:0]  steps_o,        // {quarter, half}
    output wire [16:0] satd_o,         // at the refined vector
    output wire [13:0] vector_cost_o,
    output wire        both_o,         // a block of both lists
    output wire [16:0] both_satd_o,

    output wire        predicted_o,    // as fastme_units has them
    output wire        list_o,
    output wire [5:0]  place_o,
    output wire        last_o,
    output wire [31:0] samples_o
);

`include "fastme_codes.vh"

  // The ring of filtered samples.
  wire [3:0]   stored;
  wire [7:0]   oldest;
  wire [7:0]   address;
  wire         read;
  wire [175:0] entry;

  // What that read is part of; see fastme_passes.
  wire                 row;
  wire                 first_cell;
  wire                 block_ends;
  wire                 last_block;
  wire                 list;
  wire [2:0]           macroblock;
  wire [5:0]           place;
  wire [1:0]           pass;
  wire [BlockBits-1:0] block;

  // A block whose step has been picked.
  wire [9*CostBits-1:0] satds;
  wire                  chosen;
  wire                  quarter;
  wire [BlockBits-1:0]  chosen_block;

  fastme_filter u_filter (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .room_o   (room_o),
      .valid_i  (strip_i),
      .row_i    (strip_row_i),
      .last_i   (strip_last_i),
      .samples_i(strip_samples_i),
      .blocks_o (stored),
      .oldest_i (oldest),
      .read_i   (read),
      .address_i(address),
      .entry_o  (entry)
  );

  fastme_passes u_passes (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .two_lists_i (two_lists_i),
      .stored_i    (stored),
      .finished_i  (finished_i),
      .valid_i     (block_i),
      .partition_i (partition_i),
      .difference_i(difference_i),
      .back_i      (chosen),
      .back_block_i(chosen_block),
      .read_o      (read),
      .address_o   (address),
      .oldest_o    (oldest),
      .row_o       (row),
      .macroblock_o(macroblock),
      .place_o     (place),
      .first_cell_o(first_cell),
      .block_ends_o(block_ends),
      .last_block_o(last_block),
      .pass_o      (pass),
      .list_o      (list),
      .block_o     (block)
  );

  fastme_units u_units (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .write_i      (write_i),
      .write_place_i(write_place_i),
      .write_right_i(write_right_i),
      .write_row_i  (write_row_i),
      .write_data_i (write_data_i),
      .row_i        (row),
      .macroblock_i (macroblock),
      .place_i      (place),
      .first_cell_i (first_cell),
      .last_i       (block_ends && last_block),
      .pass_i       (pass),
      .list_i       (list),
      .steps_i      (block[BlockSteps+:8]),
      .entry_i      (entry),
      .satds_o      (satds),
      .predicted_o  (predicted_o),
      .list_o       (list_o),
      .place_o      (place_o),
      .last_o       (last_o),
      .samples_o    (samples_o)
  );

  fastme_choice u_choice (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .lambda_i     (lambda_i),
      .ends_i       (read && block_ends && pass != PassPredict),
      .quarter_i    (pass == PassQuarter),
      .block_i      (block[BlockSteps+QuarterStep-1:0]),
      .satds_i      (satds),
      .valid_o      (chosen),
      .quarter_o    (quarter),
      .block_o      (chosen_block),
      .satd_o       (satd_o),
      .vector_cost_o(vector_cost_o)
  );

  assign refined_o = chosen && quarter;
  assign steps_o   = chosen_block[BlockSteps+:8];

  // While list 1 is predicted, the centre's unit scores the mean of both lists.
  wire both_ends = read && block_ends && pass == PassPredict && list;

  reg [11:0] both_q;  // a one runs through it, until that SATD is there

  always @(posedge clk_i) both_q <= rst_ni ? {both_q[10:0], both_ends} : 12'd0;

  assign both_o      = both_q[11];
  assign both_satd_o = satds[0+:CostBits];

endmodule

`default_nettype wire
