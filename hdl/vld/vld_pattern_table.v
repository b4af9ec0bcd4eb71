// SPDX-License-Identifier: MIT
//
// Table 9-4: coded_block_pattern from the bits of its me(v) code, which are codeNum + 1.

`default_nettype none

module vld_pattern_table (
    input  wire [5:0] bits_i,
    input  wire       intra_i,
    output wire [5:0] pattern_o  // 63 past the table's end
);

  reg [11:0] both;  // {intra, inter}

  always @* begin
    case (bits_i)
      6'd1: both = {6'd47, 6'd0};
      6'd2: both = {6'd31, 6'd16};
      6'd3: both = {6'd15, 6'd1};
      6'd4: both = {6'd0, 6'd2};
      6'd5: both = {6'd23, 6'd4};
      6'd6: both = {6'd27, 6'd8};
      6'd7: both = {6'd29, 6'd32};
      6'd8: both = {6'd30, 6'd3};
      6'd9: both = {6'd7, 6'd5};
      6'd10: both = {6'd11, 6'd10};
      6'd11: both = {6'd13, 6'd12};
      6'd12: both = {6'd14, 6'd15};
      6'd13: both = {6'd39, 6'd47};
      6'd14: both = {6'd43, 6'd7};
      6'd15: both = {6'd45, 6'd11};
      6'd16: both = {6'd46, 6'd13};
      6'd17: both = {6'd16, 6'd14};
      6'd18: both = {6'd3, 6'd6};
      6'd19: both = {6'd5, 6'd9};
      6'd20: both = {6'd10, 6'd31};
      6'd21: both = {6'd12, 6'd35};
      6'd22: both = {6'd19, 6'd37};
      6'd23: both = {6'd21, 6'd42};
      6'd24: both = {6'd26, 6'd44};
      6'd25: both = {6'd28, 6'd33};
      6'd26: both = {6'd35, 6'd34};
      6'd27: both = {6'd37, 6'd36};
      6'd28: both = {6'd42, 6'd40};
      6'd29: both = {6'd44, 6'd39};
      6'd30: both = {6'd1, 6'd43};
      6'd31: both = {6'd2, 6'd45};
      6'd32: both = {6'd4, 6'd46};
      6'd33: both = {6'd8, 6'd17};
      6'd34: both = {6'd17, 6'd18};
      6'd35: both = {6'd18, 6'd20};
      6'd36: both = {6'd20, 6'd24};
      6'd37: both = {6'd24, 6'd19};
      6'd38: both = {6'd6, 6'd21};
      6'd39: both = {6'd9, 6'd26};
      6'd40: both = {6'd22, 6'd28};
      6'd41: both = {6'd25, 6'd23};
      6'd42: both = {6'd32, 6'd27};
      6'd43: both = {6'd33, 6'd29};
      6'd44: both = {6'd34, 6'd30};
      6'd45: both = {6'd36, 6'd22};
      6'd46: both = {6'd40, 6'd25};
      6'd47: both = {6'd38, 6'd38};
      6'd48: both = {6'd41, 6'd41};
      default: both = 12'hfff;
    endcase
  end

  assign pattern_o = intra_i ? both[11:6] : both[5:0];

endmodule

`default_nettype wire
