// Assumes that an offered byte is held until it is taken.
module entropy_nal_proof (
    input logic       clk_i,
    input logic       rst_ni,
    input logic       valid_i,
    input logic [7:0] byte_i,
    input logic       ends_i,
    input logic       ready_i
);

  logic       started, ready, valid, last, waits_q;
  logic [7:0] data;
  logic [8:0] offered_q;
  logic [2:0] sent_q;   // bytes of the unit, up to its start code's four
  logic [1:0] zeros_q;

  wire running = rst_ni && started;

  first_clock u_first (.clk_i, .started_o(started));

  entropy_nal dut (.rst_ni(running), .ready_o(ready), .valid_o(valid), .byte_o(data), .last_o(last), .*);

  held_output #(.Width(9)) u_held (
      .clk_i, .started_i(started), .running_i(running), .valid_i(valid), .data_i({last, data}), .ready_i
  );

  always_ff @(posedge clk_i) begin
    waits_q   <= running && valid_i && !ready;
    offered_q <= {ends_i, byte_i};
    if (!running || (valid && ready_i && last)) begin
      {sent_q, zeros_q} <= '0;
    end else if (valid && ready_i) begin
      sent_q  <= sent_q + (sent_q != 4);
      zeros_q <= data == 0 ? zeros_q + 1 : 0;
    end
  end

  always_comb
    if (started) begin
      if (waits_q) assume (valid_i && {ends_i, byte_i} == offered_q);
      if (valid && sent_q < 4) begins_with_a_start_code: assert (data == (sent_q == 3) && !last);
      if (valid && sent_q == 4 && zeros_q == 2) emulates_none: assert (data >= 3);
      if (valid && last) ends_with_no_zero: assert (data != 0);
    end

endmodule
