// SPDX-License-Identifier: MIT
//
// rangeTabLPS (H.264 table 9-44).

`default_nettype none

module entropy_cabac_spans (
    input  wire [5:0]  state_i,
    output reg  [31:0] spans_o  // by qCodIRangeIdx, from 3 on the left to 0
);

  always @* begin
    case (state_i)
      0:       spans_o = {8'd240, 8'd208, 8'd176, 8'd128};
      1:       spans_o = {8'd227, 8'd197, 8'd167, 8'd128};
      2:       spans_o = {8'd216, 8'd187, 8'd158, 8'd128};
      3:       spans_o = {8'd205, 8'd178, 8'd150, 8'd123};
      4:       spans_o = {8'd195, 8'd169, 8'd142, 8'd116};
      5:       spans_o = {8'd185, 8'd160, 8'd135, 8'd111};
      6:       spans_o = {8'd175, 8'd152, 8'd128, 8'd105};
      7:       spans_o = {8'd166, 8'd144, 8'd122, 8'd100};
      8:       spans_o = {8'd158, 8'd137, 8'd116, 8'd95};
      9:       spans_o = {8'd150, 8'd130, 8'd110, 8'd90};
      10:      spans_o = {8'd142, 8'd123, 8'd104, 8'd85};
      11:      spans_o = {8'd135, 8'd117, 8'd99, 8'd81};
      12:      spans_o = {8'd128, 8'd111, 8'd94, 8'd77};
      13:      spans_o = {8'd122, 8'd105, 8'd89, 8'd73};
      14:      spans_o = {8'd116, 8'd100, 8'd85, 8'd69};
      15:      spans_o = {8'd110, 8'd95, 8'd80, 8'd66};
      16:      spans_o = {8'd104, 8'd90, 8'd76, 8'd62};
      17:      spans_o = {8'd99, 8'd86, 8'd72, 8'd59};
      18:      spans_o = {8'd94, 8'd81, 8'd69, 8'd56};
      19:      spans_o = {8'd89, 8'd77, 8'd65, 8'd53};
      20:      spans_o = {8'd85, 8'd73, 8'd62, 8'd51};
      21:      spans_o = {8'd80, 8'd69, 8'd59, 8'd48};
      22:      spans_o = {8'd76, 8'd66, 8'd56, 8'd46};
      23:      spans_o = {8'd72, 8'd63, 8'd53, 8'd43};
      24:      spans_o = {8'd69, 8'd59, 8'd50, 8'd41};
      25:      spans_o = {8'd65, 8'd56, 8'd48, 8'd39};
      26:      spans_o = {8'd62, 8'd54, 8'd45, 8'd37};
      27:      spans_o = {8'd59, 8'd51, 8'd43, 8'd35};
      28:      spans_o = {8'd56, 8'd48, 8'd41, 8'd33};
      29:      spans_o = {8'd53, 8'd46, 8'd39, 8'd32};
      30:      spans_o = {8'd50, 8'd43, 8'd37, 8'd30};
      31:      spans_o = {8'd48, 8'd41, 8'd35, 8'd29};
      32:      spans_o = {8'd45, 8'd39, 8'd33, 8'd27};
      33:      spans_o = {8'd43, 8'd37, 8'd31, 8'd26};
      34:      spans_o = {8'd41, 8'd35, 8'd30, 8'd24};
      35:      spans_o = {8'd39, 8'd33, 8'd28, 8'd23};
      36:      spans_o = {8'd37, 8'd32, 8'd27, 8'd22};
      37:      spans_o = {8'd35, 8'd30, 8'd26, 8'd21};
      38:      spans_o = {8'd33, 8'd29, 8'd24, 8'd20};
      39:      spans_o = {8'd31, 8'd27, 8'd23, 8'd19};
      40:      spans_o = {8'd30, 8'd26, 8'd22, 8'd18};
      41:      spans_o = {8'd28, 8'd25, 8'd21, 8'd17};
      42:      spans_o = {8'd27, 8'd23, 8'd20, 8'd16};
      43:      spans_o = {8'd25, 8'd22, 8'd19, 8'd15};
      44:      spans_o = {8'd24, 8'd21, 8'd18, 8'd14};
      45:      spans_o = {8'd23, 8'd20, 8'd17, 8'd14};
      46:      spans_o = {8'd22, 8'd19, 8'd16, 8'd13};
      47:      spans_o = {8'd21, 8'd18, 8'd15, 8'd12};
      48:      spans_o = {8'd20, 8'd17, 8'd14, 8'd12};
      49:      spans_o = {8'd19, 8'd16, 8'd14, 8'd11};
      50:      spans_o = {8'd18, 8'd15, 8'd13, 8'd11};
      51:      spans_o = {8'd17, 8'd15, 8'd12, 8'd10};
      52:      spans_o = {8'd16, 8'd14, 8'd12, 8'd10};
      53:      spans_o = {8'd15, 8'd13, 8'd11, 8'd9};
      54:      spans_o = {8'd14, 8'd12, 8'd11, 8'd9};
      55:      spans_o = {8'd14, 8'd12, 8'd10, 8'd8};
      56:      spans_o = {8'd13, 8'd11, 8'd9, 8'd8};
      57:      spans_o = {8'd12, 8'd11, 8'd9, 8'd7};
      58:      spans_o = {8'd12, 8'd10, 8'd9, 8'd7};
      59:      spans_o = {8'd11, 8'd10, 8'd8, 8'd7};
      60:      spans_o = {8'd11, 8'd9, 8'd8, 8'd6};
      61:      spans_o = {8'd10, 8'd9, 8'd7, 8'd6};
      default: spans_o = {8'd9, 8'd8, 8'd7, 8'd6};
    endcase
  end

endmodule

`default_nettype wire
