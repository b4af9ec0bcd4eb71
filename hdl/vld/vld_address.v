// SPDX-License-Identifier: MIT
//
// CurrMbAddr, its column, and which neighbours lie in the same slice. With slice groups it
// searches the map for the next macroblock of its group, at two clocks an address.

`default_nettype none

module vld_address (
    input  wire        clk_i,
    input  wire        clear_i,        // the address is 0 outside slice data
    input  wire        start_i,        // of slice data
    input  wire [12:0] first_i,        // first_mb_in_slice
    input  wire [8:0]  width_i,        // of the picture, in macroblocks
    input  wire [13:0] size_i,         // macroblocks in the picture
    input  wire        grouped_i,      // there are slice groups
    input  wire        next_i,         // a macroblock is finished
    output wire        ready_o,        // address_o is a macroblock of the slice
    output wire        past_end_o,
    output reg  [13:0] address_o,
    output reg  [7:0]  column_o,
    output wire        has_left_o,
    output reg         has_above_o,    // a clock after ready_o
    output wire [12:0] map_address_o,  // a read of vld_group_map
    input  wire [2:0]  map_group_i     // a clock later
);

  localparam [2:0] StReady   = 0;
  localparam [2:0] StDivide  = 1;  // finds the first column
  localparam [2:0] StAsk     = 2;  // the map, for this address
  localparam [2:0] StCompare = 3;  // its group with the slice's
  localparam [2:0] StAbove   = 4;  // and that of the one above

  reg [2:0] state_q;
  reg [2:0] group_q;    // the slice's
  reg [3:0] bit_q;      // of first_i, in the division
  reg       follows_q;  // the macroblock before it is in the slice
  reg       same_group_above_q;

  wire [14:0] above    = {1'b0, address_o} - {6'd0, width_i};
  wire        is_first = address_o == {1'b0, first_i};
  wire        foreign  = grouped_i && state_q == StCompare && !is_first && map_group_i != group_q;

  // The column is first_i modulo the width, by long division; a step to the right wraps alike.
  wire [8:0] unwrapped = state_q == StDivide ? {column_o, first_i[bit_q]} : {1'b0, column_o} + 9'd1;
  wire [7:0] wrapped   = unwrapped[7:0] - (unwrapped >= width_i ? width_i[7:0] : 8'd0);

  assign ready_o       = state_q == StReady;
  assign past_end_o    = address_o == size_i;
  assign has_left_o    = follows_q && column_o != 8'd0;
  assign map_address_o = state_q == StAsk ? address_o[12:0] : above[12:0];

  wire [2:0] after_move = grouped_i ? StAsk : StReady;

  always @(posedge clk_i) begin
    if (clear_i || start_i) begin
      state_q   <= clear_i ? StReady : StDivide;
      address_o <= clear_i ? 14'd0 : {1'b0, first_i};
      column_o  <= 8'd0;
      bit_q     <= 4'd12;
      follows_q <= 1'b0;
    end else if (next_i || foreign) begin
      state_q   <= after_move;
      address_o <= address_o + 14'd1;
      column_o  <= wrapped;
      follows_q <= next_i;
    end else begin
      case (state_q)
        StDivide: begin
          if (bit_q == 4'd0) state_q <= after_move;
          else bit_q <= bit_q - 4'd1;
          column_o <= wrapped;
        end
        StAsk:     state_q <= past_end_o ? StReady : StCompare;
        StCompare: state_q <= StAbove;
        default:   state_q <= StReady;
      endcase
    end
    if (state_q == StCompare && is_first) group_q <= map_group_i;
    if (state_q == StAbove) same_group_above_q <= map_group_i == group_q;
    has_above_o <=
        !above[14] && above[13:0] >= {1'b0, first_i} && (!grouped_i || same_group_above_q);
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (!clear_i) begin
      if (next_i && !ready_o) $error("a macroblock ends before its address is known");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
