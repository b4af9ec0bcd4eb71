// Tells whether a value has an X or a Z, and makes zeros of those where a waiver lets them pass.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_known #(
    parameter integer Width  = 8,
    parameter         Cleans = 0
) (
    input  wire [Width-1:0] value,
    output wire [Width-1:0] known,
    output wire             unknown
);

  assign unknown = ^value !== 1'b0 && ^value !== 1'b1;

  genvar n;
  generate
    if (Cleans) begin : g_cleaned
      for (n = 0; n < Width; n = n + 1) begin : g_bit
        assign known[n] = value[n] === 1'b1;
      end
    end else begin : g_plain
      assign known = value;
    end
  endgenerate

endmodule
/* verilator coverage_on */
