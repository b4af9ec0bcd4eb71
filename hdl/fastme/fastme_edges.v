// Cuts a rectangle that may reach out of the picture into parts that lie inside it. A row or a
// word outside becomes a part of its own, at the edge, so that every word asked for comes back.
module fastme_edges #(
    parameter integer TagWidth = 3
) (
    input  wire                clk_i,
    input  wire                rst_ni,
    input  wire [10:0]         last_x_i,     // the picture's last luma sample
    input  wire [10:0]         last_y_i,

    input  wire                valid_i,
    output wire                ready_o,
    input  wire                chroma_i,     // half the rows, and pairs of samples
    input  wire [12:3]         x_i,          // signed
    input  wire [11:0]         y_i,
    input  wire [1:0]          last_word_i,
    input  wire [5:0]          last_row_i,
    input  wire [TagWidth-1:0] tag_i,

    output wire                valid_o,
    input  wire                ready_i,
    output reg  [10:3]         x_o,
    output reg  [10:0]         y_o,
    output reg  [1:0]          first_word_o, // the part's place in the rectangle
    output reg  [1:0]          last_word_o,
    output reg  [5:0]          first_row_o,
    output reg  [5:0]          last_row_o,
    output reg  [1:0]          edge_o,       // as fastme_repeat takes it
    output wire                last_o,       // of the parts
    output reg  [TagWidth-1:0] tag_o
);

`include "fastme_codes.vh"
  localparam [1:0] StIdle = 0, StMeasure = 1, StCut = 2, StOffer = 3;

  reg [1:0]  state_q, last_word_q;
  reg [5:0]  last_row_q;
  reg        chroma_q;
  reg [12:3] x_q, to_right_q;  // signed: the corner, and from there to the picture's last word
  reg [11:0] y_q, to_bottom_q;

  wire [10:0] bottom = chroma_q ? last_y_i >> 1 : last_y_i;
  wire        ragged = !(&last_x_i[2:1] && (chroma_q || last_x_i[0]));

  wire [12:3] x = x_q + {8'd0, first_word_o};
  wire [11:0] y = y_q + {6'd0, first_row_o};

  wire right     = to_right_q[12] || to_right_q < {8'd0, first_word_o};
  wire at_edge   = ragged && to_right_q == {8'd0, first_word_o};
  wire past_side = to_right_q < {8'd0, last_word_q} + {9'd0, ragged};
  wire below     = to_bottom_q[11] || to_bottom_q < {6'd0, first_row_o};
  wire past_foot = to_bottom_q < {6'd0, last_row_q};
  wire row_done  = last_word_o == last_word_q;

  assign ready_o = state_q == StIdle;
  assign valid_o = state_q == StOffer;
  assign last_o  = row_done && last_row_o == last_row_q;

  always @(posedge clk_i) begin
    to_right_q  <= {2'd0, last_x_i[10:3]} - x_q;
    to_bottom_q <= {1'b0, bottom} - y_q;
    case (state_q)
      StIdle: begin
        {chroma_q, x_q, y_q, last_word_q, last_row_q} <= {chroma_i, x_i, y_i, last_word_i, last_row_i};
        {tag_o, first_word_o, first_row_o}            <= {tag_i, 8'd0};
        if (valid_i) state_q <= StMeasure;
      end
      StMeasure: state_q <= StCut;
      StCut: begin
        x_o         <= x[12] ? 8'd0 : right ? last_x_i[10:3] : x[10:3];
        y_o         <= y[11] ? 11'd0 : below ? bottom : y[10:0];
        edge_o      <= x[12] ? EdgeLeft : right ? EdgeRight : at_edge ? EdgeWithin : EdgeNone;
        last_word_o <= x[12] || right || at_edge ? first_word_o :
            past_side ? to_right_q[4:3] - {1'b0, ragged} : last_word_q;
        last_row_o  <= y[11] || below ? first_row_o : past_foot ? to_bottom_q[5:0] : last_row_q;
        state_q     <= StOffer;
      end
      default:
      if (ready_i) begin
        first_word_o <= row_done ? 2'd0 : last_word_o + 2'd1;
        if (row_done) first_row_o <= last_row_o + 6'd1;
        state_q <= last_o ? StIdle : StCut;
      end
    endcase
    if (!rst_ni) state_q <= StIdle;
  end

  wire unused_top = x[11];

endmodule
