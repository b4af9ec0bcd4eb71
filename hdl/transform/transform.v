// SPDX-License-Identifier: MIT
//
// From a prediction to its reconstruction (H.264 clause 8.5), four samples a clock: the forward
// transforms and the quantiser, then scaling and the inverse transforms. A decoder gives the
// levels instead. docs/transform.md has the beats.

`default_nettype none

module transform (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire [155:0] s_axis_tdata,         // a predicted cell, and how to code it
    input  wire         s_axis_tvalid,
    output wire         s_axis_tready,

    input  wire [31:0]  s_axis_source_tdata,  // a line of a block that is quantised
    input  wire         s_axis_source_tvalid,
    output wire         s_axis_source_tready,

    input  wire [63:0]  s_axis_level_tdata,   // a line of a block whose levels are given
    input  wire         s_axis_level_tvalid,
    output wire         s_axis_level_tready,

    output wire [73:0]  m_axis_level_tdata,   // a line of the quantiser's levels
    output wire         m_axis_level_tvalid,
    input  wire         m_axis_level_tready,

    output wire [133:0] m_axis_tdata,         // {overflows, number, reconstructed cell}
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready
);

  wire        residual_valid;
  wire        residual_ready;
  wire [59:0] residual;
  wire [3:0]  residual_line;
  wire [30:0] residual_tag;
  wire        keeps_prediction;
  wire [4:0]  prediction_tile;
  wire [5:0]  freed;
  wire        loads_weights;
  wire [5:0]  weights_address;
  wire [31:0] weights;

  transform_feeder u_feeder (
      .clk_i            (clk_i),
      .rst_ni           (rst_ni),
      .cell_valid_i     (s_axis_tvalid),
      .cell_ready_o     (s_axis_tready),
      .cell_i           (s_axis_tdata),
      .source_valid_i   (s_axis_source_tvalid),
      .source_ready_o   (s_axis_source_tready),
      .source_i         (s_axis_source_tdata),
      .valid_o          (residual_valid),
      .ready_i          (residual_ready),
      .values_o         (residual),
      .line_o           (residual_line),
      .tag_o            (residual_tag),
      .keep_o           (keeps_prediction),
      .tile_o           (prediction_tile),
      .freed_i          (freed),
      .load_o           (loads_weights),
      .weights_address_o(weights_address),
      .weights_o        (weights)
  );

  wire        coefficients_valid;
  wire        coefficients_ready;
  wire [67:0] coefficients;
  wire [3:0]  coefficients_line;
  wire [30:0] coefficients_tag;

  transform_forward u_forward (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (residual_valid),
      .ready_o (residual_ready),
      .values_i(residual),
      .line_i  (residual_line),
      .tag_i   (residual_tag),
      .valid_o (coefficients_valid),
      .ready_i (coefficients_ready),
      .values_o(coefficients),
      .line_o  (coefficients_line),
      .tag_o   (coefficients_tag)
  );

  wire        quantised_valid;
  wire [55:0] quantised;
  wire [3:0]  quantised_line;
  wire [30:0] quantised_tag;
  wire        decided;
  wire [3:0]  kept;
  wire [30:0] decided_tag;

  transform_quantiser u_quantiser (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .valid_i      (coefficients_valid),
      .ready_o      (coefficients_ready),
      .values_i     (coefficients),
      .line_i       (coefficients_line),
      .tag_i        (coefficients_tag),
      .valid_o      (quantised_valid),
      .levels_o     (quantised),
      .line_o       (quantised_line),
      .tag_o        (quantised_tag),
      .decided_o    (decided),
      .kept_o       (kept),
      .decided_tag_o(decided_tag)
  );

  wire        levels_valid;
  wire        levels_ready;
  wire [63:0] levels;
  wire [3:0]  levels_line;
  wire [30:0] levels_tag;

  transform_levels u_levels (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .valid_i      (quantised_valid),
      .levels_i     (quantised),
      .line_i       (quantised_line),
      .tag_i        (quantised_tag),
      .decided_i    (decided),
      .kept_i       (kept),
      .decided_tag_i(decided_tag),
      .given_valid_i(s_axis_level_tvalid),
      .given_ready_o(s_axis_level_tready),
      .given_i      (s_axis_level_tdata),
      .valid_o      (levels_valid),
      .ready_i      (levels_ready),
      .levels_o     (levels),
      .line_o       (levels_line),
      .tag_o        (levels_tag)
  );

  wire        scaled_valid;
  wire        scaled_ready;
  wire [64:0] scaled;
  wire [3:0]  scaled_line;
  wire [11:0] scaled_tag;

  transform_scaler u_scaler (
      .clk_i            (clk_i),
      .rst_ni           (rst_ni),
      .load_i           (loads_weights),
      .weights_address_i(weights_address),
      .weights_i        (weights),
      .valid_i          (levels_valid),
      .ready_o          (levels_ready),
      .levels_i         (levels),
      .line_i           (levels_line),
      .tag_i            (levels_tag),
      .shown_valid_o    (m_axis_level_tvalid),
      .shown_ready_i    (m_axis_level_tready),
      .shown_o          (m_axis_level_tdata),
      .valid_o          (scaled_valid),
      .ready_i          (scaled_ready),
      .values_o         (scaled),
      .line_o           (scaled_line),
      .tag_o            (scaled_tag)
  );

  wire        rebuilt_valid;
  wire        rebuilt_ready;
  wire [64:0] rebuilt;
  wire [3:0]  rebuilt_line;
  wire [11:0] rebuilt_tag;

  transform_inverse u_inverse (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (scaled_valid),
      .ready_o (scaled_ready),
      .values_i(scaled),
      .line_i  (scaled_line),
      .tag_i   (scaled_tag),
      .valid_o (rebuilt_valid),
      .ready_i (rebuilt_ready),
      .values_o(rebuilt),
      .line_o  (rebuilt_line),
      .tag_o   (rebuilt_tag)
  );

  transform_cells u_cells (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .keep_i      (keeps_prediction),
      .tile_i      (prediction_tile),
      .prediction_i(s_axis_tdata[127:0]),
      .freed_o     (freed),
      .valid_i     (rebuilt_valid),
      .ready_o     (rebuilt_ready),
      .values_i    (rebuilt),
      .line_i      (rebuilt_line),
      .tag_i       (rebuilt_tag),
      .valid_o     (m_axis_tvalid),
      .ready_i     (m_axis_tready),
      .cell_o      (m_axis_tdata)
  );

endmodule

`default_nettype wire
