// SPDX-License-Identifier: MIT
//
// The front end of ime, fme and me, with its wires. The module sets Margin, and drives room.
  wire        start;
  wire        room;
  wire        write_cur;
  wire        write_ref;
  wire        write_right;
  wire [10:0] last_x;
  wire [10:0] last_y;
  wire [7:0]  lambda;
  wire [7:0]  write_row;
  wire [4:0]  max_vectors;
  wire [4:0]  requested;
  wire [4:0]  loaded;
  wire [63:0] write_data;
  wire [2:0] unused_in_word = last_x[2:0];

  me_frontend #(
      .Columns(Columns),
      .Rows   (Rows),
      .Margin (Margin)
  ) u_frontend (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
`include "me_axil_pins.vh"
`include "me_axi_pins.vh"
      .start_o      (start),
      .last_x_o     (last_x),
      .last_y_o     (last_y),
      .lambda_o     (lambda),
      .max_vectors_o(max_vectors),
      .macroblock_i (m_axis_tvalid && m_axis_tready && m_axis_tlast),
      .room_i       (room),
      .requested_o  (requested),
      .loaded_o     (loaded),
      .write_cur_o  (write_cur),
      .write_ref_o  (write_ref),
      .write_right_o(write_right),
      .write_row_o  (write_row),
      .write_data_o (write_data)
  );
