// An example of a core from outside the tree: it adds up the samples of each packet.
`include "packet_sum.svh"

module packet_sum #(
    parameter int SumBits = 16
) (
    input  logic                    clk,
    input  logic                    rst,
    input  logic                    enable,
    output logic                    busy,

    input  logic [`SAMPLE_BITS-1:0] in_data,
    input  logic                    in_last,
    input  logic                    in_valid,
    output logic                    in_ready,

    output logic [SumBits-1:0]      sum,
    output logic                    sum_vld,
    input  logic                    sum_rdy
);

  logic [SumBits-1:0] total_q, total_d;
  logic               take;

  assign in_ready = enable && (!sum_vld || sum_rdy);
  assign take     = in_valid && in_ready;
  assign total_d  = total_q + SumBits'(in_data);
  assign busy     = total_q != `FIRST_TOTAL;

  always_ff @(posedge clk) begin
    if (rst) begin
      total_q <= `FIRST_TOTAL;
      sum_vld <= 1'b0;
    end else begin
      if (take) total_q <= in_last ? `FIRST_TOTAL : total_d;
      sum_vld <= (take && in_last) || (sum_vld && !sum_rdy);
    end
    if (take && in_last) sum <= total_d;
  end

endmodule
