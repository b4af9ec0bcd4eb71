// Assumes nothing. Builds every window from a count of zeros, a one and the bits behind it.
module first_one_proof (
    input logic [4:0]  zeros_i,
    input logic [14:0] behind_i
);

  logic [4:0] zeros;
  logic [2:0] after;

  wire [15:0] window = {1'b1, behind_i} >> zeros_i;

  vld_first_one dut (.window_i(window), .zeros_o(zeros), .after_o(after));

  wire [15:0] rest = window << zeros_i + 1;

  always_comb begin
    zeros_are_counted: assert (zeros == (zeros_i < 16 ? zeros_i : 5'd16));
    if (zeros_i < 16) bits_behind_are_right: assert (after == rest[15:13]);

    one_in_the_last_nibble: cover (zeros == 12 && after == 3'b101);
  end

endmodule
