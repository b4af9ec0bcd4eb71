// Assumes codes of at most 36 bits.
module entropy_packer_proof (
    input logic        clk_i,
    input logic        rst_ni,
    input logic        valid_i,
    input logic [1:0]  op_i,
    input logic [31:0] code_i,
    input logic [5:0]  length_i,
    input logic        ready_i
);

  logic       started, ready, valid, ends;
  logic [7:0] data;
  logic [7:0] owed_q;  // bits

  wire running = rst_ni && started;

  first_clock u_first (.clk_i, .started_o(started));

  entropy_packer dut (.rst_ni(running), .ready_o(ready), .valid_o(valid), .byte_o(data), .ends_o(ends), .*);

  held_output #(.Width(9)) u_held (
      .clk_i, .started_i(started), .running_i(running), .valid_i(valid),
      .data_i({ends, ends ? 8'd0 : data}), .ready_i
  );

  wire [7:0] added = !(valid_i && ready) ? 8'd0 : op_i == 0 ? length_i : -owed_q & 8'd7;

  always_ff @(posedge clk_i) owed_q <= running ? owed_q + added - (valid && !ends && ready_i ? 8 : 0) : 0;

  always_comb begin
    assume (length_i <= 36 && code_i >> length_i == 0);
    if (started) begin
      holds_every_bit: assert (owed_q == dut.count_q);
      if (dut.is_ending_q) ends_on_a_byte: assert (owed_q[2:0] == 0);
    end
  end

endmodule
