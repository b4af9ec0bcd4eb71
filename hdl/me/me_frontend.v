// SPDX-License-Identifier: MIT
//
// What ime, fme and me have in common: the registers, and the way of samples from memory
// into the rings.

`default_nettype none

module me_frontend #(
    parameter integer Columns = 73,  // positions across
    parameter integer Rows    = 49,  // positions down
    parameter integer Margin  = 0    // more rows above and below, for the filters
) (
    input  wire        clk_i,
    input  wire        rst_ni,
`include "me_axi_ports.vh"

    output wire        start_o,        // of a frame; its settings stay until its last result
    output wire [10:0] last_x_o,       // the picture's last sample
    output wire [10:0] last_y_o,       // and its last row
    output wire [7:0]  lambda_o,
    output wire [4:0]  max_vectors_o,
    input  wire        macroblock_i,   // the last result of a macroblock has left

    input  wire        room_i,         // every ring can take another macroblock
    output wire [4:0]  requested_o,    // macroblocks since reset, modulo 32
    output wire [4:0]  loaded_o,       // also the place of the one that is being written
    output wire        write_cur_o,    // a word of the current picture
    output wire        write_ref_o,    // or of the reference
    output wire        write_right_o,  // the right eight samples of the sixteen
    output wire [7:0]  write_row_o,    // signed, from the macroblock's top
    output wire [63:0] write_data_o
);

  // Verilog-2005 has no assertion at elaboration; a missing module stops every tool.
  generate
    if (Columns < 2 || Columns > 128) begin : g_bad_columns
      Columns_must_be_from_2_to_128 u_stop ();
    end
    if (Rows < 2 || Rows > 96) begin : g_bad_rows
      Rows_must_be_from_2_to_96 u_stop ();
    end
  endgenerate

  // The bits that each setting has; docs/me.md has the map.
  localparam [31:0] Address     = 32'hffff_fff8;
  localparam [31:0] StrideMask  = 32'h0000_fff8;
  localparam [31:0] SizeMask    = 32'hffff_ffff;
  localparam [31:0] LambdaMask  = 32'h0000_00ff;
  localparam [31:0] VectorsMask = 32'h0000_001f;

  localparam [31:0] AllVectors = 16;  // that a macroblock can have

  // What an event adds to its counter.
  localparam [7:0] One       = 1;
  localparam [7:0] WordBytes = 8;

  localparam integer IsReference = 0;  // a bit of me_loader's tag

  wire [31:0] cur_address;
  wire [31:0] ref_address;
  wire [31:0] stride;
  wire [31:0] lambda;
  wire [31:0] max_vectors;
  wire [15:0] width;
  wire [15:0] height;
  wire        fetched;
  wire        bus_error;
  wire        size_is_legal;
  wire        done;

  wire legal = size_is_legal && max_vectors[4:0] != 0 && max_vectors[4:0] <= AllVectors[4:0];

  frame_registers #(
      .Settings(6),
      .Masks   ({VectorsMask, LambdaMask, SizeMask, StrideMask, Address, Address}),
      .Defaults({AllVectors, 160'd0}),
      .Counters(2),
      .Steps   ({One, WordBytes})
  ) u_registers (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
`include "me_axil_pins.vh"
      .settings_o ({max_vectors, lambda, height, width, stride, ref_address, cur_address}),
      .legal_i    (legal),
      .start_o    (start_o),
      .done_i     (done),
      .bus_error_i(bus_error),
      .events_i   ({macroblock_i, fetched})
  );

  assign lambda_o      = lambda[7:0];
  assign max_vectors_o = max_vectors[4:0];

  wire [75:0] unused_zeros = {
    max_vectors[31:5], lambda[31:8], stride[31:16], stride[2:0], ref_address[2:0], cur_address[2:0]
  };

  me_picture u_picture (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .width_i     (width),
      .height_i    (height),
      .stride_i    (stride[15:0]),
      .legal_o     (size_is_legal),
      .last_x_o    (last_x_o),
      .last_y_o    (last_y_o),
      .start_i     (start_o),
      .macroblock_i(macroblock_i),
      .done_o      (done)
  );

  // A rectangle to fetch.
  wire        fetch;
  wire        fetch_ready;
  wire        last_word;
  wire [10:3] x;
  wire [10:0] y;
  wire [7:0]  first_row;
  wire [7:0]  last_row;
  wire [1:0]  tag;

  // A word of it.
  wire [63:0] word;
  wire [1:0]  word_tag;
  wire        word_is_last;

  me_loader #(
      .Above(Rows / 2 + Margin),
      .Below((Rows - 1) / 2 + Margin)
  ) u_loader (
      .clk_i            (clk_i),
      .rst_ni           (rst_ni),
      .start_i          (start_o),
      .last_x_i         (last_x_o),
      .last_y_i         (last_y_o),
      .room_i           (room_i),
      .requested_o      (requested_o),
      .loaded_o         (loaded_o),
      .fetch_o          (fetch),
      .fetch_ready_i    (fetch_ready),
      .fetch_x_o        (x),
      .fetch_y_o        (y),
      .fetch_last_word_o(last_word),
      .fetch_first_row_o(first_row),
      .fetch_last_row_o (last_row),
      .fetch_tag_o      (tag),
      .word_i           (word),
      .word_is_right_i  (write_right_o),
      .word_tag_i       (word_tag),
      .word_is_last_i   (word_is_last),
      .samples_o        (write_data_o)
  );

  frame_fetch #(
      .WordWidth(1),
      .TagWidth (2)
  ) u_fetch (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
`include "me_axi_pins.vh"
      .valid_i    (fetch),
      .ready_o    (fetch_ready),
      .base_i     (tag[IsReference] ? ref_address[31:3] : cur_address[31:3]),
      .stride_i   (stride[15:3]),
      .x_i        (x),
      .y_i        (y),
      .last_word_i(last_word),
      .first_row_i(first_row),
      .last_row_i (last_row),
      .tag_i      (tag),
      .valid_o    (fetched),
      .data_o     (word),
      .word_o     (write_right_o),
      .row_o      (write_row_o),
      .tag_o      (word_tag),
      .last_o     (word_is_last),
      .error_o    (bus_error)
  );

  assign write_cur_o = fetched && !word_tag[IsReference];
  assign write_ref_o = fetched && word_tag[IsReference];

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (start_o && requested_o != loaded_o)
        $error("a frame starts while samples are on their way");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
