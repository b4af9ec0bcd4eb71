// SPDX-License-Identifier: MIT
//
// Makes a job of a block's luma, then one of its chroma. Each is asked for once the ring has
// room for all its words, since words cannot be held back.

`default_nettype none

module mc_requests (
    input  wire         clk_i,
    input  wire         rst_ni,

    input  wire         valid_i,
    output wire         ready_o,
    input  wire [237:0] block_i,

    input  wire [8:0]   oldest_word_i,  // of the ring, that is in use
    input  wire         ready_i,
    output wire         asks_o,
    output wire [96:0]  job_o,
    output wire [31:3]  base_o,
    output wire [15:3]  stride_o,
    output wire [10:3]  first_word_o,
    output wire [10:0]  first_row_o
);

`include "mc_codes.vh"

  localparam [1:0] StSpan  = 0;  // these three are the stages of the two axes and of the weights
  localparam [1:0] StClamp = 1;
  localparam [1:0] StSize  = 2;
  localparam [1:0] StAsk   = 3;

  localparam [8:0] RingWords = 256;

  wire [8:0]  x              = block_i[8:0];
  wire [8:0]  y              = block_i[17:9];
  wire [1:0]  width          = block_i[19:18];
  wire [1:0]  height         = block_i[21:20];
  wire [15:0] vector_x       = block_i[37:22];
  wire [15:0] vector_y       = block_i[53:38];
  wire [1:0]  turn           = block_i[55:54];
  wire        is_last        = block_i[56];
  wire [31:3] luma_address   = block_i[85:57];
  wire [31:3] chroma_address = block_i[114:86];
  wire [6:0]  last_column    = block_i[134:128];
  wire [6:0]  last_row       = block_i[141:135];
  wire        has_chroma     = block_i[142];
  wire [2:0]  parity_offset  = block_i[145:143];

  reg [1:0] state_q;
  reg       is_chroma_q;
  reg [8:0] next_word_q;  // of the ring
  reg [6:0] words_q;      // at most 4 x 21
  reg [6:0] start_q;
  reg [4:0] last_unit_q;
  reg [1:0] last_word_q;

  wire [10:0] first_unit;
  wire [4:0]  further_units;
  wire [4:0]  units_outside;

  mc_axis u_across (
      .clk_i      (clk_i),
      .is_chroma_i(is_chroma_q),
      .place_i    (x),
      .size_i     (width),
      .vector_i   ({vector_x[15], vector_x}),
      .last_i     (last_column),
      .fraction_o (job_o[RowFractionX+:3]),
      .first_o    (first_unit),
      .further_o  (further_units),
      .outside_o  (units_outside)
  );

  wire [16:0] offset = is_chroma_q ? {{14{parity_offset[2]}}, parity_offset} : 17'd0;

  mc_axis u_down (
      .clk_i      (clk_i),
      .is_chroma_i(is_chroma_q),
      .place_i    (y),
      .size_i     (height),
      .vector_i   ({vector_y[15], vector_y} + offset),
      .last_i     (last_row),
      .fraction_o (job_o[RowFractionY+:3]),
      .first_o    (first_row_o),
      .further_o  (job_o[JobLastRow+:5]),
      .outside_o  (job_o[JobAbove+:5])
  );

  mc_weights u_weights (
      .clk_i      (clk_i),
      .turn_i     (turn),
      .settings_i (block_i[237:146]),
      .taken_i    (valid_i && ready_o),
      .is_chroma_i(is_chroma_q),
      .weights_o  (job_o[RowWeights+:56])
  );

  // Luma's taps begin two samples early, even where a whole vector fetches none of those.
  wire [2:0] in_word   = {first_unit[2] && !is_chroma_q, first_unit[1:0]};
  wire       is_whole  = !is_chroma_q && job_o[RowFractionX+:3] == 0;
  wire [4:0] last_unit = {2'd0, in_word} + further_units;
  wire [1:0] last_word = is_chroma_q ? last_unit[3:2] : last_unit[4:3];
  wire [8:0] used      = next_word_q - oldest_word_i;
  wire       fits      = used + {2'd0, words_q} <= RingWords;
  wire       ends      = is_chroma_q || !has_chroma;

  assign asks_o       = state_q == StAsk && fits && ready_i;
  assign ready_o      = !valid_i || (asks_o && ends);
  assign base_o       = is_chroma_q ? chroma_address : luma_address;
  assign stride_o     = block_i[127:115];
  assign first_word_o = is_chroma_q ? first_unit[9:2] : first_unit[10:3];

  assign job_o[RowIsSecond]    = turn[1];
  assign job_o[RowIsChroma]    = is_chroma_q;
  assign job_o[JobX+:2]        = x[1:0];
  assign job_o[JobY+:2]        = y[1:0];
  assign job_o[JobWidth+:2]    = width;
  assign job_o[JobHeight+:2]   = height;
  assign job_o[JobStart+:7]    = start_q;
  assign job_o[JobLastUnit+:5] = last_unit_q;
  assign job_o[JobLastWord+:2] = last_word_q;
  assign job_o[JobIsLast]      = is_last && ends;

  always @(posedge clk_i) begin
    start_q     <= {4'd0, in_word} - {2'd0, units_outside} - {5'd0, is_whole, 1'b0};
    last_unit_q <= last_unit;
    last_word_q <= last_word;
    words_q     <= ({5'd0, last_word} + 7'd1) * ({2'd0, job_o[JobLastRow+:5]} + 7'd1);

    case (state_q)
      StSpan:  if (valid_i) state_q <= StClamp;
      StClamp: state_q <= StSize;
      StSize:  state_q <= StAsk;
      default: if (asks_o) state_q <= StSpan;
    endcase
    if (asks_o) begin
      is_chroma_q <= !ends;
      next_word_q <= next_word_q + {2'd0, words_q};
    end

    if (!rst_ni) begin
      state_q     <= StSpan;
      is_chroma_q <= 1'b0;
      next_word_q <= 9'd0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (used > RingWords) $error("the ring of words overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
