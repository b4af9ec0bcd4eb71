// SPDX-License-Identifier: MIT
//
// Columns of coefficients to levels, and for each block the diagonals that are worth their bits.
// Nothing stalls it: a block's tile is its own from the start.

`default_nettype none

module transform_quantiser (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [67:0] values_i,
    input  wire [3:0]  line_i,
    input  wire [30:0] tag_i,

    output wire        valid_o,
    output wire [55:0] levels_o,   // four of 14 bits, before any is cut off
    output wire [3:0]  line_o,
    output wire [30:0] tag_o,

    output wire        decided_o,  // a block
    output wire [3:0]  kept_o,     // so many of its diagonals keep their levels
    output wire [30:0] decided_tag_o
);

`include "transform_codes.vh"

  // An 8x8 block has four diagonals more to weigh behind its last column than a 4x4 one.
  reg [1:0] pause_q;

  assign ready_o = tag_i[Tag8x8] || pause_q == 0;

  wire takes = valid_i && ready_o;

  always @(posedge clk_i) begin
    if (!rst_ni) pause_q <= 2'd0;
    else if (takes && line_i == 15) pause_q <= 2'd3;
    else if (pause_q != 0) pause_q <= pause_q - 2'd1;
  end

  wire [1:0]  column       = tag_i[Tag8x8] ? line_i[2:1] : line_i[1:0];
  wire        is_dc        = tag_i[TagIsDc];
  wire        is_chroma_dc = is_dc && tag_i[TagNumber+4];
  wire [59:0] multipliers;

  transform_factors #(
      .Forward(1),
      .Width  (15)
  ) u_factors (
      .step_i   (tag_i[TagStep+:3]),
      .is_8x8_i (tag_i[Tag8x8]),
      .place_i  (is_dc ? 2'd0 : column),
      .factors_o(multipliers)
  );

  wire [1:0] extra_shift = is_dc && !is_chroma_dc ? 2'd2 : {1'b0, is_dc || tag_i[Tag8x8]};
  reg  [3:0] early_shift_q;
  reg  [3:0] shift_q;

  always @(posedge clk_i) begin
    early_shift_q <= tag_i[TagOctave+:4] + {2'd0, extra_shift};
    shift_q       <= early_shift_q;
  end

  delay_line #(
      .Width (35),
      .Clocks(3)
  ) u_tag (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(takes),
      .data_i ({line_i, tag_i}),
      .valid_o(valid_o),
      .data_o ({line_o, tag_o})
  );

  wire [55:0] gains;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_lane
      wire exists   = !is_chroma_dc || (n < 2 && column < 2);
      wire is_apart = n == 0 && column == 0 && tag_i[TagLacksDc];

      transform_level u_level (
          .clk_i        (clk_i),
          .coefficient_i(exists && !is_apart ? values_i[17*n+:17] : 17'd0),
          .exists_i     (exists),
          .multiplier_i (is_dc ? multipliers[14:0] : multipliers[15*n+:15]),
          .shift_i      (shift_q),
          .price_i      (tag_o[TagPrice+:6]),
          .level_o      (levels_o[14*n+:14]),
          .gain_o       (gains[14*n+:14])
      );
    end
  endgenerate

  wire        gains_valid;
  wire [3:0]  gains_line;
  wire [30:0] gains_tag;

  delay_line #(
      .Width (35),
      .Clocks(1)
  ) u_later_tag (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid_o),
      .data_i ({line_o, tag_o}),
      .valid_o(gains_valid),
      .data_o ({gains_line, gains_tag})
  );

  transform_cutoff u_cutoff (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .valid_i  (gains_valid),
      .gains_i  (gains),
      .line_i   (gains_line),
      .tag_i    (gains_tag),
      .decided_o(decided_o),
      .kept_o   (kept_o),
      .tag_o    (decided_tag_o)
  );

endmodule

`default_nettype wire
