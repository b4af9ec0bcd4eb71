// SPDX-License-Identifier: MIT
//
// One of the two slopes of plane prediction. The standard weighs each difference by its distance
// from the middle. A running sum of a running sum does that, from the outside in.

`default_nettype none

module intra_slope (
    input  wire         clk_i,
    input  wire         clear_i,
    input  wire         add_i,
    input  wire [2:0]   step_i,   // the distance, less one
    input  wire         is_chroma_i,
    input  wire [135:0] side_i,   // the corner, then 16 samples
    input  wire [1:0]   cell_i,   // along that side
    output wire [15:0]  slope_o,  // signed
    output reg  [15:0]  rise_o    // from the middle to that cell's first sample
);

  wire [4:0] middle = is_chroma_i ? 5'd4 : 5'd8;
  wire [4:0] far    = middle + 5'd1 + {2'd0, step_i};
  wire [2:0] near   = {!is_chroma_i && !step_i[2], ~step_i[1:0]};

  // Signed, and at most 8 and 36 times 255 in size.
  reg [11:0] differences_q;
  reg [14:0] weighed_q;
  reg [11:0] slope_q;

  wire [11:0] differences = differences_q + {4'd0, side_i[8*far+:8]} - {4'd0, side_i[8*near+:8]};

  // Five times it for luma, and 34 times for chroma.
  wire [17:0] weighed         = {{3{weighed_q[14]}}, weighed_q};
  wire [17:0] large_share     = is_chroma_i ? weighed << 5 : weighed << 2;
  wire [17:0] small_share     = is_chroma_i ? weighed << 1 : weighed;
  wire [17:0] scaled          = large_share + small_share + 18'd32;
  wire [5:0]  unused_fraction = scaled[5:0];

  always @(posedge clk_i) begin
    if (clear_i) begin
      differences_q <= 12'd0;
      weighed_q     <= 15'd0;
    end else if (add_i) begin
      differences_q <= differences;
      weighed_q     <= weighed_q + {{3{differences[11]}}, differences};
    end
    slope_q <= scaled[17:6];
  end

  assign slope_o = {{4{slope_q[11]}}, slope_q};

  // Chroma's two cells lie as luma's inner ones do.
  always @* begin
    case (cell_i + {1'b0, is_chroma_i})
      2'd0:    rise_o = slope_o - (slope_o << 3);
      2'd1:    rise_o = slope_o - (slope_o << 2);
      2'd2:    rise_o = slope_o;
      default: rise_o = slope_o + (slope_o << 2);
    endcase
  end

endmodule

`default_nettype wire
