// SPDX-License-Identifier: MIT
//
// The data path of the three passes. Eight units score the neighbours. A ninth, two clocks
// behind them, scores the prediction at the steps so far: the centre, and in the last pass the
// mean of both lists. The inputs are those of fastme_passes; a name ends in its clocks after them.

`default_nettype none

module fastme_units (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         write_i,        // of a current macroblock
    input  wire [2:0]   write_place_i,  // in the ring of eight macroblocks
    input  wire         write_right_i,  // the right eight samples of the sixteen
    input  wire [3:0]   write_row_i,
    input  wire [63:0]  write_data_i,

    input  wire         row_i,          // from here to steps_i: see fastme_passes
    input  wire [2:0]   macroblock_i,
    input  wire [5:0]   place_i,        // {y, x / 4}
    input  wire         first_cell_i,
    input  wire         last_i,         // of the pass
    input  wire [1:0]   pass_i,
    input  wire         list_i,
    input  wire [7:0]   steps_i,        // {quarter, half}
    input  wire [175:0] entry_i,        // a clock later

    output wire [152:0] satds_o,        // twelve clocks after a block's last row, the centre lowest

    output wire         predicted_o,    // a row of one list's prediction
    output wire         list_o,
    output wire [5:0]   place_o,        // {y, x / 4}
    output wire         last_o,         // of the macroblock
    output reg  [31:0]  samples_o
);

`include "fastme_codes.vh"

  localparam integer RowBits = 32;  // four samples

  // Clock 1: the RAMs answer.
  wire [63:0] current_1;
  reg  [3:0]  half_step_1;
  reg         quarter_1;
  reg         right_1;

  // Clock 2: the neighbours are made.
  reg [31:0] current_2;

  // Clock 3: they are scored, and the one at the quarter step is picked.
  wire [9*RowBits-1:0] nine_3;
  wire                 row_3;
  wire                 first_cell_3;
  wire                 last_3;
  wire                 predicting_3;
  wire                 list_3;
  wire [5:0]           place_3;
  wire [3:0]           step_3;
  reg  [31:0]          current_3;

  // Clock 4: it leaves as samples_o, and meets list 0's prediction.
  wire [31:0] list0_4;
  wire [31:0] both_4;
  reg  [31:0] current_4;
  reg  [1:0]  cell_4;  // {ends, first}

  // Clock 5: the centre is scored.
  reg [31:0] centre_5;
  reg [31:0] current_5;
  reg [1:0]  cell_5;

  ram_1r1w #(
      .Width(64),
      .Depth(256)
  ) u_current (
      .clk_i       (clk_i),
      .write_i     (write_i),
      .write_addr_i({write_place_i, write_row_i, write_right_i}),
      .write_data_i(write_data_i),
      .read_i      (row_i),
      .read_addr_i ({macroblock_i, place_i[5:1]}),
      .read_data_o (current_1)
  );

  fastme_neighbours u_neighbours (
      .clk_i      (clk_i),
      .entry_i    (entry_i),
      .half_step_i(half_step_1),
      .quarter_i  (quarter_1),
      .samples_o  (nine_3)
  );

  delay_line #(
      .Width (4 + 4 + 6),
      .Clocks(3)
  ) u_row (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(row_i),
      .data_i ({
        first_cell_i,
        last_i,
        pass_i == PassPredict,
        list_i,
        steps_i[QuarterStep+:4],
        place_i
      }),
      .valid_o(row_3),
      .data_o ({first_cell_3, last_3, predicting_3, list_3, step_3, place_3})
  );

  wire cell_ends_3 = row_3 && &place_3[3:2];  // y is 3 modulo 4

  // The step picks a row of three neighbours, then one of those.
  wire [95:0] three_3 = step_3[StepY+1] ? nine_3[6*RowBits+:3*RowBits] :
                        step_3[StepY]   ? nine_3[3*RowBits+:3*RowBits] : nine_3[0+:3*RowBits];
  wire [31:0] picked_3 = step_3[StepX+1] ? three_3[2*RowBits+:RowBits] :
                         step_3[StepX]   ? three_3[RowBits+:RowBits] : three_3[0+:RowBits];

  fastme_satds #(.Count(8)) u_ring (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .cell_ends_i (cell_ends_3),
      .first_cell_i(first_cell_3),
      .cur_i       (current_3),
      .predicted_i ({nine_3[5*RowBits+:4*RowBits], nine_3[0+:4*RowBits]}),
      .sums_o      (satds_o[CostBits+:8*CostBits])
  );

  delay_line #(
      .Width (2 + 6),
      .Clocks(1)
  ) u_predicted (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(row_3 && predicting_3),
      .data_i ({last_3, list_3, place_3}),
      .valid_o(predicted_o),
      .data_o ({last_o, list_o, place_o})
  );

  ram_1r1w #(
      .Width(32),
      .Depth(64)
  ) u_list0 (
      .clk_i       (clk_i),
      .write_i     (predicted_o && !list_o),
      .write_addr_i(place_o),
      .write_data_i(samples_o),
      .read_i      (row_3 && list_3),
      .read_addr_i (place_3),
      .read_data_o (list0_4)
  );

  fastme_mean u_both (
      .a_i   (list0_4),
      .b_i   (samples_o),
      .mean_o(both_4)
  );

  fastme_satds #(.Count(1)) u_centre (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .cell_ends_i (cell_5[1]),
      .first_cell_i(cell_5[0]),
      .cur_i       (current_5),
      .predicted_i (centre_5),
      .sums_o      (satds_o[0+:CostBits])
  );

  always @(posedge clk_i) begin
    half_step_1 <= steps_i[HalfStep+:4];
    quarter_1   <= pass_i != PassHalf;
    right_1     <= place_i[0];

    current_2 <= current_1[RowBits*right_1+:RowBits];
    current_3 <= current_2;

    current_4 <= current_3;
    cell_4    <= {cell_ends_3, first_cell_3};
    samples_o <= picked_3;

    current_5 <= current_4;
    cell_5    <= cell_4;
    centre_5  <= predicted_o && list_o ? both_4 : samples_o;
  end

endmodule

`default_nettype wire
