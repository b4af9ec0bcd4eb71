// SPDX-License-Identifier: MIT
//
// The vector predictor: the median of the 16x16 vectors above left, above and above right.
// The left neighbour's is not known yet. At a side the one above stands in, and the first
// row gets the zero vector.

`default_nettype none

module ime_predictor #(
    parameter [15:0] Zero = 0  // vectors are {y, x}, from the range's top left corner
) (
    input  wire        clk_i,
    input  wire        write_i,        // a macroblock's 16x16 vector
    input  wire        write_odd_row_i,
    input  wire [6:0]  write_column_i,
    input  wire [15:0] vector_i,

    input  wire        read_i,         // for neighbours 0, 1 and 2 in turn
    input  wire [1:0]  neighbour_i,
    input  wire [6:0]  row_i,          // the macroblock to predict
    input  wire [6:0]  column_i,
    input  wire        last_column_i,  // it is its row's last
    output reg  [15:0] predictor_o     // two clocks after the last read
);

  localparam [1:0] AboveLeft  = 0;
  localparam [1:0] AboveRight = 2;

  function [7:0] median(input [7:0] a, input [7:0] b, input [7:0] c);
    median = (a < b) == (b < c) ? b : (a < b) == (a < c) ? c : a;
  endfunction

  wire       to_left  = neighbour_i == AboveLeft && column_i != 7'd0;
  wire       to_right = neighbour_i == AboveRight && !last_column_i;
  wire [6:0] column   = column_i + {{6{to_left}}, to_left || to_right};

  // The three neighbours shift through these.
  wire [15:0] right;
  reg  [15:0] above_q;
  reg  [15:0] left_q;

  wire [7:0] median_x = median(left_q[7:0], above_q[7:0], right[7:0]);
  wire [7:0] median_y = median(left_q[15:8], above_q[15:8], right[15:8]);

  // Two rows of 120 macroblocks: the one above is read while this one is written.
  ram_1r1w #(
      .Width(16),
      .Depth(240)
  ) u_ram (
      .clk_i       (clk_i),
      .write_i     (write_i),
      .write_addr_i({write_column_i, write_odd_row_i}),
      .write_data_i(vector_i),
      .read_i      (read_i),
      .read_addr_i ({column, !row_i[0]}),
      .read_data_o (right)
  );

  always @(posedge clk_i) begin
    if (read_i) begin
      left_q  <= above_q;
      above_q <= right;
    end
    predictor_o <= row_i == 7'd0 ? Zero : {median_y, median_x};
  end

endmodule

`default_nettype wire
