// The rules of one AXI channel that the core drives, with the numbers of kit/transport.py.
/* verilator coverage_off */
module h264dv_channel #(
    parameter integer Width = 8
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [Width-1:0] data,
    input  wire             valid,
    input  wire             ready,
    output wire [3:0]       violation
);

  reg [Width-1:0] offered = 0;
  reg             held = 0;

  assign violation = valid === 1'b0 ? (held ? 4 : 0) : valid !== 1'b1 ? 2 :
                     ^data !== 1'b0 && ^data !== 1'b1 ? 3 : held && offered != data ? 5 : 0;

  always @(posedge clk) {held, offered} <= {!reset && valid && !ready, data};

endmodule
/* verilator coverage_on */
