// Four samples of bi-prediction, without weights (H.264 clause 8.4.2.3.1).
module fastme_mean (
    input  wire [31:0] a_i,
    input  wire [31:0] b_i,
    output wire [31:0] mean_o
);

  wire [3:0] unused_halves;

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_sample
      assign {mean_o[8*n+:8], unused_halves[n]} = {1'b0, a_i[8*n+:8]} + {1'b0, b_i[8*n+:8]} + 9'd1;
    end
  endgenerate

endmodule
