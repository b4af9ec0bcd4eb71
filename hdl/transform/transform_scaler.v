// SPDX-License-Identifier: MIT
//
// Rows of levels to rows of scaled coefficients (H.264 clauses 8.5.9 to 8.5.12.1). Its first
// stage also shows the quantiser's levels at the core's port.

`default_nettype none

module transform_scaler (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        load_i,  // only while no block is under way
    input  wire [5:0]  weights_address_i,
    input  wire [31:0] weights_i,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [63:0] levels_i,
    input  wire [3:0]  line_i,
    input  wire [30:0] tag_i,

    output reg         shown_valid_o,
    input  wire        shown_ready_i,
    output wire [73:0] shown_o,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [64:0] values_o,  // {one of them is too large, four of 16 bits}
    output wire [3:0]  line_o,
    output wire [11:0] tag_o
);

`include "transform_codes.vh"

  localparam [7:0] FlatWeight = 16;
  localparam [3:0] First8x8   = 6;  // the six 4x4 matrices come first, then two of four cells each

  reg [3:0]  valid_q;  // of each stage
  reg [63:0] levels_q;
  reg [3:0]  line_q;
  reg [24:0] tag_q;
  reg [47:0] later_q;  // {line, short tag} of the other stages

  wire is_shown = !shown_valid_o || shown_ready_i;
  wire advances = is_shown && (!valid_q[3] || ready_i);

  assign ready_o = advances;
  assign valid_o = valid_q[3] && is_shown;
  assign line_o  = later_q[44+:4];
  assign tag_o   = later_q[32+:12];
  assign shown_o = {tag_q[TagIsDc], tag_q[TagNumber+:5], line_q, levels_q};

  wire [3:0] plane      = tag_i[TagNumber+4] ? {3'd0, tag_i[TagNumber+2]} + 4'd1 : 4'd0;
  wire [3:0] matrix_4x4 = tag_i[TagIntra] ? plane : plane + 4'd3;
  wire [3:0] matrix_8x8 = First8x8 + {1'b0, !tag_i[TagIntra], line_i[3], line_i[0]};
  wire [31:0] weights;
  wire [7:0]  unused_tag   = {tag_i[TagPrice+:6], tag_q[TagFrom+:2]};
  wire        unused_intra = tag_q[TagIntra];

  ram_1r1w #(
      .Width(32),
      .Depth(56)
  ) u_matrices (
      .clk_i       (clk_i),
      .write_i     (load_i),
      .write_addr_i(weights_address_i),
      .write_data_i(weights_i),
      .read_i      (valid_i && advances),
      .read_addr_i (tag_i[Tag8x8] ? {matrix_8x8, line_i[2:1]} : {matrix_4x4, line_i[1:0]}),
      .read_data_o (weights)
  );

  wire        is_8x8    = tag_q[Tag8x8];
  wire        is_chroma = tag_q[TagNumber+4];
  wire        takes_dc  = tag_q[TagLacksDc] && line_q == 0;
  wire [23:0] norms;
  wire [19:0] dc;

  transform_factors u_factors (
      .step_i   (tag_q[TagStep+:3]),
      .is_8x8_i (is_8x8),
      .place_i  (is_8x8 ? line_q[2:1] : line_q[1:0]),
      .factors_o(norms)
  );

  transform_dc u_dc (
      .clk_i   (clk_i),
      .write_i (valid_q[0] && tag_q[TagIsDc]),
      .row_i   (line_q[1:0]),
      .levels_i(levels_q),
      .number_i(tag_q[TagNumber+:5]),
      .dc_o    (dc)
  );

  // All end with a shift of 6 to the right, which suits 8x8 blocks and luma's DC values.
  wire [3:0] octave   = tag_q[TagOctave+:4];
  wire [3:0] ac_shift = is_8x8 ? octave : octave + 4'd2;
  wire [3:0] dc_shift = octave + {3'd0, is_chroma};
  wire [3:0] too_large;

  genvar x;
  generate
    for (x = 0; x < 4; x = x + 1) begin : g_lane
      localparam integer Width = x == 0 ? 20 : 16;

      wire             is_dc = x == 0 && takes_dc;
      wire [Width-1:0] level = {{(Width - 15) {levels_q[16*x+15]}}, levels_q[16*x+:15]};

      transform_scale #(
          .Width(Width)
      ) u_scale (
          .clk_i      (clk_i),
          .advance_i  (advances),
          .level_i    (is_dc ? dc[Width-1:0] : level),
          .weight_i   (tag_q[TagMatrices] ? weights[8*x+:8] : FlatWeight),
          .norm_i     (norms[6*x+:6]),
          .shift_i    (is_dc ? dc_shift : ac_shift),
          .rounds_i   (!(is_dc && is_chroma)),
          .value_o    (values_o[16*x+:16]),
          .too_large_o(too_large[x])
      );
    end
  endgenerate

  assign values_o[64] = too_large != 0;

  always @(posedge clk_i) begin
    if (shown_ready_i) shown_valid_o <= 1'b0;
    if (advances) begin
      valid_q       <= {valid_q[2:1], valid_q[0] && !tag_q[TagIsDc], valid_i};
      shown_valid_o <= valid_i && tag_i[TagFrom+:2] == FromQuantiser;
      levels_q      <= levels_i;
      line_q        <= line_i;
      tag_q         <= tag_i[24:0];
      later_q       <= {later_q[31:0], line_q, tag_q[ShortTag-1:0]};
    end
    if (!rst_ni) begin
      valid_q       <= 4'd0;
      shown_valid_o <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (load_i && (valid_i || valid_q != 0)) $error("a matrix changes under a block");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
