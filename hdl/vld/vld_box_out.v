// SPDX-License-Identifier: MIT
//
// The spiral of map type 3, clause 8.2.2.4. It passes some macroblocks more than once.

`default_nettype none

module vld_box_out (
    input  wire        clk_i,
    input  wire        start_i,   // at the centre
    input  wire        step_i,    // on to the next macroblock
    input  wire        counterclockwise_i,
    input  wire [8:0]  width_i,   // of the picture, in macroblocks
    input  wire [8:0]  height_i,
    output reg  [12:0] address_o  // a clock after the step
);

  // Turning clockwise adds one.
  localparam [1:0] GoLeft  = 0;
  localparam [1:0] GoUp    = 1;
  localparam [1:0] GoRight = 2;
  localparam [1:0] GoDown  = 3;

  reg [1:0] heading_q;
  reg [8:0] x_q;
  reg [8:0] y_q;
  reg [8:0] left_q;  // the box so far
  reg [8:0] right_q;
  reg [8:0] top_q;
  reg [8:0] bottom_q;

  wire [8:0] centre_x = (width_i - {8'd0, counterclockwise_i}) >> 1;
  wire [8:0] centre_y = (height_i - {8'd0, counterclockwise_i}) >> 1;

  reg at_bound;  // the spiral turns after this step
  // One further, unless the picture ends.
  reg [8:0] x;
  reg [8:0] y;
  always @* begin
    x = x_q;
    y = y_q;
    case (heading_q)
      GoLeft: begin
        at_bound = x_q == left_q;
        x        = x_q - {8'd0, x_q != 9'd0};
      end
      GoUp: begin
        at_bound = y_q == top_q;
        y        = y_q - {8'd0, y_q != 9'd0};
      end
      GoRight: begin
        at_bound = x_q == right_q;
        x        = x_q + {8'd0, x_q + 9'd1 != width_i};
      end
      default: begin
        at_bound = y_q == bottom_q;
        y        = y_q + {8'd0, y_q + 9'd1 != height_i};
      end
    endcase
  end

  always @(posedge clk_i) begin
    address_o <= {4'd0, y_q} * {4'd0, width_i} + {4'd0, x_q};
    if (start_i) begin
      x_q       <= centre_x;
      left_q    <= centre_x;
      right_q   <= centre_x;
      y_q       <= centre_y;
      top_q     <= centre_y;
      bottom_q  <= centre_y;
      heading_q <= counterclockwise_i ? GoDown : GoLeft;
    end else if (step_i) begin
      x_q <= x;
      y_q <= y;
      if (at_bound) begin
        heading_q <= counterclockwise_i ? heading_q - 2'd1 : heading_q + 2'd1;
        case (heading_q)
          GoLeft:  left_q <= x;
          GoUp:    top_q <= y;
          GoRight: right_q <= x;
          default: bottom_q <= y;
        endcase
      end
    end
  end

endmodule

`default_nettype wire
