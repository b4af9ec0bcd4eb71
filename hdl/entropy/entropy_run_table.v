// SPDX-License-Identifier: MIT
//
// run_before (H.264 table 9-10). With no zeros left it has no code.

`default_nettype none

module entropy_run_table (
    input  wire [3:0] zeros_i,
    input  wire [3:0] run_i,
    output wire [2:0] code_o,
    output wire [3:0] length_o
);

  reg [6:0] entry;

  assign length_o = entry[6:3];
  assign code_o   = entry[2:0];

  always @* begin
    if (zeros_i > 6) entry = run_i > 6 ? {run_i - 4'd3, 3'b001} : {4'd3, ~run_i[2:0]};
    else begin
      case ({zeros_i[2:0], run_i[2:0]})
        6'o10:   entry = {4'd1, 3'b1};
        6'o11:   entry = {4'd1, 3'b0};
        6'o20:   entry = {4'd1, 3'b1};
        6'o21:   entry = {4'd2, 3'b01};
        6'o22:   entry = {4'd2, 3'b00};
        6'o30:   entry = {4'd2, 3'b11};
        6'o31:   entry = {4'd2, 3'b10};
        6'o32:   entry = {4'd2, 3'b01};
        6'o33:   entry = {4'd2, 3'b00};
        6'o40:   entry = {4'd2, 3'b11};
        6'o41:   entry = {4'd2, 3'b10};
        6'o42:   entry = {4'd2, 3'b01};
        6'o43:   entry = {4'd3, 3'b001};
        6'o44:   entry = {4'd3, 3'b000};
        6'o50:   entry = {4'd2, 3'b11};
        6'o51:   entry = {4'd2, 3'b10};
        6'o52:   entry = {4'd3, 3'b011};
        6'o53:   entry = {4'd3, 3'b010};
        6'o54:   entry = {4'd3, 3'b001};
        6'o55:   entry = {4'd3, 3'b000};
        6'o60:   entry = {4'd2, 3'b11};
        6'o61:   entry = {4'd3, 3'b000};
        6'o62:   entry = {4'd3, 3'b001};
        6'o63:   entry = {4'd3, 3'b011};
        6'o64:   entry = {4'd3, 3'b010};
        6'o65:   entry = {4'd3, 3'b101};
        6'o66:   entry = {4'd3, 3'b100};
        default: entry = 7'd0;
      endcase
    end
  end

endmodule

`default_nettype wire
