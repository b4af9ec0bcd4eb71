// SPDX-License-Identifier: MIT
//
// The registers, and the way of samples from memory to whoever asked for them.
//
// A request is for a rectangle, which may reach out of the picture; fastme_codes.vh has its
// layout. Its words come back in any order, and cannot be held back.

`default_nettype none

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
    input  wire        hit_i,         // these two are only counted
    input  wire        miss_i,

    input  wire [3:0]  ask_i,         // by the codes ForCurrent to ForChroma; the highest wins
    output wire [3:0]  granted_o,
    input  wire [30:0] load_i,        // the request of the first two
    input  wire [30:0] missed_i,      // that of ForMiss
    input  wire [30:0] chroma_i,      // that of ForChroma

    output reg  [3:0]  write_o,       // by the same codes
    output reg  [1:0]  word_o,        // its place in the rectangle
    output reg  [5:0]  row_o,
    output reg         last_o,        // of the rectangle
    output reg  [63:0] samples_o
);

`include "fastme_codes.vh"

  // The bits that each setting has; docs/fastme.md has the map.
  localparam [31:0] Address     = 32'hffff_fff8;
  localparam [31:0] StrideMask  = 32'h0000_fff8;
  localparam [31:0] SizeMask    = 32'hffff_ffff;
  localparam [31:0] LambdaMask  = 32'h0000_00ff;
  localparam [31:0] PictureMask = 32'h0000_000f;

  // What an event adds to its counter.
  localparam [7:0] One       = 1;
  localparam [7:0] WordBytes = 8;

  // The addresses of the current picture, and of both lists' references.
  wire [31:0] current;
  wire [31:0] luma0;
  wire [31:0] luma1;
  wire [31:0] chroma0;
  wire [31:0] chroma1;

  wire [31:0] stride;
  wire [31:0] lambda;
  wire [31:0] picture;
  wire [15:0] width;
  wire [15:0] height;
  wire        legal;
  wire        done;
  wire        fetched;
  wire        bus_error;
  reg  [1:0]  served_q;  // {miss, hit}

  always @(posedge clk_i) served_q <= rst_ni ? {miss_i, hit_i} : 2'd0;

  frame_registers #(
      .Settings(9),
      .Masks   ({
        Address,
        Address,
        Address,
        PictureMask,
        LambdaMask,
        SizeMask,
        StrideMask,
        Address,
        Address
      }),
      .Defaults(288'd0),
      .Counters(4),
      .Steps   ({One, One, One, WordBytes})
  ) u_registers (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
`include "me_axil_pins.vh"
      .settings_o ({
        chroma1,
        chroma0,
        luma1,
        picture,
        lambda,
        height,
        width,
        stride,
        luma0,
        current
      }),
      .legal_i    (legal),
      .start_o    (start_o),
      .done_i     (done),
      .bus_error_i(bus_error),
      .events_i   ({served_q, macroblock_i, fetched})
  );

  me_picture u_picture (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .width_i     (width),
      .height_i    (height),
      .stride_i    (stride[15:0]),
      .legal_o     (legal),
      .last_x_o    (last_x_o),
      .last_y_o    (last_y_o),
      .start_i     (start_o),
      .macroblock_i(macroblock_i),
      .done_o      (done)
  );

  assign lambda_o    = lambda[7:0];
  assign two_lists_o = picture[0];
  assign bottom_o    = picture[3:1];

  // The later a stage, the sooner it is served: it frees what the earlier ones wait for.
  wire [1:0] winner = ask_i[ForChroma] ? ForChroma :
                      ask_i[ForMiss]   ? ForMiss : {1'b0, ask_i[ForWindow]};
  wire [30:0] request = ask_i[ForChroma] ? chroma_i : ask_i[ForMiss] ? missed_i : load_i;

  // The parts of the request that lie inside the picture.
  wire        ready;
  wire        part_valid;
  wire        part_ready;
  wire        part_is_last;
  wire        list;
  wire [10:3] x;
  wire [10:0] y;
  wire [5:0]  first_row;
  wire [5:0]  last_row;
  wire [1:0]  first_word;
  wire [1:0]  last_word;
  wire [1:0]  part_edge;
  wire [1:0]  part_for;

  assign granted_o = ask_i & ({3'd0, ready} << winner);

  fastme_edges u_edges (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .last_x_i    (last_x_o),
      .last_y_i    (last_y_o),
      .valid_i     (|ask_i),
      .ready_o     (ready),
      .chroma_i    (ask_i[ForChroma]),
      .x_i         (request[RequestX+:10]),
      .y_i         (request[RequestY+:12]),
      .last_word_i (request[RequestLastWord+:2]),
      .last_row_i  (request[RequestLastRow+:6]),
      .tag_i       ({request[RequestList], winner}),
      .valid_o     (part_valid),
      .ready_i     (part_ready),
      .x_o         (x),
      .y_o         (y),
      .first_word_o(first_word),
      .last_word_o (last_word),
      .first_row_o (first_row),
      .last_row_o  (last_row),
      .edge_o      (part_edge),
      .last_o      (part_is_last),
      .tag_o       ({list, part_for})
  );

  reg [31:0] base_q;  // a part is offered two clocks after its rectangle was taken

  always @(posedge clk_i) begin
    if (part_for == ForCurrent) base_q <= current;
    else if (part_for == ForChroma) base_q <= list ? chroma1 : chroma0;
    else base_q <= list ? luma1 : luma0;
  end

  // A word of a part.
  wire [63:0] word;
  wire [63:0] samples;
  wire [7:0]  row;
  wire [1:0]  word_in_part;
  wire [1:0]  word_offset;
  wire [1:0]  word_edge;
  wire [1:0]  word_for;
  wire        ends_part;
  wire        in_last_part;

  frame_fetch #(
      .WordWidth(2),
      .TagWidth (7),
      .InFlight (16),
      .Later    (1)
  ) u_fetch (
      .clk_i      (clk_i),
      .rst_ni     (rst_ni),
`include "me_axi_pins.vh"
      .valid_i    (part_valid),
      .ready_o    (part_ready),
      .base_i     (base_q[31:3]),
      .stride_i   (stride[15:3]),
      .x_i        (x),
      .y_i        (y),
      .last_word_i(last_word - first_word),
      .first_row_i({2'd0, first_row}),
      .last_row_i ({2'd0, last_row}),
      .tag_i      ({part_is_last, part_for, part_edge, first_word}),
      .valid_o    (fetched),
      .data_o     (word),
      .word_o     (word_in_part),
      .row_o      (row),
      .tag_o      ({in_last_part, word_for, word_edge, word_offset}),
      .last_o     (ends_part),
      .error_o    (bus_error)
  );

  fastme_repeat u_repeat (
      .word_i   (word),
      .edge_i   (word_edge),
      .chroma_i (word_for == ForChroma),
      .last_x_i (last_x_o[2:0]),
      .samples_o(samples)
  );

  always @(posedge clk_i) begin
    write_o   <= rst_ni && fetched ? 4'd1 << word_for : 4'd0;
    word_o    <= word_offset + word_in_part;
    row_o     <= row[5:0];
    last_o    <= ends_part && in_last_part;
    samples_o <= samples;
  end

  wire [75:0] unused_zeros = {
    picture[31:4], lambda[31:8], stride[31:16], stride[2:0], base_q[2:0], row[7:6]
  };

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (ask_i[ForCurrent] && ask_i[ForWindow]) $error("two requests share load_i");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
