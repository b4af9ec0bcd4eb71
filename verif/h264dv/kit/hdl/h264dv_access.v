// The register access that kit/registers/batch.py has ordered last.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_access #(
    parameter Name = "registers"
) (
    input  wire        clk,
    input  wire [63:0] cycle,
    output wire        is_new,   // for one clock
    output wire [31:0] number,
    output wire [2:0]  prot,
    output wire [7:0]  strobes,  // none for a read
    output wire [63:0] address,
    output wire [63:0] data
);

  reg [31:0] number_before = 0;

  h264dv_order #(.Name(Name), .Width(171)) u_order (
      .clk(clk), .cycle(cycle), .order({number, prot, strobes, address, data})
  );

  assign is_new = number != number_before;

  always @(posedge clk) number_before <= number;

endmodule
/* verilator coverage_on */
