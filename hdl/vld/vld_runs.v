// SPDX-License-Identifier: MIT
//
// Two runs in one step, unless one of them is long or the block has only one left.

`default_nettype none

module vld_runs (
    input  wire [5:0] window_i,     // the next bits, the first highest
    input  wire [4:0] zeros_i,      // before the first one of the next bits
    input  wire [3:0] zeros_left_i,
    input  wire       last_i,       // of the block's runs
    output wire       invalid_o,
    output wire       out_of_range_o,
    output wire [3:0] length_o,     // of both
    output wire [7:0] runs_o,       // {there is a second, the second, the first}
    output wire [3:0] zeros_left_o  // after them
);

  wire [3:0] first;
  wire [3:0] second;
  wire [3:0] first_length;
  wire [3:0] second_length;
  wire       first_long;
  wire       second_long;
  wire       unused_invalid;

  wire [3:0] between = zeros_left_i - first;  // zerosLeft after the first
  wire       both    = !first_long && !second_long && !last_i && between != 4'd0;

  vld_run_table u_first (
      .window_i    (window_i[5:3]),
      .zeros_i     (zeros_i),
      .zeros_left_i(zeros_left_i),
      .long_o      (first_long),
      .invalid_o   (invalid_o),
      .value_o     (first),
      .length_o    (first_length)
  );

  // The bits behind a first code of one, three or two bits.
  wire [2:0] behind = !first_length[1] ? window_i[4:2] :
                      first_length[0]  ? window_i[2:0] : window_i[3:1];

  vld_run_table u_second (
      .window_i    (behind),
      .zeros_i     (5'd0),
      .zeros_left_i(between),
      .long_o      (second_long),
      .invalid_o   (unused_invalid),
      .value_o     (second),
      .length_o    (second_length)
  );

  assign out_of_range_o = first > zeros_left_i;  // only a long run can be
  assign length_o       = both ? first_length + second_length : first_length;
  assign runs_o         = {both, second[2:0], first};
  assign zeros_left_o   = both ? between - second : between;

endmodule

`default_nettype wire
