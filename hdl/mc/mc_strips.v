// SPDX-License-Identifier: MIT
//
// Goes through a job in strips one cell wide, a row a clock. The filters behind it never stall,
// so a job begins only once its words have come and its macroblock has a page.

`default_nettype none

module mc_strips (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    input  wire [96:0] job_i,
    input  wire        failed_i,
    output wire        done_o,
    output reg  [8:0]  oldest_word_o,  // of the ring: the job's first
    input  wire        page_freed_i,

    output reg         read_o,         // a row
    output reg  [7:0]  address_o,      // of its first word
    output reg  [6:0]  first_unit_o,
    output reg  [4:0]  last_unit_o,
    output reg         predicts_o,     // it is no mere margin
    output reg  [72:0] tag_o
);

`include "mc_codes.vh"

  reg [1:0] strip_q;
  reg [4:0] row_q;
  reg [4:0] fetched_row_q;  // past the picture's edges, rows repeat
  reg [6:0] offset_q;       // of that row, in words
  reg [1:0] filled_q;       // macroblocks, modulo 4
  reg [1:0] freed_q;

  wire       is_chroma   = job_i[RowIsChroma];
  wire       is_between  = job_i[RowFractionY+:3] != 0;
  wire [1:0] height      = job_i[JobHeight+:2];
  wire [3:0] last_own    = is_chroma ? {1'b0, height, 1'b1} : {height, 2'd3};
  wire [4:0] taps_ahead  = {3'd0, is_between && !is_chroma, 1'b0};
  wire [4:0] margins     = {2'd0, is_between && !is_chroma, 1'b0, is_between};
  wire [4:0] own_row     = row_q - taps_ahead;
  wire [3:0] top         = is_chroma ? {1'b0, job_i[JobY+:2], 1'b0} : {job_i[JobY+:2], 2'd0};
  wire [6:0] next_offset = offset_q + {5'd0, job_i[JobLastWord+:2]} + 7'd1;

  wire goes          = valid_i && filled_q != (freed_q ^ 2'd2);
  wire ends_strip    = row_q == {1'b0, last_own} + margins;
  wire is_last_strip = strip_q == job_i[JobWidth+:2];
  wire steps_down    = row_q >= job_i[JobAbove+:5] && fetched_row_q != job_i[JobLastRow+:5];

  assign done_o = goes && ends_strip && is_last_strip;

  always @(posedge clk_i) begin
    read_o       <= goes;
    address_o    <= oldest_word_o[7:0] + {1'b0, offset_q};
    first_unit_o <= job_i[JobStart+:7] + ({3'd0, strip_q, 2'd0} >> is_chroma);
    last_unit_o  <= job_i[JobLastUnit+:5];
    predicts_o   <= goes && own_row <= {1'b0, last_own};

    tag_o[RowX-1:0]  <= job_i[JobX-1:0];
    tag_o[RowX+:2]   <= job_i[JobX+:2] + strip_q;
    tag_o[RowY+:4]   <= top + own_row[3:0];
    tag_o[RowPage]   <= filled_q[0];
    tag_o[RowIsLast] <= job_i[JobIsLast] && is_last_strip && own_row[3:0] == last_own;
    tag_o[RowFailed] <= failed_i;

    if (goes && ends_strip) begin
      strip_q       <= is_last_strip ? 2'd0 : strip_q + 2'd1;
      row_q         <= 5'd0;
      fetched_row_q <= 5'd0;
      offset_q      <= 7'd0;
    end else if (goes) begin
      row_q <= row_q + 5'd1;
      if (steps_down) begin
        fetched_row_q <= fetched_row_q + 5'd1;
        offset_q      <= next_offset;
      end
    end
    if (done_o) begin
      oldest_word_o <= oldest_word_o + {2'd0, next_offset};
      if (job_i[JobIsLast]) filled_q <= filled_q + 2'd1;
    end
    if (page_freed_i) freed_q <= freed_q + 2'd1;

    if (!rst_ni) begin
      strip_q       <= 2'd0;
      row_q         <= 5'd0;
      fetched_row_q <= 5'd0;
      offset_q      <= 7'd0;
      filled_q      <= 2'd0;
      freed_q       <= 2'd0;
      oldest_word_o <= 9'd0;
      predicts_o    <= 1'b0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (row_q != 0 && !goes) $error("a strip has a gap");
      if (done_o && fetched_row_q != job_i[JobLastRow+:5]) $error("a fetched row is not used");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
