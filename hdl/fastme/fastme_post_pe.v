// The post-processing element: the stages SAD and cost. A sample stands for four, so a cost
// is four times the SAD, plus that of the vector.
module fastme_post_pe (
    input  wire         clk_i,
    input  wire [159:0] halves_i,       // from the eight pre-processing elements
    input  wire [13:0]  vector_cost_i,  // a clock after them
    output reg  [152:0] costs_o         // two clocks after them: 17 bits for each of the nine blocks
);

  wire [13:0] sad[0:8];

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_quadrant
      localparam integer First = 80 * (n / 2) + 10 * (n % 2);
      reg [11:0] sad_q;
      always @(posedge clk_i) begin
        sad_q <= {2'd0, halves_i[First+:10]} + {2'd0, halves_i[First+20+:10]} +
            {2'd0, halves_i[First+40+:10]} + {2'd0, halves_i[First+60+:10]};
      end
      assign sad[5+n] = {2'd0, sad_q};
    end
    for (n = 0; n < 2; n = n + 1) begin : g_half
      wire [13:0] across = {2'd0, g_quadrant[2*n].sad_q} + {2'd0, g_quadrant[2*n+1].sad_q};
      assign {sad[1+n], sad[3+n]} = {across, {2'd0, g_quadrant[n].sad_q} + {2'd0, g_quadrant[n+2].sad_q}};
    end
    assign sad[0] = g_half[0].across + g_half[1].across;

    for (n = 0; n < 9; n = n + 1) begin : g_cost
      always @(posedge clk_i) costs_o[17*n+:17] <= {1'b0, sad[n], 2'd0} + {3'd0, vector_cost_i};
    end
  endgenerate

endmodule
