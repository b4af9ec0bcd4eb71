// SPDX-License-Identifier: MIT
//
// Cuts a rectangle that may reach out of the picture into parts that lie inside it. A row or a
// word outside becomes a part of its own, at the edge, so that every word asked for comes back.

`default_nettype none

module fastme_edges #(
    parameter integer TagWidth = 3  // a tag comes back with each part
) (
    input  wire                clk_i,
    input  wire                rst_ni,
    input  wire [10:0]         last_x_i,      // the picture's last luma sample
    input  wire [10:0]         last_y_i,      // the picture's last row of samples

    input  wire                valid_i,       // a rectangle
    output wire                ready_o,
    input  wire                chroma_i,      // half the rows, and pairs of samples
    input  wire [12:3]         x_i,           // signed
    input  wire [11:0]         y_i,
    input  wire [1:0]          last_word_i,   // its size, less one
    input  wire [5:0]          last_row_i,
    input  wire [TagWidth-1:0] tag_i,

    output wire                valid_o,       // a part
    input  wire                ready_i,
    output reg  [10:3]         x_o,           // its corner in the picture
    output reg  [10:0]         y_o,
    output reg  [1:0]          first_word_o,  // the part's place in the rectangle
    output reg  [1:0]          last_word_o,
    output reg  [5:0]          first_row_o,
    output reg  [5:0]          last_row_o,
    output reg  [1:0]          edge_o,        // as fastme_repeat takes it
    output wire                last_o,        // of the parts
    output reg  [TagWidth-1:0] tag_o
);

`include "fastme_codes.vh"
  localparam [1:0] StIdle    = 0;
  localparam [1:0] StMeasure = 1;  // the way to the picture's far edges
  localparam [1:0] StCut     = 2;  // the next part
  localparam [1:0] StOffer   = 3;

  reg [1:0]  state_q;
  reg        chroma_q;
  reg [12:3] x_q;          // signed: the rectangle's corner
  reg [11:0] y_q;
  reg [1:0]  last_word_q;
  reg [5:0]  last_row_q;
  reg [12:3] to_right_q;   // signed: from the corner to the picture's last word
  reg [11:0] to_bottom_q;  // and to its last row

  wire [10:0] bottom = chroma_q ? last_y_i >> 1 : last_y_i;

  // The picture ends inside a word, which then needs a part of its own.
  wire ragged = !(&last_x_i[2:1] && (chroma_q || last_x_i[0]));

  // Where the next part starts.
  wire [12:3] x       = x_q + {8'd0, first_word_o};
  wire [11:0] y       = y_q + {6'd0, first_row_o};
  wire        left    = x[12];
  wire        right   = to_right_q[12] || to_right_q < {8'd0, first_word_o};
  wire        at_edge = ragged && to_right_q == {8'd0, first_word_o};
  wire        above   = y[11];
  wire        below   = to_bottom_q[11] || to_bottom_q < {6'd0, first_row_o};

  // Whether the rectangle goes on past the picture.
  wire past_side = to_right_q < {8'd0, last_word_q} + {9'd0, ragged};
  wire past_foot = to_bottom_q < {6'd0, last_row_q};

  wire row_done = last_word_o == last_word_q;

  assign ready_o = state_q == StIdle;
  assign valid_o = state_q == StOffer;
  assign last_o  = row_done && last_row_o == last_row_q;

  always @(posedge clk_i) begin
    to_right_q  <= {2'd0, last_x_i[10:3]} - x_q;
    to_bottom_q <= {1'b0, bottom} - y_q;
    case (state_q)
      StIdle: begin
        chroma_q     <= chroma_i;
        x_q          <= x_i;
        y_q          <= y_i;
        last_word_q  <= last_word_i;
        last_row_q   <= last_row_i;
        tag_o        <= tag_i;
        first_word_o <= 2'd0;
        first_row_o  <= 6'd0;
        if (valid_i) state_q <= StMeasure;
      end
      StMeasure: state_q <= StCut;
      StCut: begin
        x_o    <= left ? 8'd0 : right ? last_x_i[10:3] : x[10:3];
        y_o    <= above ? 11'd0 : below ? bottom : y[10:0];
        edge_o <= left ? EdgeLeft : right ? EdgeRight : at_edge ? EdgeWithin : EdgeNone;

        if (left || right || at_edge) last_word_o <= first_word_o;
        else if (past_side) last_word_o <= to_right_q[4:3] - {1'b0, ragged};
        else last_word_o <= last_word_q;

        if (above || below) last_row_o <= first_row_o;
        else if (past_foot) last_row_o <= to_bottom_q[5:0];
        else last_row_o <= last_row_q;

        state_q <= StOffer;
      end
      default: begin  // StOffer
        if (ready_i) begin
          first_word_o <= row_done ? 2'd0 : last_word_o + 2'd1;
          if (row_done) first_row_o <= last_row_o + 6'd1;
          state_q <= last_o ? StIdle : StCut;
        end
      end
    endcase
    if (!rst_ni) state_q <= StIdle;
  end

  wire unused_top = x[11];

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (valid_o && (last_word_o < first_word_o || last_row_o < first_row_o))
        $error("an empty part");
      if (valid_o && (x_o > last_x_i[10:3] || y_o > bottom))
        $error("a part starts outside the picture");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
