// Assumes that a block starts only when the predictor is ready.
module intra_predictor_proof (
    input logic         clk_i,
    input logic         rst_ni,
    input logic         wish_i,
    input logic [1:0]   size_i,
    input logic [4:0]   number_i,
    input logic [3:0]   mode_i,
    input logic         has_left_i,
    input logic         has_above_i,
    input logic         has_corner_i,
    input logic [127:0] left_i,
    input logic [7:0]   corner_i,
    input logic [127:0] top_i,
    input logic         ready_i
);

  logic         started, ready, valid;
  logic [132:0] data;
  logic [5:0]   due_q;

  wire running = rst_ni && started;
  wire starts  = wish_i && ready;

  first_clock u_first (.clk_i, .started_o(started));

  intra_predictor dut (
      .rst_ni(running), .start_i(starts), .ready_o(ready), .valid_o(valid),
      .number_o(data[132:128]), .cell_o(data[127:0]), .*
  );

  held_output #(.Width(133)) u_held (
      .clk_i, .started_i(started), .running_i(running), .valid_i(valid), .data_i(data), .ready_i
  );

  function automatic logic [5:0] cells_of(logic [1:0] size);
    cells_of = size == 0 ? 1 : size == 2 ? 16 : 4;
  endfunction

  always_ff @(posedge clk_i)
    due_q <= running ? due_q + (starts ? cells_of(size_i) : 6'd0) - (valid && ready_i) : 6'd0;

  wire       is_idle = dut.state_q == 0;
  wire [5:0] to_come = is_idle ? 6'd0 : cells_of(dut.size_q) - dut.cell_q;

  always_comb
    if (started) begin
      gives_each_cell_once: assert (due_q == to_come + valid);

      // For the induction.
      lemma_state: assert (dut.state_q <= 4);
      if (!is_idle) lemma_cell: assert (dut.cell_q < cells_of(dut.size_q));
    end

endmodule
