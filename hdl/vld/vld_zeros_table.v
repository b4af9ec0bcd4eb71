// SPDX-License-Identifier: MIT
//
// Tables 9-7 to 9-9: total_zeros, by the count of leading zeros and two bits after the one.

`default_nettype none

module vld_zeros_table (
    input  wire [4:0] zeros_i,  // before the first one of the next bits
    input  wire [1:0] after_i,  // the bits behind that one
    input  wire [3:0] total_i,  // TotalCoeff
    input  wire       chroma_dc_i,
    output wire       invalid_o,
    output wire [3:0] value_o,
    output wire [3:0] length_o  // 1 if invalid
);

  localparam [7:0] Invalid = {4'd15, 4'd1};

  wire [5:0] key = {zeros_i[3:0] | {4{zeros_i[4]}}, after_i};

  reg [7:0] code;  // {value, length}

  always @* begin
    case ({chroma_dc_i, total_i})
      5'd1: casez (key)
        {4'd0, 2'b??}: code = {4'd0, 4'd1};
        {4'd1, 2'b0?}: code = {4'd2, 4'd3};
        {4'd1, 2'b1?}: code = {4'd1, 4'd3};
        {4'd2, 2'b0?}: code = {4'd4, 4'd4};
        {4'd2, 2'b1?}: code = {4'd3, 4'd4};
        {4'd3, 2'b0?}: code = {4'd6, 4'd5};
        {4'd3, 2'b1?}: code = {4'd5, 4'd5};
        {4'd4, 2'b0?}: code = {4'd8, 4'd6};
        {4'd4, 2'b1?}: code = {4'd7, 4'd6};
        {4'd5, 2'b0?}: code = {4'd10, 4'd7};
        {4'd5, 2'b1?}: code = {4'd9, 4'd7};
        {4'd6, 2'b0?}: code = {4'd12, 4'd8};
        {4'd6, 2'b1?}: code = {4'd11, 4'd8};
        {4'd7, 2'b0?}: code = {4'd14, 4'd9};
        {4'd7, 2'b1?}: code = {4'd13, 4'd9};
        {4'd8, 2'b??}: code = {4'd15, 4'd9};
        default: code = Invalid;
      endcase
      5'd2: casez (key)
        {4'd0, 2'b00}: code = {4'd3, 4'd3};
        {4'd0, 2'b01}: code = {4'd2, 4'd3};
        {4'd0, 2'b10}: code = {4'd1, 4'd3};
        {4'd0, 2'b11}: code = {4'd0, 4'd3};
        {4'd1, 2'b00}: code = {4'd6, 4'd4};
        {4'd1, 2'b01}: code = {4'd5, 4'd4};
        {4'd1, 2'b1?}: code = {4'd4, 4'd3};
        {4'd2, 2'b0?}: code = {4'd8, 4'd4};
        {4'd2, 2'b1?}: code = {4'd7, 4'd4};
        {4'd3, 2'b0?}: code = {4'd10, 4'd5};
        {4'd3, 2'b1?}: code = {4'd9, 4'd5};
        {4'd4, 2'b0?}: code = {4'd12, 4'd6};
        {4'd4, 2'b1?}: code = {4'd11, 4'd6};
        {4'd5, 2'b??}: code = {4'd13, 4'd6};
        default: code = {4'd14, 4'd6};
      endcase
      5'd3: casez (key)
        {4'd0, 2'b00}: code = {4'd6, 4'd3};
        {4'd0, 2'b01}: code = {4'd3, 4'd3};
        {4'd0, 2'b10}: code = {4'd2, 4'd3};
        {4'd0, 2'b11}: code = {4'd1, 4'd3};
        {4'd1, 2'b00}: code = {4'd4, 4'd4};
        {4'd1, 2'b01}: code = {4'd0, 4'd4};
        {4'd1, 2'b1?}: code = {4'd7, 4'd3};
        {4'd2, 2'b0?}: code = {4'd8, 4'd4};
        {4'd2, 2'b1?}: code = {4'd5, 4'd4};
        {4'd3, 2'b0?}: code = {4'd10, 4'd5};
        {4'd3, 2'b1?}: code = {4'd9, 4'd5};
        {4'd4, 2'b??}: code = {4'd12, 4'd5};
        {4'd5, 2'b??}: code = {4'd11, 4'd6};
        default: code = {4'd13, 4'd6};
      endcase
      5'd4: casez (key)
        {4'd0, 2'b00}: code = {4'd6, 4'd3};
        {4'd0, 2'b01}: code = {4'd5, 4'd3};
        {4'd0, 2'b10}: code = {4'd4, 4'd3};
        {4'd0, 2'b11}: code = {4'd1, 4'd3};
        {4'd1, 2'b00}: code = {4'd3, 4'd4};
        {4'd1, 2'b01}: code = {4'd2, 4'd4};
        {4'd1, 2'b1?}: code = {4'd8, 4'd3};
        {4'd2, 2'b0?}: code = {4'd9, 4'd4};
        {4'd2, 2'b1?}: code = {4'd7, 4'd4};
        {4'd3, 2'b0?}: code = {4'd10, 4'd5};
        {4'd3, 2'b1?}: code = {4'd0, 4'd5};
        {4'd4, 2'b??}: code = {4'd11, 4'd5};
        default: code = {4'd12, 4'd5};
      endcase
      5'd5: casez (key)
        {4'd0, 2'b00}: code = {4'd6, 4'd3};
        {4'd0, 2'b01}: code = {4'd5, 4'd3};
        {4'd0, 2'b10}: code = {4'd4, 4'd3};
        {4'd0, 2'b11}: code = {4'd3, 4'd3};
        {4'd1, 2'b00}: code = {4'd1, 4'd4};
        {4'd1, 2'b01}: code = {4'd0, 4'd4};
        {4'd1, 2'b1?}: code = {4'd7, 4'd3};
        {4'd2, 2'b0?}: code = {4'd8, 4'd4};
        {4'd2, 2'b1?}: code = {4'd2, 4'd4};
        {4'd3, 2'b??}: code = {4'd10, 4'd4};
        {4'd4, 2'b??}: code = {4'd9, 4'd5};
        default: code = {4'd11, 4'd5};
      endcase
      5'd6: casez (key)
        {4'd0, 2'b00}: code = {4'd5, 4'd3};
        {4'd0, 2'b01}: code = {4'd4, 4'd3};
        {4'd0, 2'b10}: code = {4'd3, 4'd3};
        {4'd0, 2'b11}: code = {4'd2, 4'd3};
        {4'd1, 2'b0?}: code = {4'd7, 4'd3};
        {4'd1, 2'b1?}: code = {4'd6, 4'd3};
        {4'd2, 2'b??}: code = {4'd9, 4'd3};
        {4'd3, 2'b??}: code = {4'd8, 4'd4};
        {4'd4, 2'b??}: code = {4'd1, 4'd5};
        {4'd5, 2'b??}: code = {4'd0, 4'd6};
        default: code = {4'd10, 4'd6};
      endcase
      5'd7: casez (key)
        {4'd0, 2'b00}: code = {4'd3, 4'd3};
        {4'd0, 2'b01}: code = {4'd2, 4'd3};
        {4'd0, 2'b1?}: code = {4'd5, 4'd2};
        {4'd1, 2'b0?}: code = {4'd6, 4'd3};
        {4'd1, 2'b1?}: code = {4'd4, 4'd3};
        {4'd2, 2'b??}: code = {4'd8, 4'd3};
        {4'd3, 2'b??}: code = {4'd7, 4'd4};
        {4'd4, 2'b??}: code = {4'd1, 4'd5};
        {4'd5, 2'b??}: code = {4'd0, 4'd6};
        default: code = {4'd9, 4'd6};
      endcase
      5'd8: casez (key)
        {4'd0, 2'b0?}: code = {4'd5, 4'd2};
        {4'd0, 2'b1?}: code = {4'd4, 4'd2};
        {4'd1, 2'b0?}: code = {4'd6, 4'd3};
        {4'd1, 2'b1?}: code = {4'd3, 4'd3};
        {4'd2, 2'b??}: code = {4'd7, 4'd3};
        {4'd3, 2'b??}: code = {4'd1, 4'd4};
        {4'd4, 2'b??}: code = {4'd2, 4'd5};
        {4'd5, 2'b??}: code = {4'd0, 4'd6};
        default: code = {4'd8, 4'd6};
      endcase
      5'd9: casez (key)
        {4'd0, 2'b0?}: code = {4'd4, 4'd2};
        {4'd0, 2'b1?}: code = {4'd3, 4'd2};
        {4'd1, 2'b??}: code = {4'd6, 4'd2};
        {4'd2, 2'b??}: code = {4'd5, 4'd3};
        {4'd3, 2'b??}: code = {4'd2, 4'd4};
        {4'd4, 2'b??}: code = {4'd7, 4'd5};
        {4'd5, 2'b??}: code = {4'd0, 4'd6};
        default: code = {4'd1, 4'd6};
      endcase
      5'd10: casez (key)
        {4'd0, 2'b0?}: code = {4'd4, 4'd2};
        {4'd0, 2'b1?}: code = {4'd3, 4'd2};
        {4'd1, 2'b??}: code = {4'd5, 4'd2};
        {4'd2, 2'b??}: code = {4'd2, 4'd3};
        {4'd3, 2'b??}: code = {4'd6, 4'd4};
        {4'd4, 2'b??}: code = {4'd0, 4'd5};
        default: code = {4'd1, 4'd5};
      endcase
      5'd11: casez (key)
        {4'd0, 2'b??}: code = {4'd4, 4'd1};
        {4'd1, 2'b0?}: code = {4'd3, 4'd3};
        {4'd1, 2'b1?}: code = {4'd5, 4'd3};
        {4'd2, 2'b??}: code = {4'd2, 4'd3};
        {4'd3, 2'b??}: code = {4'd1, 4'd4};
        default: code = {4'd0, 4'd4};
      endcase
      5'd12: casez (key)
        {4'd0, 2'b??}: code = {4'd3, 4'd1};
        {4'd1, 2'b??}: code = {4'd2, 4'd2};
        {4'd2, 2'b??}: code = {4'd4, 4'd3};
        {4'd3, 2'b??}: code = {4'd1, 4'd4};
        default: code = {4'd0, 4'd4};
      endcase
      5'd13: casez (key)
        {4'd0, 2'b??}: code = {4'd2, 4'd1};
        {4'd1, 2'b??}: code = {4'd3, 4'd2};
        {4'd2, 2'b??}: code = {4'd1, 4'd3};
        default: code = {4'd0, 4'd3};
      endcase
      5'd14: casez (key)
        {4'd0, 2'b??}: code = {4'd2, 4'd1};
        {4'd1, 2'b??}: code = {4'd1, 4'd2};
        default: code = {4'd0, 4'd2};
      endcase
      5'd15: casez (key)
        {4'd0, 2'b??}: code = {4'd1, 4'd1};
        default: code = {4'd0, 4'd1};
      endcase
      5'd17: casez (key)
        {4'd0, 2'b??}: code = {4'd0, 4'd1};
        {4'd1, 2'b??}: code = {4'd1, 4'd2};
        {4'd2, 2'b??}: code = {4'd2, 4'd3};
        default: code = {4'd3, 4'd3};
      endcase
      5'd18: casez (key)
        {4'd0, 2'b??}: code = {4'd0, 4'd1};
        {4'd1, 2'b??}: code = {4'd1, 4'd2};
        default: code = {4'd2, 4'd2};
      endcase
      default: casez (key)
        {4'd0, 2'b??}: code = {4'd0, 4'd1};
        default: code = {4'd1, 4'd1};
      endcase
    endcase
  end

  assign value_o   = code[7:4];
  assign length_o  = code[3:0];
  assign invalid_o = code == Invalid;

endmodule

`default_nettype wire
