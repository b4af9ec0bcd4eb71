// SPDX-License-Identifier: MIT
//
// Two macroblocks of prediction: one is gathered while the other leaves. A row of the second
// list is weighed with the first list's, which it then replaces.
//
// Each of the four RAMs has every fourth row, so one read gives a cell. A word of chroma has
// two pairs, and its cells take two reads.

`default_nettype none

module mc_pages (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         valid_i,
    input  wire [72:0]  tag_i,
    input  wire [31:0]  samples_i,  // a clock later
    output wire         freed_o,    // a page

    output reg          valid_o,
    input  wire         ready_i,
    output reg  [133:0] cell_o
);

`include "mc_codes.vh"

  wire       is_chroma        = tag_i[RowIsChroma];
  wire [5:0] address          = {is_chroma, tag_i[RowY+2+:2], tag_i[RowX+:2], tag_i[RowPage]};
  wire       weighs           = valid_i && tag_i[RowIsSecond];
  wire [5:0] unused_fractions = tag_i[RowFractionX+:6];

  reg [55:0] weights_q;
  reg [1:0]  bank_q;
  reg        weighs_q;
  reg [3:0]  shift_q;
  reg [15:0] early_offsets_q;
  reg [15:0] offsets_q;

  always @(posedge clk_i) begin
    weights_q       <= tag_i[RowWeights+:56];
    bank_q          <= tag_i[RowY+:2];
    weighs_q        <= weighs;
    shift_q         <= weights_q[WeightShift+:4];
    early_offsets_q <= weights_q[WeightOffset+:16];
    offsets_q       <= early_offsets_q;
  end

  wire       writes;
  wire [5:0] write_address;
  wire [1:0] write_bank;
  wire       ends_page;
  wire       failed;

  delay_line #(
      .Width (10),
      .Clocks(3)
  ) u_place (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid_i),
      .data_i ({address, tag_i[RowY+:2], tag_i[RowIsLast], tag_i[RowFailed]}),
      .valid_o(writes),
      .data_o ({write_address, write_bank, ends_page, failed})
  );

  // By page.
  reg [1:0] full_q;
  reg [1:0] has_chroma_q;
  reg [1:0] failed_q;

  reg       page_q;     // that leaves
  reg [4:0] step_q;     // the cells of luma, then the halves of chroma's
  reg       fetched_q;  // for that step, in the last clock

  wire       gives_chroma = step_q[4];
  wire [4:0] number       = gives_chroma ? {2'b10, step_q[3:1]} : step_q;
  wire [3:0] luma_place   = {step_q[3], step_q[1], step_q[2], step_q[0]};
  wire [3:0] place        = gives_chroma ? {1'b0, step_q[2:0]} : luma_place;
  wire       is_last      = step_q == {has_chroma_q[page_q], 4'd15};
  wire       fetches      = full_q[page_q] && !fetched_q && !weighs && (!valid_o || ready_i);

  assign freed_o = fetched_q && is_last;

  wire [127:0] stored;
  wire [127:0] gathered;
  wire [31:0]  first = stored[32*bank_q+:32];
  wire [31:0]  weighed;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_lane
      wire [31:0] row = stored[32*n+:32];
      wire [15:0] two = step_q[3] ? {row[31:24], row[15:8]} : {row[23:16], row[7:0]};

      assign gathered[32*n+:32] = gives_chroma ? {two, cell_o[32*n+16+:16]} : row;

      mc_weigh u_weigh (
          .clk_i          (clk_i),
          .has_first_i    (weighs_q),
          .first_i        (first[8*n+:8]),
          .second_i       (samples_i[8*n+:8]),
          .first_weight_i (weights_q[WeightFirst+9*(n%2)+:9]),
          .second_weight_i(weights_q[WeightSecond+9*(n%2)+:9]),
          .shift_i        (shift_q),
          .offset_i       (offsets_q[8*(n%2)+:8]),
          .sample_o       (weighed[8*n+:8])
      );

      ram_1r1w #(
          .Width(32),
          .Depth(48)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (writes && write_bank == n[1:0]),
          .write_addr_i(write_address),
          .write_data_i(weighed),
          .read_i      (weighs || fetches),
          .read_addr_i (weighs ? address : {gives_chroma, place, page_q}),
          .read_data_o (stored[32*n+:32])
      );
    end
  endgenerate

  wire write_page = write_address[0];

  always @(posedge clk_i) begin
    if (writes && failed) failed_q[write_page] <= 1'b1;
    if (writes && ends_page) begin
      full_q[write_page]       <= 1'b1;
      has_chroma_q[write_page] <= write_address[5];
    end

    fetched_q <= fetches;
    if (ready_i) valid_o <= 1'b0;
    if (fetched_q) begin
      valid_o <= !gives_chroma || step_q[0];
      cell_o  <= {failed_q[page_q], number, gathered};
      step_q  <= is_last ? 5'd0 : step_q + 5'd1;
    end
    if (freed_o) begin
      full_q[page_q]   <= 1'b0;
      failed_q[page_q] <= 1'b0;
      page_q           <= !page_q;
    end

    if (!rst_ni) begin
      full_q    <= 2'd0;
      failed_q  <= 2'd0;
      page_q    <= 1'b0;
      step_q    <= 5'd0;
      fetched_q <= 1'b0;
      valid_o   <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (writes && full_q[write_page]) $error("a row goes into a page that has not left");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
