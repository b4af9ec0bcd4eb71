// SPDX-License-Identifier: MIT
//
// The integer motion estimator of Kim and Choi, "A Low Memory Bandwidth Motion Estimation Core
// for H.264/AVC Encoder Based on Parallel Current MB Processing", 2011. See docs/me.md.

`default_nettype none

module ime #(
    parameter integer Engines = 5,   // macroblocks searched at once
    parameter integer Lanes   = 2,   // candidates of an engine in a clock
    parameter integer Columns = 73,  // positions across, centred on zero
    parameter integer Rows    = 49   // positions down
) (
    input  wire        clk_i,
    input  wire        rst_ni,        // synchronous
`include "me_axi_ports.vh"

    output wire [63:0] m_axis_tdata,  // {vector cost, predictor, vector, SAD} of each block
    output wire        m_axis_tlast,  // on the 41st
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

  localparam integer Margin = 0;  // there is no filter here
`include "me_frontend.vh"

  wire [4:0] unused_max_vectors = max_vectors;

  ime_core #(
      .Engines(Engines),
      .Lanes  (Lanes),
      .Columns(Columns),
      .Rows   (Rows)
  ) u_ime (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .room_o (room),
`include "me_load_pins.vh"
      .data_o (m_axis_tdata),
      .last_o (m_axis_tlast),
      .valid_o(m_axis_tvalid),
      .ready_i(m_axis_tready)
  );

endmodule

`default_nettype wire
