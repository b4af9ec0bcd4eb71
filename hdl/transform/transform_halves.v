// SPDX-License-Identifier: MIT
//
// The handshakes of a transform along lines. A row of eight takes two lines, so the first is
// held until the second comes, and the result leaves in two again.

`default_nettype none

module transform_halves #(
    parameter integer Width    = 8,  // of a line
    parameter integer TagWidth = 12
) (
    input  wire                clk_i,
    input  wire                rst_ni,

    input  wire                valid_i,
    output wire                ready_o,
    input  wire [Width-1:0]    values_i,
    input  wire [3:0]          line_i,
    input  wire [TagWidth-1:0] tag_i,

    output reg  [Width-1:0]    first_o,  // of the two lines
    output wire                load_o,   // the transform's first stage

    output reg                 valid_o,
    input  wire                ready_i,
    output reg  [3:0]          line_o,
    output reg  [TagWidth-1:0] tag_o
);

`include "transform_codes.vh"

  wire is_first    = tag_i[Tag8x8] && !line_i[0];
  wire has_another = tag_o[Tag8x8] && !line_o[0];
  wire is_free     = !valid_o || (ready_i && !has_another);

  assign ready_o = is_first || is_free;
  assign load_o  = valid_i && !is_first && is_free;

  always @(posedge clk_i) begin
    if (valid_i && is_first) first_o <= values_i;
    if (load_o) begin
      line_o <= {line_i[3:1], line_i[0] && !tag_i[Tag8x8]};
      tag_o  <= tag_i;
    end else if (ready_i) begin
      line_o[0] <= 1'b1;
    end
    valid_o <= rst_ni && (load_o || !is_free);
  end

endmodule

`default_nettype wire
