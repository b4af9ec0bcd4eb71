// SPDX-License-Identifier: MIT
//
// The fractional motion estimator of Kim and Choi, 2011, on its own: it refines the integer
// vectors that come in on a stream, and decides the mode. See docs/me.md.

`default_nettype none

`include "fme_positions.vh"

module fme #(
    parameter integer Columns   = 73,         // the range of the integer vectors, centred on zero
    parameter integer Rows      = 49,         // positions down
    parameter [167:0] Positions = `FME_FIHQ,  // see fme_positions.vh
    parameter integer Steered   = 0  // 1 mirrors the positions towards the latest 16x16 vector
) (
    input  wire        clk_i,
    input  wire        rst_ni,        // synchronous
`include "me_axi_ports.vh"

    input  wire [47:0] s_axis_tdata,  // {predictor, vector, SAD}, as ime puts them out
    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,

    output wire [95:0] m_axis_tdata,  // 41 blocks, then the mode
    output wire        m_axis_tlast,
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

  localparam integer Margin = 3;  // rows that the six-tap filter needs on each side
`include "me_frontend.vh"

  // The range.
  localparam integer Left   = -(Columns / 2);
  localparam integer Right  = (Columns - 1) / 2;
  localparam integer Top    = -(Rows / 2);
  localparam integer Bottom = (Rows - 1) / 2;

  // The window holds nothing beyond the range.
  function [7:0] within_range(
      input signed [7:0] value,
      input signed [7:0] low,
      input signed [7:0] high
  );
    within_range = value < low ? low : value > high ? high : value;
  endfunction

  // The lowest bit of each field of a beat that comes in.
  localparam integer Sad       = 0;
  localparam integer VectorX   = 16;
  localparam integer VectorY   = 24;
  localparam integer Predictor = 32;

  wire [15:0] vector = {
    within_range(s_axis_tdata[VectorY+:8], Top[7:0], Bottom[7:0]),
    within_range(s_axis_tdata[VectorX+:8], Left[7:0], Right[7:0])
  };

  fme_core #(
      .Columns  (Columns),
      .Rows     (Rows),
      .Positions(Positions),
      .Steered  (Steered)
  ) u_fme (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .room_o       (room),
      .max_vectors_i(max_vectors),
`include "me_load_pins.vh"
      .block_i      ({s_axis_tdata[Predictor+:16], vector, s_axis_tdata[Sad+:16]}),
      .block_valid_i(s_axis_tvalid),
      .block_ready_o(s_axis_tready),
      .data_o       (m_axis_tdata),
      .last_o       (m_axis_tlast),
      .valid_o      (m_axis_tvalid),
      .ready_i      (m_axis_tready)
  );

endmodule

`default_nettype wire
