// SPDX-License-Identifier: MIT
//
// The way from Annex B bytes to bits that both decoders share.

`default_nettype none

module vld_bitstream (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [7:0]  data_i,         // Annex B
    input  wire        last_i,         // the stream's last byte
    input  wire        valid_i,
    output wire        ready_o,
    output wire        stream_end_o,   // and no unit is left
    input  wire        restart_i,      // takes the stream's end
    output wire [5:0]  window_o,       // the next bits
    output wire [4:0]  zeros_o,        // these two: see vld_first_one
    output wire [2:0]  after_o,
    output wire        bits_ready_o,   // these and the next three: see vld_barrel_shifter
    output wire        more_o,
    output wire        cut_o,
    output wire [2:0]  padding_o,
    input  wire        step_i,         // take bits
    input  wire [5:0]  length_i,       // 0 to 32
    input  wire        keep_i,         // with a step: put the next bits into field_o,
    input  wire [5:0]  keep_length_i,  // so many
    output reg  [31:0] field_o,        // the last of them lowest
    input  wire        drop_i          // go on to the next unit
);

  wire [31:0] word;
  wire [31:0] window;
  wire [4:0]  word_bits;
  wire        word_last;
  wire        word_valid;
  wire        word_ready;
  wire        words_end;
  wire        empty;

  vld_nal u_nal (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .data_i      (data_i),
      .last_i      (last_i),
      .valid_i     (valid_i),
      .ready_o     (ready_o),
      .word_o      (word),
      .word_last_o (word_last),
      .word_bits_o (word_bits),
      .word_valid_o(word_valid),
      .word_ready_i(word_ready),
      .stream_end_o(words_end),
      .restart_i   (restart_i)
  );

  vld_barrel_shifter u_shifter (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .word_i      (word),
      .word_last_i (word_last),
      .word_bits_i (word_bits),
      .word_valid_i(word_valid),
      .word_ready_o(word_ready),
      .window_o    (window),
      .ready_o     (bits_ready_o),
      .empty_o     (empty),
      .more_o      (more_o),
      .cut_o       (cut_o),
      .padding_o   (padding_o),
      .step_i      (step_i),
      .length_i    (length_i),
      .drop_i      (drop_i)
  );

  vld_first_one u_first_one (
      .window_i(window[31:16]),
      .zeros_o (zeros_o),
      .after_o (after_o)
  );

  assign window_o     = window[31:26];
  assign stream_end_o = words_end && empty;

  // Shifting left needs no subtraction from the length, which comes late in the clock.
  wire [63:0] shifted     = {32'd0, window} << keep_length_i;
  wire        unused_rest = |shifted[31:0];

  always @(posedge clk_i) if (step_i && keep_i) field_o <= shifted[63:32];

endmodule

`default_nettype wire
