// Three stages in a row, each of which works on the low byte and counts in the high one.
module stage #(parameter [7:0] Times = 1, Plus = 0) (
    input  wire        clk, rst, a_valid, y_ready,
    input  wire [15:0] a_data,
    output reg  [15:0] y_data,
    output reg         y_valid,
    output wire        a_ready
);
  assign a_ready = !y_valid || y_ready;

  always @(posedge clk) begin
    if (a_ready) y_valid <= a_valid;
    if (a_ready) y_data <= {a_data[15:8] + 8'd1, a_data[7:0] * Times + Plus};
    if (rst) y_valid <= 1'b0;
  end
endmodule

module stages (
    input  wire        clk, rst, a_valid, y_ready,
    input  wire [15:0] a_data,
    output wire [15:0] y_data,
    output wire        y_valid, a_ready
);
  wire [15:0] b_data, c_data;
  wire        b_valid, b_ready, c_valid, c_ready;

  stage #(1, 3) u_add (clk, rst, a_valid, b_ready, a_data, b_data, b_valid, a_ready);
  stage #(2, 0) u_double (clk, rst, b_valid, c_ready, b_data, c_data, c_valid, b_ready);
  stage #(1, 5) u_last (clk, rst, c_valid, y_ready, c_data, y_data, y_valid, c_ready);
endmodule
