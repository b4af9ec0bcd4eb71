// Assumes that the lines of a block come in order, under one tag.
module transform_cells_proof (
    input logic         clk_i,
    input logic         rst_ni,
    input logic         keep_i,
    input logic [4:0]   tile_i,
    input logic [127:0] prediction_i,
    input logic         valid_i,
    input logic [64:0]  values_i,
    input logic [11:0]  next_tag_i,
    input logic         ready_i
);

  logic         started, ready, valid;
  logic [133:0] data;
  logic [3:0]   line_q;
  logic [11:0]  tag_q;
  logic [2:0]   due_q;

  wire running = rst_ni && started;
  wire takes   = valid_i && ready;
  wire is_last = line_q == (tag_q[11] ? 15 : 3);

  first_clock u_first (.clk_i, .started_o(started));

  transform_cells dut (
      .rst_ni(running), .line_i(line_q), .tag_i(tag_q), .freed_o(), .ready_o(ready),
      .valid_o(valid), .cell_o(data), .*
  );

  held_output #(.Width(134)) u_held (
      .clk_i, .started_i(started), .running_i(running), .valid_i(valid), .data_i(data), .ready_i
  );

  wire ends_a_cell = takes && (tag_q[11] ? line_q[2:1] : line_q[1:0]) == 3;

  always_ff @(posedge clk_i) begin
    if (!running || (takes && is_last)) {tag_q, line_q} <= {next_tag_i, 4'd0};
    else if (takes) line_q <= line_q + 1;
    due_q <= running ? due_q + ends_a_cell - (valid && ready_i) : 3'd0;
  end

  wire [2:0] held = 3'(dut.full_q[0]) + dut.full_q[1] + (dut.has_column_q && dut.column_q == 3);

  always_comb if (started) gives_each_cell_once: assert (due_q == held);

endmodule
