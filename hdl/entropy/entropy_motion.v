// SPDX-License-Identifier: MIT
//
// The contexts of ref_idx and mvd (H.264 clauses 9.3.3.1.1.6 and 9.3.3.1.1.7).
//
// Each column of cells has the values of the last part that covered it, and so has each row.
// In coding order those are the next part's neighbours above and to the left.

`default_nettype none

module entropy_motion (
    input  wire        clk_i,
    input  wire        load_i,           // a macroblock begins
    input  wire        keeps_left_i,
    input  wire [99:0] above_i,
    output wire [99:0] bottom_o,

    input  wire [1:0]  partition_i,      // {splits columns, splits rows}
    input  wire [1:0]  sub_partition_i,
    input  wire [1:0]  part_i,
    input  wire [1:0]  sub_part_i,
    input  wire        list_i,
    input  wire        axis_i,
    input  wire        is_used_i,        // else the part gets zeros, for both axes at once

    input  wire        put_reference_i,
    input  wire [4:0]  reference_i,
    input  wire        put_difference_i,
    input  wire [15:0] difference_i,
    output wire [1:0]  of_reference_o,   // ctxIdxInc
    output wire [1:0]  of_difference_o
);

  localparam signed [15:0] Large = 33;  // the contexts tell no larger sizes apart

  wire [1:0] splits_columns = {partition_i[1], sub_partition_i[1]};
  wire [1:0] splits_rows    = {partition_i[0], sub_partition_i[0]};

  wire [1:0] x = splits_columns & {part_i[0], sub_part_i[0]};
  wire [1:0] y = splits_rows & {part_i[partition_i[1]], sub_part_i[sub_partition_i[1]]};

  wire signed [15:0] difference = difference_i;
  wire [5:0] low_size = difference[15] ? -difference[5:0] : difference[5:0];
  wire [5:0] size     = difference >= Large || difference <= -Large ? Large[5:0] : low_size;

  wire [5:0] top_size[0:15];  // by {list, axis, x}
  wire [5:0] left_size[0:15];
  reg  [3:0] top_is_later_q;  // by {list, half}: the reference index is above 0
  reg  [3:0] left_is_later_q;

  wire [6:0] sum = {1'b0, top_size[{list_i, axis_i, x}]} + {1'b0, left_size[{list_i, axis_i, y}]};

  assign of_difference_o = sum > 32 ? 2'd2 : {1'b0, sum >= 3};
  assign of_reference_o  = {top_is_later_q[{list_i, x[1]}], left_is_later_q[{list_i, y[1]}]};
  assign bottom_o[99:96] = top_is_later_q;

  genvar n;
  generate
    for (n = 0; n < 16; n = n + 1) begin : g_size
      reg [5:0] top_q;
      reg [5:0] left_q;

      wire       is_put = put_difference_i && list_i == n[3] && (axis_i == n[2] || !is_used_i);
      wire [5:0] value  = is_used_i ? size : 6'd0;

      always @(posedge clk_i) begin
        if (load_i) top_q <= above_i[6*n+:6];
        else if (is_put && (n[1:0] & splits_columns) == x) top_q <= value;
        if (load_i && !keeps_left_i) left_q <= 6'd0;
        else if (is_put && (n[1:0] & splits_rows) == y) left_q <= value;
      end

      assign top_size[n]      = top_q;
      assign left_size[n]     = left_q;
      assign bottom_o[6*n+:6] = top_q;
    end

    for (n = 0; n < 4; n = n + 1) begin : g_reference
      wire is_put = put_reference_i && list_i == n[1];
      wire value  = is_used_i && reference_i != 0;

      always @(posedge clk_i) begin
        if (load_i) top_is_later_q[n] <= above_i[96+n];
        else if (is_put && (n[0] && splits_columns[1]) == x[1]) top_is_later_q[n] <= value;
        if (load_i && !keeps_left_i) left_is_later_q[n] <= 1'b0;
        else if (is_put && (n[0] && splits_rows[1]) == y[1]) left_is_later_q[n] <= value;
      end
    end
  endgenerate

endmodule

`default_nettype wire
