// Hands one byte at a time to another clock, with a request and an answer that toggle.
module crossing (
    input  wire       clk, rst, far_clk, far_rst,
    input  wire [7:0] a_data,
    input  wire       a_valid, y_ready,
    output reg  [7:0] y_data,
    output reg        y_valid,
    output wire       a_ready
);
  reg [7:0] held;
  reg [1:0] asked_far, answered_near;
  reg       request, answer;

  wire takes = a_valid && a_ready;

  assign a_ready = request == answered_near[1];

  always @(posedge clk) begin
    answered_near <= {answered_near[0], answer};
    if (takes) {held, request} <= {a_data, !request};
    if (rst) {answered_near, request} <= 0;
  end

  always @(posedge far_clk) begin
    asked_far <= {asked_far[0], request};
    if (y_ready) y_valid <= 1'b0;
    if (!y_valid && asked_far[1] != answer) {y_data, y_valid, answer} <= {held, 1'b1, !answer};
    if (far_rst) {asked_far, answer, y_valid} <= 0;
  end
endmodule
