// SPDX-License-Identifier: MIT
//
// The codeNum of coded_block_pattern (H.264 table 9-4).

`default_nettype none

module entropy_pattern_table (
    input  wire [5:0] pattern_i,
    input  wire       is_intra_i,
    input  wire       has_chroma_i,
    output wire [5:0] number_o
);

  // By pattern, from the last to the first.
  localparam [6*48-1:0] Intra = {
    6'd0, 6'd15, 6'd14, 6'd28, 6'd13, 6'd27, 6'd47, 6'd45, 6'd12, 6'd46, 6'd26, 6'd44,
    6'd25, 6'd43, 6'd42, 6'd41, 6'd1, 6'd7, 6'd6, 6'd24, 6'd5, 6'd23, 6'd40, 6'd36,
    6'd4, 6'd39, 6'd22, 6'd35, 6'd21, 6'd34, 6'd33, 6'd16, 6'd2, 6'd11, 6'd10, 6'd20,
    6'd9, 6'd19, 6'd38, 6'd32, 6'd8, 6'd37, 6'd18, 6'd31, 6'd17, 6'd30, 6'd29, 6'd3
  };
  localparam [6*48-1:0] Inter = {
    6'd12, 6'd31, 6'd30, 6'd23, 6'd29, 6'd22, 6'd47, 6'd27, 6'd28, 6'd46, 6'd21, 6'd26,
    6'd20, 6'd25, 6'd24, 6'd6, 6'd19, 6'd43, 6'd42, 6'd39, 6'd41, 6'd38, 6'd45, 6'd35,
    6'd40, 6'd44, 6'd37, 6'd34, 6'd36, 6'd33, 6'd32, 6'd1, 6'd11, 6'd16, 6'd15, 6'd10,
    6'd14, 6'd9, 6'd18, 6'd5, 6'd13, 6'd17, 6'd8, 6'd4, 6'd7, 6'd3, 6'd2, 6'd0
  };
  localparam [4*16-1:0] GreyIntra = {
    4'd0, 4'd5, 4'd4, 4'd9, 4'd3, 4'd8, 4'd15, 4'd13,
    4'd2, 4'd14, 4'd7, 4'd12, 4'd6, 4'd11, 4'd10, 4'd1
  };
  localparam [4*16-1:0] GreyInter = {
    4'd9, 4'd13, 4'd12, 4'd8, 4'd11, 4'd7, 4'd15, 4'd4,
    4'd10, 4'd14, 4'd6, 4'd3, 4'd5, 4'd2, 4'd1, 4'd0
  };

  wire [5:0] with_chroma = is_intra_i ? Intra[6*pattern_i+:6] : Inter[6*pattern_i+:6];
  wire [3:0] luma        = pattern_i[3:0];
  wire [3:0] without     = is_intra_i ? GreyIntra[4*luma+:4] : GreyInter[4*luma+:4];

  assign number_o = has_chroma_i ? with_chroma : {2'd0, without};

endmodule

`default_nettype wire
