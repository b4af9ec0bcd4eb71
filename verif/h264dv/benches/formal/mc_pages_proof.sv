// Assumes nothing.
module mc_pages_proof (
    input logic        clk_i,
    input logic        rst_ni,
    input logic        valid_i,
    input logic [72:0] tag_i,
    input logic [31:0] samples_i,
    input logic        ready_i
);

  logic         started, valid;
  logic [133:0] data;

  wire running = rst_ni && started;

  first_clock u_first (.clk_i, .started_o(started));

  mc_pages dut (.rst_ni(running), .freed_o(), .valid_o(valid), .cell_o(data), .*);

  held_output #(.Width(134)) u_held (
      .clk_i, .started_i(started), .running_i(running), .valid_i(valid), .data_i(data), .ready_i
  );

  always_comb if (started) no_cell_is_overwritten: assert (!(dut.fetched_q && valid));

endmodule
