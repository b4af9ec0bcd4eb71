// The rules of an output with valid and ready. It assumes nothing.
module held_output #(
    parameter int Width = 8
) (
    input logic             clk_i,
    input logic             started_i,
    input logic             running_i,
    input logic             valid_i,
    input logic [Width-1:0] data_i,
    input logic             ready_i
);

  logic             reset_q, stalled_q;
  logic [Width-1:0] data_q;

  always_ff @(posedge clk_i) begin
    reset_q   <= !running_i;
    stalled_q <= running_i && valid_i && !ready_i;
    data_q    <= data_i;
  end

  always_comb
    if (started_i) begin
      if (reset_q) idle_after_reset: assert (!valid_i);
      if (stalled_q) held_while_stalled: assert (valid_i && data_i == data_q);

      leaves_after_a_stall: cover (stalled_q && ready_i);
    end

endmodule
