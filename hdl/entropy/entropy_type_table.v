// SPDX-License-Identifier: MIT
//
// The bins of mb_type and sub_mb_type in P and B slices (H.264 tables 9-37 and 9-38). For an
// intra macroblock they are the prefix.

`default_nettype none

module entropy_type_table (
    input  wire       is_b_i,
    input  wire       is_sub_i,
    input  wire       is_intra_i,
    input  wire [4:0] type_i,
    output reg  [9:0] bins_o  // {their count, the bins with the last one lowest}
);

  always @* begin
    if (is_intra_i) bins_o = is_b_i ? {3'd6, 7'b111101} : {3'd1, 7'b1};
    else if (!is_b_i) begin
      case ({is_sub_i, type_i[1:0]})
        3'd0:    bins_o = {3'd3, 7'b000};
        3'd1:    bins_o = {3'd3, 7'b011};
        3'd2:    bins_o = {3'd3, 7'b010};
        3'd3:    bins_o = {3'd3, 7'b001};
        3'd4:    bins_o = {3'd1, 7'b1};
        3'd5:    bins_o = {3'd2, 7'b00};
        3'd6:    bins_o = {3'd3, 7'b011};
        default: bins_o = {3'd3, 7'b010};
      endcase
    end else if (type_i == 0) bins_o = {3'd1, 7'b0};
    else if (type_i < 3) bins_o = {3'd3, 6'b10, type_i[1]};
    else if (is_sub_i) begin
      if (type_i < 7) bins_o = {3'd5, 5'b110, type_i[1:0] - 2'd3};
      else if (type_i < 11) bins_o = {3'd6, 5'b1110, type_i[1:0] - 2'd3};
      else bins_o = {3'd5, 6'b1111, !type_i[0]};
    end else if (type_i < 11) bins_o = {3'd6, 4'b110, type_i[2:0] - 3'd3};
    else if (type_i == 11) bins_o = {3'd6, 7'b111110};
    else if (type_i == 22) bins_o = {3'd6, 7'b111111};
    else bins_o = {3'd7, 3'b111, type_i[3:0] - 4'd12};
  end

endmodule

`default_nettype wire
