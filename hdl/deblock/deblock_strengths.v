// SPDX-License-Identifier: MIT
//
// The boundary strengths of a macroblock (H.264 clause 8.7.2.1), an edge of a cell a clock.
// 3 stands for intra, and also for 4. An edge that is not filtered has 0.
//
// The motion of the row above comes with the macroblock's own, since whoever predicts vectors
// already holds that line.

`default_nettype none

module deblock_strengths (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    input  wire [65:0] macroblock_i,  // steady until it is taken
    input  wire        motion_valid_i,
    output wire        motion_ready_o,
    input  wire [75:0] motion_i,

    output wire        valid_o,
    output reg  [63:0] strengths_o,   // by {y, x, is horizontal}
    output reg  [5:0]  left_qp_o,
    output wire [5:0]  above_qp_o,
    input  wire        taken_i
);

`include "deblock_codes.vh"

  localparam [1:0] StIdle  = 0;
  localparam [1:0] StAbove = 1;
  localparam [1:0] StEdges = 2;
  localparam [1:0] StDone  = 3;

  localparam [1:0] Off          = 1;  // disable_deblocking_filter_idc
  localparam [1:0] WithinSlices = 2;

  wire [6:0]  column          = macroblock_i[MbColumn+:7];
  wire [1:0]  mode            = macroblock_i[MbMode+:2];
  wire        is_intra        = macroblock_i[MbIsIntra];
  wire [15:0] coded           = macroblock_i[MbCoded+:16];
  wire [22:0] unused_settings = {
    macroblock_i[MbEndsRow+:2], macroblock_i[MbOffsets+:20], macroblock_i[MbHasChroma]
  };

  reg [1:0]      state_q;
  reg [4:0]      step_q;
  reg [76*4-1:0] row_q;   // the last four cells, the newest highest
  reg [76*4-1:0] left_q;  // the last four of a right column
  reg            left_is_intra_q;
  reg [3:0]      left_coded_q;

  wire       above_is_intra;
  wire [3:0] above_coded;

  ram_1r1w #(
      .Width(11),
      .Depth(120)
  ) u_line (
      .clk_i       (clk_i),
      .write_i     (taken_i),
      .write_addr_i(column),
      .write_data_i({macroblock_i[MbQp+:6], is_intra, coded[15:12]}),
      .read_i      (state_q == StIdle && valid_i),
      .read_addr_i (column),
      .read_data_o ({above_qp_o, above_is_intra, above_coded})
  );

  wire       is_horizontal = step_q[0];
  wire [1:0] x             = step_q[2:1];
  wire [1:0] y             = step_q[4:3];
  wire [1:0] edge_number   = is_horizontal ? y : x;
  wire       is_outer      = edge_number == 0;

  wire is_inside   = is_horizontal ? macroblock_i[MbRow+:7] != 0 : column != 0;
  wire is_in_slice = is_horizontal ? macroblock_i[MbHasAbove] : macroblock_i[MbHasLeft];
  wire is_filtered = mode != Off && !(edge_number[0] && macroblock_i[MbTransform8x8]) &&
      (!is_outer || (is_inside && (is_in_slice || mode != WithinSlices)));

  wire other_is_intra = is_outer && (is_horizontal ? above_is_intra : left_is_intra_q);
  wire outer_is_coded = is_horizontal ? above_coded[x] : left_coded_q[y];
  wire inner_is_coded = is_horizontal ? coded[{y-2'd1, x}] : coded[{y, x-2'd1}];
  wire is_coded       = coded[{y, x}] || (is_outer ? outer_is_coded : inner_is_coded);

  wire [75:0] beside = is_outer ? left_q[75:0] : row_q[76*3+:76];
  wire        moves_apart;

  deblock_motion u_motion (
      .is_field_i(macroblock_i[MbIsField]),
      .p_i       (is_horizontal ? row_q[75:0] : beside),
      .q_i       (motion_i),
      .differs_o (moves_apart)
  );

  reg [1:0] strength;

  always @* begin
    if (!is_filtered) strength = 2'd0;
    else if (is_intra || other_is_intra) strength = 2'd3;
    else if (is_coded) strength = 2'd2;
    else strength = {1'b0, moves_apart};
  end

  wire steps = state_q == StEdges && (is_intra || motion_valid_i);

  assign motion_ready_o = state_q == StAbove || (state_q == StEdges && !is_intra && is_horizontal);
  assign valid_o        = state_q == StDone;

  wire takes_motion = motion_valid_i && motion_ready_o;

  always @(posedge clk_i) begin
    case (state_q)
      StIdle: begin
        step_q <= is_intra ? 5'd0 : 5'd28;  // four more until it wraps
        if (valid_i) state_q <= is_intra ? StEdges : StAbove;
      end
      StAbove: begin
        if (motion_valid_i) step_q <= step_q + 5'd1;
        if (motion_valid_i && step_q == 31) state_q <= StEdges;
      end
      StEdges: begin
        if (steps) step_q <= step_q + 5'd1;
        if (steps && step_q == 31) state_q <= StDone;
      end
      default: if (taken_i) state_q <= StIdle;
    endcase
    if (!rst_ni) state_q <= StIdle;

    if (steps) strengths_o <= {strength, strengths_o[63:2]};
    if (takes_motion) row_q <= {motion_i, row_q[76*4-1:76]};
    if (takes_motion && state_q == StEdges && x == 3) left_q <= {motion_i, left_q[76*4-1:76]};
    if (taken_i) begin
      left_qp_o       <= macroblock_i[MbQp+:6];
      left_is_intra_q <= is_intra;
      left_coded_q    <= {coded[15], coded[11], coded[7], coded[3]};
    end
  end

endmodule

`default_nettype wire
