// SPDX-License-Identifier: MIT
//
// Goes through a macroblock's edges, two clocks for each pair of cells: first q, which lies right
// of the edge or below it, then p. A cell is needed again four pairs later at the soonest, which
// is just when it has come through the filter.
//
// A macroblock's right column waits for the next one's left edge. At the end of a row it goes
// through once more, unfiltered.

`default_nettype none

module deblock_order (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        advance_i,

    input  wire        valid_i,
    input  wire [65:0] macroblock_i,
    input  wire [63:0] strengths_i,
    input  wire [5:0]  left_qp_i,
    input  wire [5:0]  above_qp_i,
    output wire        starts_o,
    output wire        reads_input_o,

    output reg         is_late_o,   // the second clock of the two; it toggles without work too
    output wire [24:0] ticket_o,
    output wire [1:0]  source_o,
    output wire [2:0]  strength_o,  // of lines 0 and 1, and late of lines 2 and 3
    output wire [5:0]  own_qp_o,
    output wire [5:0]  other_qp_o,
    output wire [4:0]  chroma_offset_o,
    output wire [9:0]  offsets_o
);

`include "deblock_codes.vh"

  localparam [2:0] StLumaVertical     = 0;
  localparam [2:0] StChromaVertical   = 1;
  localparam [2:0] StLumaHorizontal   = 2;
  localparam [2:0] StChromaHorizontal = 3;
  localparam [2:0] StLumaRest         = 4;
  localparam [2:0] StChromaRest       = 5;
  localparam [2:0] StIdle             = 6;

  reg [2:0]  state_q;
  reg [3:0]  pair_q;  // {edge, along it}; in chroma {edge, plane, along it}
  reg [49:0] macroblock_q;
  reg [63:0] strengths_q;
  reg [5:0]  left_qp_q;
  reg [5:0]  above_qp_q;

  wire [21:0] unused_settings = {
    macroblock_i[MbCoded+:16], macroblock_q[MbHasLeft+:4], macroblock_q[MbIsIntra+:2]
  };

  wire is_idle       = state_q == StIdle;
  wire is_chroma     = state_q[0];
  wire is_horizontal = state_q[1];
  wire is_rest       = state_q[2];
  wire is_p          = is_late_o;

  wire ends_pass = pair_q == (is_rest ? 4'd3 : is_chroma ? 4'd7 : 4'd15);
  wire is_last   = state_q == (macroblock_q[MbEndsRow] ? StChromaRest : StChromaHorizontal);
  wire steps     = advance_i && is_late_o;

  assign starts_o      = valid_i && steps && (is_idle || (ends_pass && is_last));
  assign reads_input_o = state_q == StLumaVertical || state_q == StChromaVertical;

  always @(posedge clk_i) begin
    if (advance_i) is_late_o <= !is_late_o;
    if (steps && !is_idle) begin
      pair_q <= ends_pass ? 4'd0 : pair_q + 4'd1;
      if (ends_pass) begin
        case (state_q)
          StLumaVertical:     state_q <= StChromaVertical;
          StChromaVertical:   state_q <= StLumaHorizontal;
          StLumaHorizontal:   state_q <= StChromaHorizontal;
          StChromaHorizontal: state_q <= is_last ? StIdle : StLumaRest;
          StLumaRest:         state_q <= StChromaRest;
          default:            state_q <= StIdle;
        endcase
      end
    end
    if (starts_o) begin
      state_q      <= StLumaVertical;
      macroblock_q <= macroblock_i[49:0];
      strengths_q  <= strengths_i;
      left_qp_q    <= left_qp_i;
      above_qp_q   <= above_qp_i;
    end
    if (!rst_ni) begin
      state_q   <= StIdle;
      pair_q    <= 4'd0;
      is_late_o <= 1'b0;
    end
  end

  wire [6:0] column      = macroblock_q[MbColumn+:7];
  wire [6:0] row         = macroblock_q[MbRow+:7];
  wire [1:0] last        = {!is_chroma, 1'b1};
  wire [1:0] edge_number = pair_q[3:2];
  wire [1:0] along       = pair_q[1:0] & last;
  wire       is_cr       = pair_q[1];
  wire       is_outer    = edge_number == 0;

  // The cell's place, in a picture whose macroblocks have four cells a side or two.
  wire [8:0] left   = is_chroma ? {1'b0, column, 1'b0} : {column, 2'd0};
  wire [8:0] top    = is_chroma ? {1'b0, row, 1'b0} : {row, 2'd0};
  wire [8:0] across = is_rest ? {7'd0, last} : {7'd0, edge_number} - {8'd0, is_p};

  assign ticket_o[TicketX+:9]       = left + (is_horizontal ? {7'd0, along} : across);
  assign ticket_o[TicketY+:9]       = top + (is_horizontal ? across : {7'd0, along});
  assign ticket_o[TicketPlane+:2]   = is_chroma ? {is_cr, !is_cr} : 2'd0;
  assign ticket_o[TicketTransposed] = is_horizontal;

  wire is_neighbour  = is_p && is_outer;
  wire is_above      = is_neighbour && is_horizontal;
  wire has_neighbour = is_horizontal ? row != 0 : column != 0;
  wire is_there      = is_rest ? is_p : !is_neighbour || has_neighbour;
  wire exists        = !is_idle && is_there && (macroblock_q[MbHasChroma] || !is_chroma);

  // A cell is done once this row of macroblocks has no more edges for it.
  wire is_passed = is_horizontal && (is_p || edge_number == last);
  wire is_done   = is_neighbour || (is_passed && along != last);
  wire is_bottom = is_horizontal ? !is_p : along == last;
  wire waits     = is_done && is_bottom && !macroblock_q[MbEndsColumn];

  // The row below changes only the lower half of a cell of chroma.
  wire [1:0] halves = waits ? {1'b0, is_chroma} : {1'b1, !(is_above && is_chroma)};

  assign ticket_o[TicketHalves+:2] = exists && is_done ? halves : 2'd0;
  assign ticket_o[TicketToWork]    = exists && !is_done;
  assign ticket_o[TicketToLine]    = exists && waits;

  assign source_o = is_above ? (is_chroma ? FromChromaLine : FromLumaLine) :
      is_p || is_horizontal ? FromWork : FromInput;

  // Two lines of chroma lie beside a cell of luma.
  wire [1:0] luma_edge  = is_chroma ? {edge_number[0], 1'b0} : edge_number;
  wire [1:0] luma_along = is_chroma ? {along[0], is_late_o} : along;
  wire [3:0] luma_cell  = is_horizontal ? {luma_edge, luma_along} : {luma_along, luma_edge};
  wire [1:0] strength   = strengths_q[{luma_cell, is_horizontal, 1'b0}+:2];
  wire       is_strong  = strength == 3 && is_outer && !(is_horizontal && macroblock_q[MbIsField]);

  assign strength_o      = is_rest ? 3'd0 : is_strong ? 3'd4 : {1'b0, strength};
  assign own_qp_o        = macroblock_q[MbQp+:6];
  assign other_qp_o      = !is_outer ? own_qp_o : is_horizontal ? above_qp_q : left_qp_q;
  assign chroma_offset_o = is_cr ? macroblock_q[MbChromaQp+5+:5] : macroblock_q[MbChromaQp+:5];
  assign offsets_o       = macroblock_q[MbOffsets+:10];

endmodule

`default_nettype wire
