// SPDX-License-Identifier: MIT
//
// The factors of the four values of a line, by QP % 6: the quantiser's multipliers, or
// normAdjust of H.264 clause 8.5.9. Rows and columns have the same.

`default_nettype none

module transform_factors #(
    parameter integer Forward = 0,
    parameter integer Width   = 6   // of a factor; 15 if forward
) (
    input  wire [2:0]         step_i,
    input  wire               is_8x8_i,
    input  wire [1:0]         place_i,  // of the row or the column, modulo 4
    output reg  [4*Width-1:0] factors_o
);

  // By the class of a position, as the standard lists them, from the left.
  reg [3*Width-1:0] of_4x4;
  reg [6*Width-1:0] of_8x8;

  generate
    if (Forward != 0) begin : g_forward
      always @* begin
        case (step_i)
          3'd0:    of_4x4 = {15'd13107, 15'd5243, 15'd8066};
          3'd1:    of_4x4 = {15'd11916, 15'd4660, 15'd7490};
          3'd2:    of_4x4 = {15'd10082, 15'd4194, 15'd6554};
          3'd3:    of_4x4 = {15'd9362, 15'd3647, 15'd5825};
          3'd4:    of_4x4 = {15'd8192, 15'd3355, 15'd5243};
          default: of_4x4 = {15'd7282, 15'd2893, 15'd4559};
        endcase
        case (step_i)
          3'd0:    of_8x8 = {15'd13107, 15'd11428, 15'd20972, 15'd12222, 15'd16777, 15'd15481};
          3'd1:    of_8x8 = {15'd11916, 15'd10826, 15'd19174, 15'd11058, 15'd14980, 15'd14290};
          3'd2:    of_8x8 = {15'd10082, 15'd8943, 15'd15978, 15'd9675, 15'd12710, 15'd11985};
          3'd3:    of_8x8 = {15'd9362, 15'd8228, 15'd14913, 15'd8931, 15'd11984, 15'd11259};
          3'd4:    of_8x8 = {15'd8192, 15'd7346, 15'd13159, 15'd7740, 15'd10486, 15'd9777};
          default: of_8x8 = {15'd7282, 15'd6428, 15'd11570, 15'd6830, 15'd9118, 15'd8640};
        endcase
      end
    end else begin : g_inverse
      always @* begin
        case (step_i)
          3'd0:    of_4x4 = {6'd10, 6'd16, 6'd13};
          3'd1:    of_4x4 = {6'd11, 6'd18, 6'd14};
          3'd2:    of_4x4 = {6'd13, 6'd20, 6'd16};
          3'd3:    of_4x4 = {6'd14, 6'd23, 6'd18};
          3'd4:    of_4x4 = {6'd16, 6'd25, 6'd20};
          default: of_4x4 = {6'd18, 6'd29, 6'd23};
        endcase
        case (step_i)
          3'd0:    of_8x8 = {6'd20, 6'd18, 6'd32, 6'd19, 6'd25, 6'd24};
          3'd1:    of_8x8 = {6'd22, 6'd19, 6'd35, 6'd21, 6'd28, 6'd26};
          3'd2:    of_8x8 = {6'd26, 6'd23, 6'd42, 6'd24, 6'd33, 6'd31};
          3'd3:    of_8x8 = {6'd28, 6'd25, 6'd45, 6'd26, 6'd35, 6'd33};
          3'd4:    of_8x8 = {6'd32, 6'd28, 6'd51, 6'd30, 6'd40, 6'd38};
          default: of_8x8 = {6'd36, 6'd32, 6'd58, 6'd34, 6'd46, 6'd43};
        endcase
      end
    end
  endgenerate

  wire [Width-1:0] even  = of_4x4[2*Width+:Width];
  wire [Width-1:0] odd   = of_4x4[Width+:Width];
  wire [Width-1:0] mixed = of_4x4[0+:Width];
  wire [Width-1:0] v0    = of_8x8[5*Width+:Width];
  wire [Width-1:0] v1    = of_8x8[4*Width+:Width];
  wire [Width-1:0] v2    = of_8x8[3*Width+:Width];
  wire [Width-1:0] v3    = of_8x8[2*Width+:Width];
  wire [Width-1:0] v4    = of_8x8[1*Width+:Width];
  wire [Width-1:0] v5    = of_8x8[0*Width+:Width];

  always @* begin
    if (!is_8x8_i) factors_o = place_i[0] ? {2{odd, mixed}} : {2{mixed, even}};
    else if (place_i[0]) factors_o = {v1, v5, v1, v3};
    else if (place_i[1]) factors_o = {v5, v2, v5, v4};
    else factors_o = {v3, v4, v3, v0};
  end

endmodule

`default_nettype wire
