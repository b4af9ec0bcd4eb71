// SPDX-License-Identifier: MIT
//
// Table 9-5: coeff_token. After its leading zeros and the one, no code has more than three
// bits, so those and the count of zeros are the whole key.

`default_nettype none

module vld_token_table (
    input  wire [5:0] window_i,     // the next bits, the first highest
    input  wire [4:0] zeros_i,      // before the first one of the next bits
    input  wire [2:0] after_i,      // the bits behind that one
    input  wire [1:0] nc_class_i,   // the table of coeff_token
    input  wire       chroma_dc_i,  // nC is -1
    output wire       invalid_o,
    output wire [4:0] total_o,      // TotalCoeff
    output wire [1:0] ones_o,       // TrailingOnes
    output wire [4:0] length_o      // with the signs of the trailing ones; 1 if invalid
);

`include "vld_codes.vh"

  // The lowest bit of each field of an entry.
  localparam integer Length    = 0;
  localparam integer Ones      = 5;
  localparam integer Total     = 7;
  localparam integer IsInvalid = 12;

  localparam [12:0] Invalid = {1'b1, 7'd0, 5'd1};

  function [12:0] token(input [4:0] total, input [1:0] ones, input [4:0] length);
    token = {1'b0, total, ones, length + {3'd0, ones}};
  endfunction

  wire [7:0] key = {zeros_i, after_i};

  reg [12:0] under_2;
  reg [12:0] under_4;
  reg [12:0] under_8;
  reg [12:0] chroma_dc;

  always @* begin
    casez (key)
      {5'd0, 3'b???}: under_2 = token(0, 0, 1);
      {5'd1, 3'b???}: under_2 = token(1, 1, 2);
      {5'd2, 3'b???}: under_2 = token(2, 2, 3);
      {5'd3, 3'b00?}: under_2 = token(2, 1, 6);
      {5'd3, 3'b01?}: under_2 = token(1, 0, 6);
      {5'd3, 3'b1??}: under_2 = token(3, 3, 5);
      {5'd4, 3'b00?}: under_2 = token(5, 3, 7);
      {5'd4, 3'b01?}: under_2 = token(3, 2, 7);
      {5'd4, 3'b1??}: under_2 = token(4, 3, 6);
      {5'd5, 3'b00?}: under_2 = token(6, 3, 8);
      {5'd5, 3'b01?}: under_2 = token(4, 2, 8);
      {5'd5, 3'b10?}: under_2 = token(3, 1, 8);
      {5'd5, 3'b11?}: under_2 = token(2, 0, 8);
      {5'd6, 3'b00?}: under_2 = token(7, 3, 9);
      {5'd6, 3'b01?}: under_2 = token(5, 2, 9);
      {5'd6, 3'b10?}: under_2 = token(4, 1, 9);
      {5'd6, 3'b11?}: under_2 = token(3, 0, 9);
      {5'd7, 3'b00?}: under_2 = token(8, 3, 10);
      {5'd7, 3'b01?}: under_2 = token(6, 2, 10);
      {5'd7, 3'b10?}: under_2 = token(5, 1, 10);
      {5'd7, 3'b11?}: under_2 = token(4, 0, 10);
      {5'd8, 3'b00?}: under_2 = token(9, 3, 11);
      {5'd8, 3'b01?}: under_2 = token(7, 2, 11);
      {5'd8, 3'b10?}: under_2 = token(6, 1, 11);
      {5'd8, 3'b11?}: under_2 = token(5, 0, 11);
      {5'd9, 3'b000}: under_2 = token(8, 0, 13);
      {5'd9, 3'b001}: under_2 = token(9, 2, 13);
      {5'd9, 3'b010}: under_2 = token(8, 1, 13);
      {5'd9, 3'b011}: under_2 = token(7, 0, 13);
      {5'd9, 3'b100}: under_2 = token(10, 3, 13);
      {5'd9, 3'b101}: under_2 = token(8, 2, 13);
      {5'd9, 3'b110}: under_2 = token(7, 1, 13);
      {5'd9, 3'b111}: under_2 = token(6, 0, 13);
      {5'd10, 3'b000}: under_2 = token(12, 3, 14);
      {5'd10, 3'b001}: under_2 = token(11, 2, 14);
      {5'd10, 3'b010}: under_2 = token(10, 1, 14);
      {5'd10, 3'b011}: under_2 = token(10, 0, 14);
      {5'd10, 3'b100}: under_2 = token(11, 3, 14);
      {5'd10, 3'b101}: under_2 = token(10, 2, 14);
      {5'd10, 3'b110}: under_2 = token(9, 1, 14);
      {5'd10, 3'b111}: under_2 = token(9, 0, 14);
      {5'd11, 3'b000}: under_2 = token(14, 3, 15);
      {5'd11, 3'b001}: under_2 = token(13, 2, 15);
      {5'd11, 3'b010}: under_2 = token(12, 1, 15);
      {5'd11, 3'b011}: under_2 = token(12, 0, 15);
      {5'd11, 3'b100}: under_2 = token(13, 3, 15);
      {5'd11, 3'b101}: under_2 = token(12, 2, 15);
      {5'd11, 3'b110}: under_2 = token(11, 1, 15);
      {5'd11, 3'b111}: under_2 = token(11, 0, 15);
      {5'd12, 3'b000}: under_2 = token(16, 3, 16);
      {5'd12, 3'b001}: under_2 = token(15, 2, 16);
      {5'd12, 3'b010}: under_2 = token(15, 1, 16);
      {5'd12, 3'b011}: under_2 = token(14, 0, 16);
      {5'd12, 3'b100}: under_2 = token(15, 3, 16);
      {5'd12, 3'b101}: under_2 = token(14, 2, 16);
      {5'd12, 3'b110}: under_2 = token(14, 1, 16);
      {5'd12, 3'b111}: under_2 = token(13, 0, 16);
      {5'd13, 3'b00?}: under_2 = token(16, 0, 16);
      {5'd13, 3'b01?}: under_2 = token(16, 2, 16);
      {5'd13, 3'b10?}: under_2 = token(16, 1, 16);
      {5'd13, 3'b11?}: under_2 = token(15, 0, 16);
      {5'd14, 3'b???}: under_2 = token(13, 1, 15);
      default: under_2 = Invalid;
    endcase
  end

  always @* begin
    casez (key)
      {5'd0, 3'b0??}: under_4 = token(1, 1, 2);
      {5'd0, 3'b1??}: under_4 = token(0, 0, 2);
      {5'd1, 3'b00?}: under_4 = token(4, 3, 4);
      {5'd1, 3'b01?}: under_4 = token(3, 3, 4);
      {5'd1, 3'b1??}: under_4 = token(2, 2, 3);
      {5'd2, 3'b000}: under_4 = token(6, 3, 6);
      {5'd2, 3'b001}: under_4 = token(3, 2, 6);
      {5'd2, 3'b010}: under_4 = token(3, 1, 6);
      {5'd2, 3'b011}: under_4 = token(1, 0, 6);
      {5'd2, 3'b10?}: under_4 = token(5, 3, 5);
      {5'd2, 3'b11?}: under_4 = token(2, 1, 5);
      {5'd3, 3'b00?}: under_4 = token(7, 3, 6);
      {5'd3, 3'b01?}: under_4 = token(4, 2, 6);
      {5'd3, 3'b10?}: under_4 = token(4, 1, 6);
      {5'd3, 3'b11?}: under_4 = token(2, 0, 6);
      {5'd4, 3'b00?}: under_4 = token(8, 3, 7);
      {5'd4, 3'b01?}: under_4 = token(5, 2, 7);
      {5'd4, 3'b10?}: under_4 = token(5, 1, 7);
      {5'd4, 3'b11?}: under_4 = token(3, 0, 7);
      {5'd5, 3'b00?}: under_4 = token(5, 0, 8);
      {5'd5, 3'b01?}: under_4 = token(6, 2, 8);
      {5'd5, 3'b10?}: under_4 = token(6, 1, 8);
      {5'd5, 3'b11?}: under_4 = token(4, 0, 8);
      {5'd6, 3'b00?}: under_4 = token(9, 3, 9);
      {5'd6, 3'b01?}: under_4 = token(7, 2, 9);
      {5'd6, 3'b10?}: under_4 = token(7, 1, 9);
      {5'd6, 3'b11?}: under_4 = token(6, 0, 9);
      {5'd7, 3'b000}: under_4 = token(11, 3, 11);
      {5'd7, 3'b001}: under_4 = token(9, 2, 11);
      {5'd7, 3'b010}: under_4 = token(9, 1, 11);
      {5'd7, 3'b011}: under_4 = token(8, 0, 11);
      {5'd7, 3'b100}: under_4 = token(10, 3, 11);
      {5'd7, 3'b101}: under_4 = token(8, 2, 11);
      {5'd7, 3'b110}: under_4 = token(8, 1, 11);
      {5'd7, 3'b111}: under_4 = token(7, 0, 11);
      {5'd8, 3'b000}: under_4 = token(11, 0, 12);
      {5'd8, 3'b001}: under_4 = token(11, 2, 12);
      {5'd8, 3'b010}: under_4 = token(11, 1, 12);
      {5'd8, 3'b011}: under_4 = token(10, 0, 12);
      {5'd8, 3'b100}: under_4 = token(12, 3, 12);
      {5'd8, 3'b101}: under_4 = token(10, 2, 12);
      {5'd8, 3'b110}: under_4 = token(10, 1, 12);
      {5'd8, 3'b111}: under_4 = token(9, 0, 12);
      {5'd9, 3'b000}: under_4 = token(14, 3, 13);
      {5'd9, 3'b001}: under_4 = token(13, 2, 13);
      {5'd9, 3'b010}: under_4 = token(13, 1, 13);
      {5'd9, 3'b011}: under_4 = token(13, 0, 13);
      {5'd9, 3'b100}: under_4 = token(13, 3, 13);
      {5'd9, 3'b101}: under_4 = token(12, 2, 13);
      {5'd9, 3'b110}: under_4 = token(12, 1, 13);
      {5'd9, 3'b111}: under_4 = token(12, 0, 13);
      {5'd10, 3'b000}: under_4 = token(15, 1, 14);
      {5'd10, 3'b001}: under_4 = token(15, 0, 14);
      {5'd10, 3'b010}: under_4 = token(15, 2, 14);
      {5'd10, 3'b011}: under_4 = token(14, 1, 14);
      {5'd10, 3'b10?}: under_4 = token(14, 2, 13);
      {5'd10, 3'b11?}: under_4 = token(14, 0, 13);
      {5'd11, 3'b00?}: under_4 = token(16, 3, 14);
      {5'd11, 3'b01?}: under_4 = token(16, 2, 14);
      {5'd11, 3'b10?}: under_4 = token(16, 1, 14);
      {5'd11, 3'b11?}: under_4 = token(16, 0, 14);
      {5'd12, 3'b???}: under_4 = token(15, 3, 13);
      default: under_4 = Invalid;
    endcase
  end

  always @* begin
    casez (key)
      {5'd0, 3'b000}: under_8 = token(7, 3, 4);
      {5'd0, 3'b001}: under_8 = token(6, 3, 4);
      {5'd0, 3'b010}: under_8 = token(5, 3, 4);
      {5'd0, 3'b011}: under_8 = token(4, 3, 4);
      {5'd0, 3'b100}: under_8 = token(3, 3, 4);
      {5'd0, 3'b101}: under_8 = token(2, 2, 4);
      {5'd0, 3'b110}: under_8 = token(1, 1, 4);
      {5'd0, 3'b111}: under_8 = token(0, 0, 4);
      {5'd1, 3'b000}: under_8 = token(5, 1, 5);
      {5'd1, 3'b001}: under_8 = token(5, 2, 5);
      {5'd1, 3'b010}: under_8 = token(4, 1, 5);
      {5'd1, 3'b011}: under_8 = token(4, 2, 5);
      {5'd1, 3'b100}: under_8 = token(3, 1, 5);
      {5'd1, 3'b101}: under_8 = token(8, 3, 5);
      {5'd1, 3'b110}: under_8 = token(3, 2, 5);
      {5'd1, 3'b111}: under_8 = token(2, 1, 5);
      {5'd2, 3'b000}: under_8 = token(3, 0, 6);
      {5'd2, 3'b001}: under_8 = token(7, 2, 6);
      {5'd2, 3'b010}: under_8 = token(7, 1, 6);
      {5'd2, 3'b011}: under_8 = token(2, 0, 6);
      {5'd2, 3'b100}: under_8 = token(9, 3, 6);
      {5'd2, 3'b101}: under_8 = token(6, 2, 6);
      {5'd2, 3'b110}: under_8 = token(6, 1, 6);
      {5'd2, 3'b111}: under_8 = token(1, 0, 6);
      {5'd3, 3'b000}: under_8 = token(7, 0, 7);
      {5'd3, 3'b001}: under_8 = token(6, 0, 7);
      {5'd3, 3'b010}: under_8 = token(9, 2, 7);
      {5'd3, 3'b011}: under_8 = token(5, 0, 7);
      {5'd3, 3'b100}: under_8 = token(10, 3, 7);
      {5'd3, 3'b101}: under_8 = token(8, 2, 7);
      {5'd3, 3'b110}: under_8 = token(8, 1, 7);
      {5'd3, 3'b111}: under_8 = token(4, 0, 7);
      {5'd4, 3'b000}: under_8 = token(12, 3, 8);
      {5'd4, 3'b001}: under_8 = token(11, 2, 8);
      {5'd4, 3'b010}: under_8 = token(10, 1, 8);
      {5'd4, 3'b011}: under_8 = token(9, 0, 8);
      {5'd4, 3'b100}: under_8 = token(11, 3, 8);
      {5'd4, 3'b101}: under_8 = token(10, 2, 8);
      {5'd4, 3'b110}: under_8 = token(9, 1, 8);
      {5'd4, 3'b111}: under_8 = token(8, 0, 8);
      {5'd5, 3'b000}: under_8 = token(12, 0, 9);
      {5'd5, 3'b001}: under_8 = token(13, 2, 9);
      {5'd5, 3'b010}: under_8 = token(12, 1, 9);
      {5'd5, 3'b011}: under_8 = token(11, 0, 9);
      {5'd5, 3'b100}: under_8 = token(13, 3, 9);
      {5'd5, 3'b101}: under_8 = token(12, 2, 9);
      {5'd5, 3'b110}: under_8 = token(11, 1, 9);
      {5'd5, 3'b111}: under_8 = token(10, 0, 9);
      {5'd6, 3'b000}: under_8 = token(15, 1, 10);
      {5'd6, 3'b001}: under_8 = token(14, 0, 10);
      {5'd6, 3'b010}: under_8 = token(14, 3, 10);
      {5'd6, 3'b011}: under_8 = token(14, 2, 10);
      {5'd6, 3'b100}: under_8 = token(14, 1, 10);
      {5'd6, 3'b101}: under_8 = token(13, 0, 10);
      {5'd6, 3'b11?}: under_8 = token(13, 1, 9);
      {5'd7, 3'b00?}: under_8 = token(16, 1, 10);
      {5'd7, 3'b01?}: under_8 = token(15, 0, 10);
      {5'd7, 3'b10?}: under_8 = token(15, 3, 10);
      {5'd7, 3'b11?}: under_8 = token(15, 2, 10);
      {5'd8, 3'b0??}: under_8 = token(16, 3, 10);
      {5'd8, 3'b1??}: under_8 = token(16, 2, 10);
      {5'd9, 3'b???}: under_8 = token(16, 0, 10);
      default: under_8 = Invalid;
    endcase
  end

  always @* begin
    casez (key)
      {5'd0, 3'b???}: chroma_dc = token(1, 1, 1);
      {5'd1, 3'b???}: chroma_dc = token(0, 0, 2);
      {5'd2, 3'b???}: chroma_dc = token(2, 2, 3);
      {5'd3, 3'b00?}: chroma_dc = token(2, 0, 6);
      {5'd3, 3'b01?}: chroma_dc = token(3, 3, 6);
      {5'd3, 3'b10?}: chroma_dc = token(2, 1, 6);
      {5'd3, 3'b11?}: chroma_dc = token(1, 0, 6);
      {5'd4, 3'b0??}: chroma_dc = token(4, 0, 6);
      {5'd4, 3'b1??}: chroma_dc = token(3, 0, 6);
      {5'd5, 3'b0??}: chroma_dc = token(3, 2, 7);
      {5'd5, 3'b1??}: chroma_dc = token(3, 1, 7);
      {5'd6, 3'b0??}: chroma_dc = token(4, 2, 8);
      {5'd6, 3'b1??}: chroma_dc = token(4, 1, 8);
      default: chroma_dc = token(4, 3, 7);
    endcase
  end

  // From nC 8 on, six bits hold TotalCoeff - 1 and TrailingOnes.
  wire [4:0] fixed_total = {1'b0, window_i[5:2]} + 5'd1;
  wire [12:0] from_8 =
      window_i == 6'b000011               ? token(0, 0, 6) :
      {3'd0, window_i[1:0]} > fixed_total ? Invalid : token(fixed_total, window_i[1:0], 6);

  wire [12:0] entry = chroma_dc_i            ? chroma_dc :
                      nc_class_i == NcUnder2 ? under_2 :
                      nc_class_i == NcUnder4 ? under_4 :
                      nc_class_i == NcUnder8 ? under_8 : from_8;

  assign invalid_o = entry[IsInvalid];
  assign total_o   = entry[Total+:5];
  assign ones_o    = entry[Ones+:2];
  assign length_o  = entry[Length+:5];

endmodule

`default_nettype wire
