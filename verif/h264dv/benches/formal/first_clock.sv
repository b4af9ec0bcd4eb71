// Every register of the RTL powers up at any value. A harness holds it in reset for this one
// clock, and checks nothing in it.
module first_clock (
    input  logic clk_i,
    output logic started_o
);

  logic started_q = 1'b0;

  always_ff @(posedge clk_i) started_q <= 1'b1;

  assign started_o = started_q;

endmodule
