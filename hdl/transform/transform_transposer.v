// SPDX-License-Identifier: MIT
//
// Takes blocks by rows and gives them by columns. It holds four.

`default_nettype none

module transform_transposer #(
    parameter integer TagWidth = 12
) (
    input  wire                clk_i,
    input  wire                rst_ni,

    input  wire                valid_i,
    output wire                ready_o,
    input  wire [63:0]         values_i,
    input  wire [3:0]          line_i,
    input  wire [TagWidth-1:0] tag_i,    // that of the last line counts

    output reg                 valid_o,
    input  wire                ready_i,
    output wire [63:0]         values_o,
    output reg  [3:0]          line_o,
    output reg  [TagWidth-1:0] tag_o
);

`include "transform_codes.vh"

  reg [TagWidth-1:0] tags_q[0:3];
  reg [2:0]          written_q;  // blocks; the extra bit tells full from empty
  reg [2:0]          read_q;
  reg [3:0]          line_q;

  wire [TagWidth-1:0] tag = tags_q[read_q[1:0]];

  assign ready_o = written_q != {!read_q[2], read_q[1:0]};

  wire writes       = valid_i && ready_o;
  wire is_free      = !valid_o || ready_i;
  wire reads        = is_free && written_q != read_q;
  wire ends_writing = writes && line_i == (tag_i[Tag8x8] ? 4'd15 : 4'd3);
  wire ends_reading = line_q == (tag[Tag8x8] ? 4'd15 : 4'd3);

  transform_banks u_banks (
      .clk_i       (clk_i),
      .write_i     (writes),
      .write_tile_i({written_q[1:0], 2'd0}),
      .write_8x8_i (tag_i[Tag8x8]),
      .write_line_i(line_i),
      .values_i    (values_i),
      .read_i      (reads),
      .read_tile_i ({read_q[1:0], 2'd0}),
      .read_8x8_i  (tag[Tag8x8]),
      .read_line_i (line_q),
      .values_o    (values_o)
  );

  always @(posedge clk_i) begin
    if (ends_writing) begin
      tags_q[written_q[1:0]] <= tag_i;
      written_q              <= written_q + 3'd1;
    end
    if (reads) begin
      line_o <= line_q;
      tag_o  <= tag;
      line_q <= ends_reading ? 4'd0 : line_q + 4'd1;
      if (ends_reading) read_q <= read_q + 3'd1;
    end
    if (is_free) valid_o <= reads;

    if (!rst_ni) begin
      written_q <= 3'd0;
      read_q    <= 3'd0;
      line_q    <= 4'd0;
      valid_o   <= 1'b0;
    end
  end

endmodule

`default_nettype wire
