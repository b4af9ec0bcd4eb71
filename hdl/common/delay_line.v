// SPDX-License-Identifier: MIT
//
// Carries control beside a pipeline that never stalls. Only valid is reset.

`default_nettype none

module delay_line #(
    parameter integer Width  = 8,
    parameter integer Clocks = 2  // at least 1
) (
    input  wire             clk_i,
    input  wire             rst_ni,
    input  wire             valid_i,
    input  wire [Width-1:0] data_i,
    output wire             valid_o,  // valid_i, so many clocks later
    output wire [Width-1:0] data_o
);

  reg [Clocks-1:0]       valid_q;
  reg [Width*Clocks-1:0] data_q;

  // The input, then each stage.
  wire [Clocks:0]             valid = {valid_q, valid_i};
  wire [Width*(Clocks+1)-1:0] data  = {data_q, data_i};

  assign valid_o = valid[Clocks];
  assign data_o  = data[Width*Clocks+:Width];

  always @(posedge clk_i) begin
    valid_q <= rst_ni ? valid[Clocks-1:0] : {Clocks{1'b0}};
    data_q  <= data[Width*Clocks-1:0];
  end

endmodule

`default_nettype wire
