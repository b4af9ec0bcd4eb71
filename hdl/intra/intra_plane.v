// SPDX-License-Identifier: MIT
//
// Plane prediction of 16x16 luma and of chroma (H.264 clauses 8.3.3.4 and 8.3.4.4).

`default_nettype none

module intra_plane (
    input  wire         clk_i,
    input  wire         clear_i,
    input  wire         add_i,
    input  wire [2:0]   step_i,  // counts down to 0, from 7 or from 3
    input  wire         is_chroma_i,
    input  wire [127:0] left_i,
    input  wire [7:0]   corner_i,
    input  wire [127:0] top_i,
    input  wire [1:0]   x_i,     // the cell, from the second clock after the last step
    input  wire [1:0]   y_i,
    output wire [127:0] cell_o
);

  wire [15:0] across;
  wire [15:0] down;
  wire [15:0] across_to_cell;
  wire [15:0] down_to_cell;

  intra_slope u_across (
      .clk_i      (clk_i),
      .clear_i    (clear_i),
      .add_i      (add_i),
      .step_i     (step_i),
      .is_chroma_i(is_chroma_i),
      .side_i     ({top_i, corner_i}),
      .cell_i     (x_i),
      .slope_o    (across),
      .rise_o     (across_to_cell)
  );

  intra_slope u_down (
      .clk_i      (clk_i),
      .clear_i    (clear_i),
      .add_i      (add_i),
      .step_i     (step_i),
      .is_chroma_i(is_chroma_i),
      .side_i     ({left_i, corner_i}),
      .cell_i     (y_i),
      .slope_o    (down),
      .rise_o     (down_to_cell)
  );

  wire [7:0] last_left = is_chroma_i ? left_i[63:56] : left_i[127:120];
  wire [7:0] last_top  = is_chroma_i ? top_i[63:56] : top_i[127:120];
  reg  [8:0] middle_q;  // a sixteenth of the value there, with its rounding

  always @(posedge clk_i) middle_q <= {1'b0, last_left} + {1'b0, last_top} + 9'd1;

  // At most 8,176 + 2 x 8 x 717 in size, so 16 bits hold each value with its sign.
  wire [15:0] origin = {3'd0, middle_q, 4'd0} + across_to_cell + down_to_cell;

  genvar x, y;
  generate
    for (y = 0; y < 4; y = y + 1) begin : g_row
      wire [15:0] start = origin + down * y[15:0];

      for (x = 0; x < 4; x = x + 1) begin : g_sample
        wire [15:0] value           = start + across * x[15:0];
        wire [4:0]  unused_fraction = value[4:0];

        assign cell_o[32*y+8*x+:8] = value[15] ? 8'd0 : value[14:13] != 0 ? 8'd255 : value[12:5];
      end
    end
  endgenerate

endmodule

`default_nettype wire
