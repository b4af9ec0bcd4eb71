// A byte with its top bit set takes a slow way, and others overtake it.
module swapper (
    input  wire       clk,
    input  wire       rst,
    input  wire [7:0] a_data,
    input  wire       a_valid, y_ready,
    output reg  [7:0] y_data,
    output reg        y_valid,
    output wire       a_ready
);
  reg [7:0] slow;
  reg [2:0] clocks_left;  // 0: the slow way is empty

  wire has_room = !y_valid || y_ready;
  wire is_due   = clocks_left == 1;
  wire takes    = a_valid && a_ready;

  assign a_ready = has_room && !is_due && !(a_valid && a_data[7] && clocks_left != 0);

  always @(posedge clk) begin
    if (has_room) y_valid <= is_due || (takes && !a_data[7]);
    if (has_room) y_data <= is_due ? slow : a_data;
    if (clocks_left > 1 || (is_due && has_room)) clocks_left <= clocks_left - 3'd1;
    if (takes && a_data[7]) {slow, clocks_left} <= {a_data, 3'd7};
    if (rst) {y_valid, clocks_left} <= 0;
  end
endmodule
