// The spiral of map type 3, clause 8.2.2.4. It passes some macroblocks more than once.
module vld_box_out (
    input  wire        clk_i,
    input  wire        start_i,
    input  wire        step_i,
    input  wire        counterclockwise_i,
    input  wire [8:0]  width_i,
    input  wire [8:0]  height_i,
    output reg  [12:0] address_o           // a clock after the step
);

  // Turning clockwise adds one.
  localparam [1:0] GoLeft = 0, GoUp = 1, GoRight = 2, GoDown = 3;

  reg [1:0] heading_q;
  reg [8:0] x_q, y_q, left_q, right_q, top_q, bottom_q;

  wire [8:0] centre_x = (width_i - {8'd0, counterclockwise_i}) >> 1;
  wire [8:0] centre_y = (height_i - {8'd0, counterclockwise_i}) >> 1;

  reg       at_bound;
  reg [8:0] x, y;  // one further, unless the picture ends
  always @* begin
    {x, y} = {x_q, y_q};
    case (heading_q)
      GoLeft:  {at_bound, x} = {x_q == left_q, x_q - {8'd0, x_q != 9'd0}};
      GoUp:    {at_bound, y} = {y_q == top_q, y_q - {8'd0, y_q != 9'd0}};
      GoRight: {at_bound, x} = {x_q == right_q, x_q + {8'd0, x_q + 9'd1 != width_i}};
      default: {at_bound, y} = {y_q == bottom_q, y_q + {8'd0, y_q + 9'd1 != height_i}};
    endcase
  end

  always @(posedge clk_i) begin
    address_o <= {4'd0, y_q} * {4'd0, width_i} + {4'd0, x_q};
    if (start_i) begin
      {x_q, left_q, right_q} <= {3{centre_x}};
      {y_q, top_q, bottom_q} <= {3{centre_y}};
      heading_q <= counterclockwise_i ? GoDown : GoLeft;
    end else if (step_i) begin
      {x_q, y_q} <= {x, y};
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
