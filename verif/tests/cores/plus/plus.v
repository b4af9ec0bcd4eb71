// Adds three to each byte. The tests of the protocol's rules break it in many ways.
module plus (
    input  wire       clk,
    input  wire       rst,
    input  wire [7:0] a_data,
    input  wire       a_valid,
    output wire       a_ready,
    output reg  [7:0] y_data,
    output wire       y_valid,
    input  wire       y_ready
);
  reg full;

  assign y_valid = full;
  assign a_ready = !full || y_ready;

  always @(posedge clk) begin
    if (rst) full <= 1'b0;
    else if (a_ready) full <= a_valid;
    if (a_ready && a_valid) y_data <= a_data + 8'd3;
  end
endmodule
