// SPDX-License-Identifier: MIT
//
// Table 9-10: run_before. Three bits decide, but for long runs, which are a count of zeros.

`default_nettype none

module vld_run_table (
    input  wire [2:0] window_i,  // the next bits, the first highest
    input  wire [4:0] zeros_i,   // before the first one of the next bits
    input  wire [3:0] zeros_left_i,
    output wire       long_o,    // more than three bits
    output wire       invalid_o,
    output reg  [3:0] value_o,
    output reg  [3:0] length_o   // 1 if invalid
);

  wire [2:0] row = zeros_left_i[3] ? 3'd7 : zeros_left_i[2:0];  // 7 serves all above 6

  wire [3:0] of_two   = {2'd0, ~window_i[2:1]};
  wire [3:0] of_three = {1'b0, ~window_i};

  assign long_o    = row == 3'd7 && window_i == 3'd0;
  assign invalid_o = row == 3'd7 && zeros_i > 5'd10;

  reg [7:0] code;  // {value, length}

  always @* begin
    casez ({row, window_i})
      {3'd1, 3'b???}, {3'd2, 3'b1??}:
                      code = {{3'd0, !window_i[2]}, 4'd1};
      {3'd2, 3'b0??}: code = {of_two - 4'd1, 4'd2};
      {3'd4, 3'b00?}: code = {of_three - 4'd3, 4'd3};
      {3'd5, 3'b0??}: code = {of_three - 4'd2, 4'd3};
      {3'd6, 3'b000}: code = {4'd1, 4'd3};
      {3'd6, 3'b001}: code = {4'd2, 4'd3};
      {3'd6, 3'b011}: code = {4'd3, 4'd3};
      {3'd6, 3'b010}: code = {4'd4, 4'd3};
      {3'd6, 3'b101}: code = {4'd5, 4'd3};
      {3'd6, 3'b100}: code = {4'd6, 4'd3};
      {3'd7, 3'b000}: code = {zeros_i[3:0] + 4'd4, invalid_o ? 4'd1 : zeros_i[3:0] + 4'd1};
      {3'd7, 3'b1??}, {3'd7, 3'b01?}, {3'd7, 3'b001}:
                      code = {of_three, 4'd3};
      default:        code = {of_two, 4'd2};
    endcase
    value_o  = code[7:4];
    length_o = code[3:0];
  end

endmodule

`default_nettype wire
