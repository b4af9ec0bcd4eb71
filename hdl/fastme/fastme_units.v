// The data path of the three passes. Eight units score the neighbours. A ninth, two clocks
// behind them, scores the prediction at the steps so far: the centre, and in the last pass the
// mean of both lists. The inputs are those of fastme_passes; a name ends in its clocks after them.
module fastme_units (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         write_i,        // of a current macroblock
    input  wire [2:0]   write_place_i,
    input  wire         write_right_i,
    input  wire [3:0]   write_row_i,
    input  wire [63:0]  write_data_i,

    input  wire         row_i,
    input  wire [2:0]   macroblock_i,
    input  wire [5:0]   place_i,
    input  wire         first_cell_i,
    input  wire         last_i,         // of the pass
    input  wire [1:0]   pass_i,
    input  wire         list_i,
    input  wire [7:0]   steps_i,        // {quarter, half}
    input  wire [175:0] entry_i,        // a clock later

    output wire [152:0] satds_o,        // twelve clocks after a block's last row, the centre lowest

    output wire         predicted_o,    // a row of one list's prediction
    output wire         list_o,
    output wire [5:0]   place_o,
    output wire         last_o,
    output reg  [31:0]  samples_o
);

`include "fastme_codes.vh"

  wire [63:0]  current_1;
  wire [287:0] nine_3;
  wire [31:0]  list0_4, both_4;
  wire [5:0]   place_3;
  wire [3:0]   step_3;
  wire         row_3, first_cell_3, last_3, predicting_3, list_3;
  reg  [3:0]   half_step_1;
  reg          quarter_1, right_1;
  reg  [31:0]  current_2, current_3, current_4, current_5, centre_5;
  reg  [1:0]   cell_4, cell_5;  // {ends, first}

  ram_1r1w #(.Width(64), .Depth(256)) u_current (
      .clk_i(clk_i),
      .write_i(write_i), .write_addr_i({write_place_i, write_row_i, write_right_i}), .write_data_i(write_data_i),
      .read_i(row_i), .read_addr_i({macroblock_i, place_i[5:1]}), .read_data_o(current_1)
  );

  fastme_neighbours u_neighbours (
      .clk_i(clk_i), .entry_i(entry_i), .half_step_i(half_step_1), .quarter_i(quarter_1), .samples_o(nine_3)
  );

  delay_line #(.Width(14), .Clocks(3)) u_row (
      .clk_i(clk_i), .rst_ni(rst_ni),
      .valid_i(row_i), .data_i({first_cell_i, last_i, pass_i == PassPredict, list_i, steps_i[7:4], place_i}),
      .valid_o(row_3), .data_o({first_cell_3, last_3, predicting_3, list_3, step_3, place_3})
  );

  wire        cell_ends_3 = row_3 && &place_3[3:2];
  wire [95:0] three_3     = step_3[3] ? nine_3[287:192] : step_3[2] ? nine_3[191:96] : nine_3[95:0];

  fastme_satds #(.Count(8)) u_ring (
      .clk_i(clk_i), .rst_ni(rst_ni), .cell_ends_i(cell_ends_3), .first_cell_i(first_cell_3),
      .cur_i(current_3), .predicted_i({nine_3[287:160], nine_3[127:0]}), .sums_o(satds_o[152:17])
  );

  delay_line #(.Width(8), .Clocks(1)) u_predicted (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(row_3 && predicting_3), .data_i({last_3, list_3, place_3}),
      .valid_o(predicted_o), .data_o({last_o, list_o, place_o})
  );

  ram_1r1w #(.Width(32), .Depth(64)) u_list0 (
      .clk_i(clk_i), .write_i(predicted_o && !list_o), .write_addr_i(place_o), .write_data_i(samples_o),
      .read_i(row_3 && list_3), .read_addr_i(place_3), .read_data_o(list0_4)
  );

  fastme_mean u_both (.a_i(list0_4), .b_i(samples_o), .mean_o(both_4));

  fastme_satds #(.Count(1)) u_centre (
      .clk_i(clk_i), .rst_ni(rst_ni), .cell_ends_i(cell_5[1]), .first_cell_i(cell_5[0]),
      .cur_i(current_5), .predicted_i(centre_5), .sums_o(satds_o[16:0])
  );

  always @(posedge clk_i) begin
    {half_step_1, quarter_1, right_1} <= {steps_i[3:0], pass_i != PassHalf, place_i[0]};
    {current_2, current_3, current_4, current_5} <= {current_1[32*right_1+:32], current_2, current_3, current_4};
    {cell_4, cell_5} <= {cell_ends_3, first_cell_3, cell_4};
    samples_o <= step_3[1] ? three_3[95:64] : step_3[0] ? three_3[63:32] : three_3[31:0];
    centre_5  <= predicted_o && list_o ? both_4 : samples_o;
  end

endmodule
