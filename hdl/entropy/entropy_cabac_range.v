// SPDX-License-Identifier: MIT
//
// What one bin does to codIRange, and what it adds to codILow. A flush shifts all nine bits out,
// and leaves the engine as at its start.

`default_nettype none

module entropy_cabac_range (
    input  wire [1:0]  kind_i,
    input  wire        is_upper_i,
    input  wire [31:0] spans_i,  // of the upper part, by qCodIRangeIdx
    input  wire [8:0]  range_i,
    output reg  [8:0]  range_o,
    output reg  [8:0]  addend_o,
    output reg  [3:0]  shift_o
);

`include "entropy_cabac_codes.vh"

  localparam [8:0] WholeRange = 510;

  wire [7:0] upper = spans_i[8*range_i[7:6]+:8];
  wire [8:0] lower = range_i - {1'b0, upper};

  reg [2:0] upper_shift;

  always @* begin
    casez (upper[7:3])
      5'b1????: upper_shift = 3'd1;
      5'b01???: upper_shift = 3'd2;
      5'b001??: upper_shift = 3'd3;
      5'b0001?: upper_shift = 3'd4;
      5'b00001: upper_shift = 3'd5;
      default:  upper_shift = 3'd6;
    endcase

    range_o  = range_i;
    addend_o = 9'd0;
    shift_o  = 4'd0;
    if (kind_i == Bypass) begin
      if (is_upper_i) addend_o = range_i;
      shift_o = 4'd1;
    end else if (kind_i != NoBin && is_upper_i) begin
      range_o  = kind_i == Termination ? WholeRange : {1'b0, upper} << upper_shift;
      addend_o = lower;
      shift_o  = kind_i == Termination ? 4'd9 : {1'b0, upper_shift};
    end else if (kind_i != NoBin) begin
      range_o = lower[8] ? lower : lower << 1;
      shift_o = {3'd0, !lower[8]};
    end
  end

endmodule

`default_nettype wire
