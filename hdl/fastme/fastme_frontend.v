// The registers, and the way of samples from memory to whoever asked for them.
//
// A request is {list, last row [6], last word [2], y [12], x in words [10]}: a rectangle,
// whose corner is signed. Its words come back in any order, and cannot be held back.
module fastme_frontend (
    input  wire        clk_i,
    input  wire        rst_ni,
`include "me_axi_ports.vh"

    output wire        start_o,       // of a picture; its settings stay until its last output
    output wire [10:0] last_x_o,      // its last sample
    output wire [10:0] last_y_o,
    output wire [7:0]  lambda_o,
    output wire        two_lists_o,
    output wire [2:0]  bottom_o,      // which of {list 1, list 0, current} are bottom fields
    input  wire        macroblock_i,  // its last output has left
    input  wire        hit_i,
    input  wire        miss_i,

    input  wire [3:0]  ask_i,         // by the codes ForCurrent to ForChroma; the highest wins
    output wire [3:0]  granted_o,
    input  wire [30:0] load_i,        // the request of the first two
    input  wire [30:0] missed_i,
    input  wire [30:0] chroma_i,

    output reg  [3:0]  write_o,       // by the same codes
    output reg  [1:0]  word_o,        // its place in the rectangle
    output reg  [5:0]  row_o,
    output reg         last_o,        // of the rectangle
    output reg  [63:0] samples_o
);

`include "fastme_codes.vh"
  localparam [31:0] Address = 32'hffff_fff8;

  wire [31:0] current, luma0, luma1, chroma0, chroma1, stride, lambda, picture;
  wire [15:0] width, height;
  wire        legal, done, fetched, bus_error;
  reg  [1:0]  served_q;

  always @(posedge clk_i) served_q <= rst_ni ? {miss_i, hit_i} : 2'd0;

  frame_registers #(
      .Settings(9),
      .Masks({Address, Address, Address, 32'hf, 32'hff, 32'hffff_ffff, 32'hfff8, Address, Address}),
      .Defaults(288'd0),
      .Counters(4), .Steps({8'd1, 8'd1, 8'd1, 8'd8})
  ) u_registers (
      .clk_i(clk_i), .rst_ni(rst_ni),
`include "me_axil_pins.vh"
      .settings_o({chroma1, chroma0, luma1, picture, lambda, height, width, stride, luma0, current}),
      .legal_i(legal), .start_o(start_o), .done_i(done), .bus_error_i(bus_error),
      .events_i({served_q, macroblock_i, fetched})
  );

  me_picture u_picture (
      .clk_i(clk_i), .rst_ni(rst_ni), .width_i(width), .height_i(height), .stride_i(stride[15:0]),
      .legal_o(legal), .last_x_o(last_x_o), .last_y_o(last_y_o),
      .start_i(start_o), .macroblock_i(macroblock_i), .done_o(done)
  );

  assign {bottom_o, two_lists_o, lambda_o} = {picture[3:0], lambda[7:0]};

  wire [1:0]  winner  = ask_i[ForChroma] ? ForChroma : ask_i[ForMiss] ? ForMiss : {1'b0, ask_i[ForWindow]};
  wire [30:0] request = ask_i[ForChroma] ? chroma_i : ask_i[ForMiss] ? missed_i : load_i;

  wire        ready, part_valid, part_ready, part_is_last, list;
  wire [10:3] x;
  wire [10:0] y;
  wire [5:0]  first_row, last_row;
  wire [1:0]  first_word, last_word, part_edge, part_for;

  assign granted_o = ask_i & {3'd0, ready} << winner;

  fastme_edges u_edges (
      .clk_i(clk_i), .rst_ni(rst_ni), .last_x_i(last_x_o), .last_y_i(last_y_o),
      .valid_i(|ask_i), .ready_o(ready), .chroma_i(ask_i[ForChroma]),
      .x_i(request[9:0]), .y_i(request[21:10]), .last_word_i(request[23:22]), .last_row_i(request[29:24]),
      .tag_i({request[30], winner}),
      .valid_o(part_valid), .ready_i(part_ready), .x_o(x), .y_o(y),
      .first_word_o(first_word), .last_word_o(last_word), .first_row_o(first_row), .last_row_o(last_row),
      .edge_o(part_edge), .last_o(part_is_last), .tag_o({list, part_for})
  );

  reg [31:0] base_q;  // a part is offered two clocks after its rectangle was taken

  always @(posedge clk_i) begin
    base_q <= part_for == ForCurrent ? current :
        part_for == ForChroma ? (list ? chroma1 : chroma0) : (list ? luma1 : luma0);
  end

  wire [63:0] word, samples;
  wire [7:0]  row;
  wire [1:0]  word_in_part, word_offset, word_edge, word_for;
  wire        ends_part, in_last_part;

  frame_fetch #(.WordWidth(2), .TagWidth(7), .InFlight(16), .Later(1)) u_fetch (
      .clk_i(clk_i), .rst_ni(rst_ni),
`include "me_axi_pins.vh"
      .valid_i(part_valid), .ready_o(part_ready), .base_i(base_q[31:3]), .stride_i(stride[15:3]),
      .x_i(x), .y_i(y), .last_word_i(last_word - first_word),
      .first_row_i({2'd0, first_row}), .last_row_i({2'd0, last_row}),
      .tag_i({part_is_last, part_for, part_edge, first_word}),
      .valid_o(fetched), .data_o(word), .word_o(word_in_part), .row_o(row),
      .tag_o({in_last_part, word_for, word_edge, word_offset}), .last_o(ends_part), .error_o(bus_error)
  );

  fastme_repeat u_repeat (
      .word_i(word), .edge_i(word_edge), .chroma_i(word_for == ForChroma), .last_x_i(last_x_o[2:0]),
      .samples_o(samples)
  );

  always @(posedge clk_i) begin
    write_o <= rst_ni && fetched ? 4'd1 << word_for : 4'd0;
    {word_o, row_o, last_o, samples_o} <= {word_offset + word_in_part, row[5:0], ends_part && in_last_part, samples};
  end

  wire [75:0] unused_zeros = {picture[31:4], lambda[31:8], stride[31:16], stride[2:0], base_q[2:0], row[7:6]};

endmodule
