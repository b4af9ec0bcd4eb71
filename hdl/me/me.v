// SPDX-License-Identifier: MIT
//
// The motion estimation chip of Kim and Choi, 2011 (figure 7): the integer and the fractional
// stage as a pipeline of macroblocks. Each sample is fetched for both at once. See docs/me.md.

`default_nettype none

`include "fme_positions.vh"

module me #(
    parameter integer Engines   = 5,   // macroblocks searched at once
    parameter integer Lanes     = 2,   // candidates of an engine in a clock
    parameter integer Columns   = 73,  // positions across, centred on zero
    parameter integer Rows      = 49,  // positions down
    parameter [167:0] Positions = `FME_FIHQ,
    parameter integer Steered   = 0    // 1 mirrors the positions towards the latest 16x16 vector
) (
    input  wire        clk_i,
    input  wire        rst_ni,        // synchronous
`include "me_axi_ports.vh"

    output wire [95:0] m_axis_tdata,  // 41 blocks, then the mode
    output wire        m_axis_tlast,
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

  localparam integer Margin = 3;  // rows that the six-tap filter needs on each side
`include "me_frontend.vh"

  wire ime_room;
  wire fme_room;

  // A block's {predictor, vector, SAD}, as it leaves the integer stage,
  wire [47:0] searched;
  wire        searched_valid;
  wire        searched_ready;
  wire [15:0] unused_vector_cost;
  wire        unused_last;

  // and as it enters the fractional one.
  wire [47:0] block;
  wire        block_valid;
  wire        block_ready;

  assign room = ime_room && fme_room;

  ime_core #(
      .Engines(Engines),
      .Lanes  (Lanes),
      .Columns(Columns),
      .Rows   (Rows)
  ) u_ime (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .room_o (ime_room),
`include "me_load_pins.vh"
      .data_o ({unused_vector_cost, searched}),
      .last_o (unused_last),
      .valid_o(searched_valid),
      .ready_i(searched_ready)
  );

  // Six macroblocks, to even out those that take the fractional stage long.
  ram_fifo #(
      .Width(48),
      .Depth(256)
  ) u_vector_buffer (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(searched_valid),
      .data_i (searched),
      .ready_o(searched_ready),
      .valid_o(block_valid),
      .data_o (block),
      .ready_i(block_ready)
  );

  fme_core #(
      .Columns  (Columns),
      .Rows     (Rows),
      .Positions(Positions),
      .Steered  (Steered)
  ) u_fme (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .room_o       (fme_room),
      .max_vectors_i(max_vectors),
`include "me_load_pins.vh"
      .block_i      (block),
      .block_valid_i(block_valid),
      .block_ready_o(block_ready),
      .data_o       (m_axis_tdata),
      .last_o       (m_axis_tlast),
      .valid_o      (m_axis_tvalid),
      .ready_i      (m_axis_tready)
  );

endmodule

`default_nettype wire
