// SPDX-License-Identifier: MIT
//
// A macroblock's blocks (H.264 clause 7.3.5.3) to symbols.

`default_nettype none

module entropy_residual (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        line_valid_i,
    output wire        line_ready_o,
    input  wire [67:0] line_i,
    input  wire        line_is_last_i,

    input  wire        is_cabac_i,
    input  wire        is_field_i,
    input  wire [13:0] meaning_i,
    input  wire [1:0]  has_i,     // {above, left}
    input  wire [6:0]  left_i,    // from NearLuma on
    input  wire [6:0]  above_i,
    input  wire        load_i,    // a macroblock begins
    input  wire        fill_i,    // it is I_PCM
    input  wire [39:0] totals_i,  // along the bottom of the one above
    output wire [39:0] totals_o,  // along its own
    output wire [2:0]  dcs_o,

    input  wire        start_i,
    output wire        done_o,    // no symbol follows this clock's

    output wire        valid_o,
    input  wire        ready_i,
    output wire [53:0] symbol_o,
    output wire [31:0] levels_o   // of the symbol that was last taken
);

`include "entropy_codes.vh"

  wire        has_block;
  wire [63:0] nonzero;
  wire [63:0] above_one;
  wire        page;
  wire        is_open;
  wire        is_between;
  wire [2:0]  kind;
  wire [1:0]  strand;
  wire        is_strand;
  wire [63:0] scanned;
  wire [15:0] scanned_above_one;
  wire [4:0]  total;
  wire [2:0]  nearby;
  wire [11:0] places;
  wire        read_page;

  wire takes = is_open && has_block && is_between;

  assign done_o = !is_open && is_between;

  entropy_levels u_levels (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
      .valid_i    (line_valid_i),
      .ready_o    (line_ready_o),
      .line_i     (line_i),
      .last_i     (line_is_last_i),
      .valid_o    (has_block),
      .nonzero_o  (nonzero),
      .above_one_o(above_one),
      .page_o     (page),
      .pop_i      (takes && (!is_strand || strand == 3)),
      .read_i     (valid_o && ready_i),
      .read_page_i(read_page),
      .places_i   (places),
      .levels_o   (levels_o)
  );

  entropy_blocks u_blocks (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
      .is_cabac_i (is_cabac_i),
      .meaning_i  (meaning_i),
      .has_i      (has_i),
      .left_i     (left_i),
      .above_i    (above_i),
      .load_i     (load_i),
      .fill_i     (fill_i),
      .totals_i   (totals_i),
      .totals_o   (totals_o),
      .dcs_o      (dcs_o),
      .start_i    (start_i),
      .is_open_o  (is_open),
      .kind_o     (kind),
      .is_strand_o(is_strand),
      .strand_o   (strand),
      .nearby_o   (nearby),
      .next_i     (takes),
      .total_i    (total)
  );

  entropy_scan u_scan (
      .is_field_i (is_field_i),
      .kind_i     (kind),
      .is_strand_i(is_strand),
      .strand_i   (strand),
      .nonzero_i  (nonzero),
      .above_one_i(above_one),
      .nonzero_o  (scanned),
      .above_one_o(scanned_above_one),
      .total_o    (total)
  );

  entropy_block u_block (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
      .is_cabac_i (is_cabac_i),
      .is_field_i (is_field_i),
      .start_i    (takes),
      .ready_o    (is_between),
      .kind_i     (kind),
      .is_strand_i(is_strand),
      .strand_i   (strand),
      .nearby_i   (nearby),
      .nonzero_i  (scanned),
      .above_one_i(scanned_above_one),
      .total_i    (total),
      .page_i     (page),
      .valid_o    (valid_o),
      .ready_i    (ready_i),
      .symbol_o   (symbol_o),
      .page_o     (read_page),
      .places_o   (places)
  );

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (takes && kind == Luma8x8 && nonzero == 0) $error("CABAC cannot code an empty 8x8 block");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
