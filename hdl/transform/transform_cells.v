// SPDX-License-Identifier: MIT
//
// Adds columns of the residual to the prediction, which waits here, and gathers them into cells.
// The columns of an 8x8 block fill two cells at once, so its left ones leave first.

`default_nettype none

module transform_cells (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         keep_i,
    input  wire [4:0]   tile_i,
    input  wire [127:0] prediction_i,
    output reg  [5:0]   freed_o,  // the oldest tile that is in use

    input  wire         valid_i,
    output wire         ready_o,
    input  wire [64:0]  values_i,
    input  wire [3:0]   line_i,
    input  wire [11:0]  tag_i,

    output wire         valid_o,
    input  wire         ready_i,
    output wire [133:0] cell_o
);

`include "transform_codes.vh"

  wire       is_8x8     = tag_i[Tag8x8];
  wire [1:0] quadrant   = is_8x8 ? {line_i[0], line_i[3]} : 2'd0;
  wire       ends_block = line_i == (is_8x8 ? 4'd15 : 4'd3);
  wire [5:0] tile       = tag_i[TagTile+:6] + {4'd0, quadrant};

  // A column, whose prediction is being read.
  reg        has_column_q;
  reg [43:0] residual_q;
  reg [1:0]  column_q;
  reg        is_lower_q;
  reg [4:0]  number_q;
  reg        overflows_q;

  // The two cells, as they leave.
  reg [133:0] upper_q;
  reg [133:0] lower_q;
  reg [1:0]   full_q;

  // The lower cell's last column may follow a full upper one. All else waits until both are gone.
  wire both_go = full_q == 0 || (full_q != 3 && ready_i);
  wire writes  = has_column_q && (both_go || (is_lower_q && !full_q[1]));
  wire takes   = valid_i && ready_o;

  assign ready_o = !has_column_q || writes;
  assign valid_o = full_q != 0;
  assign cell_o  = full_q[0] ? upper_q : lower_q;

  wire [127:0] prediction;
  wire [43:0]  residual;
  wire [31:0]  samples;

  ram_1r1w #(
      .Width(128),
      .Depth(32)
  ) u_predictions (
      .clk_i       (clk_i),
      .write_i     (keep_i),
      .write_addr_i(tile_i),
      .write_data_i(prediction_i),
      .read_i      (takes),
      .read_addr_i (tile[4:0]),
      .read_data_o (prediction)
  );

  wire [127:0] upper_shifted;
  wire [127:0] lower_shifted;

  genvar y;
  generate
    for (y = 0; y < 4; y = y + 1) begin : g_row
      wire [15:0] value           = values_i[16*y+:16];
      wire [4:0]  unused_fraction = value[4:0];
      wire [31:0] predicted       = prediction[32*y+:32];
      wire [10:0] sum             = residual_q[11*y+:11] + {3'd0, predicted[8*column_q+:8]};

      assign residual[11*y+:11]      = {value[15], value[15:6]} + {10'd0, value[5]};
      assign samples[8*y+:8]         = sum[10] ? 8'd0 : sum[9:8] != 0 ? 8'd255 : sum[7:0];
      assign upper_shifted[32*y+:32] = {samples[8*y+:8], upper_q[32*y+8+:24]};
      assign lower_shifted[32*y+:32] = {samples[8*y+:8], lower_q[32*y+8+:24]};
    end
  endgenerate

  always @(posedge clk_i) begin
    if (takes) begin
      residual_q  <= residual;
      column_q    <= is_8x8 ? line_i[2:1] : line_i[1:0];
      is_lower_q  <= quadrant[1];
      number_q    <= tag_i[TagNumber+:5] | {3'd0, quadrant};
      overflows_q <= values_i[64] && ends_block;
      if (ends_block) freed_o <= tile + 6'd1;
    end
    if (ready_o) has_column_q <= valid_i;

    if (ready_i) full_q[!full_q[0]] <= 1'b0;
    if (writes) begin
      if (is_lower_q) lower_q <= {overflows_q, number_q, lower_shifted};
      else upper_q <= {overflows_q, number_q, upper_shifted};
      if (column_q == 3) full_q[is_lower_q] <= 1'b1;
    end

    if (!rst_ni) begin
      freed_o      <= 6'd0;
      has_column_q <= 1'b0;
      full_q       <= 2'd0;
    end
  end

endmodule

`default_nettype wire
