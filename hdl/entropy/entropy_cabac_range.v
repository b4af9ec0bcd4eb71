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

    if (kind_i == NoBin) begin
      {range_o, addend_o, shift_o} = {range_i, 9'd0, 4'd0};
    end else if (kind_i == Bypass) begin
      {range_o, addend_o, shift_o} = {range_i, is_upper_i ? range_i : 9'd0, 4'd1};
    end else if (!is_upper_i) begin
      {range_o, addend_o, shift_o} = {lower[8] ? lower : lower << 1, 9'd0, 3'd0, !lower[8]};
    end else if (kind_i == Termination) begin
      {range_o, addend_o, shift_o} = {WholeRange, lower, 4'd9};
    end else begin
      {range_o, addend_o, shift_o} = {{1'b0, upper} << upper_shift, lower, 1'b0, upper_shift};
    end
  end

endmodule

`default_nettype wire
