// SPDX-License-Identifier: MIT
//
// The CAVLD and the reorder unit behind it: from bits to rows of coefficients.

`default_nettype none

module vld_block_decoder (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        clear_i,     // after an error; hold it until idle_o
    input  wire [5:0]  window_i,    // from here to element_o: see vld_cavld
    input  wire [4:0]  zeros_i,     // before the first one of the next bits
    input  wire [2:0]  after_i,     // the bits behind that one
    input  wire [27:0] kept_i,
    input  wire        cut_i,       // bits past the unit's end were taken
    output wire        at_token_o,
    input  wire [2:0]  kind_i,      // of the block
    input  wire [3:0]  number_i,    // of the block in its macroblock
    input  wire [1:0]  nc_class_i,  // the table of coeff_token
    output wire [4:0]  total_o,
    output wire        can_step_o,
    input  wire        step_i,      // take bits
    output wire [4:0]  length_o,
    output wire [3:0]  cause_o,
    output wire [6:0]  element_o,
    output wire        idle_o,      // every whole block has left
    output wire [63:0] record_o,    // a row of coefficients
    output wire        valid_o,
    input  wire        ready_i
);

  wire [2:0]  room;
  wire [2:0]  push;
  wire [20:0] block;
  wire [12:0] level;
  wire [7:0]  runs;

  vld_cavld u_cavld (
      .clk_i     (clk_i),
      .clear_i   (!rst_ni || clear_i),
      .window_i  (window_i),
      .zeros_i   (zeros_i),
      .after_i   (after_i),
      .kept_i    (kept_i),
      .cut_i     (cut_i),
      .at_token_o(at_token_o),
      .kind_i    (kind_i),
      .number_i  (number_i),
      .nc_class_i(nc_class_i),
      .total_o   (total_o),
      .can_step_o(can_step_o),
      .step_i    (step_i),
      .length_o  (length_o),
      .cause_o   (cause_o),
      .element_o (element_o),
      .room_i    (room),
      .push_o    (push),
      .block_o   (block),
      .level_o   (level),
      .runs_o    (runs)
  );

  vld_reorder u_reorder (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .clear_i (clear_i && idle_o),
      .room_o  (room),
      .push_i  (push),
      .block_i (block),
      .level_i (level),
      .runs_i  (runs),
      .idle_o  (idle_o),
      .record_o(record_o),
      .valid_o (valid_o),
      .ready_i (ready_i)
  );

endmodule

`default_nettype wire
