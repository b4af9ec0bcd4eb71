// Assumes a range from 256 to 510, and a state below 63.
module entropy_range_proof (
    input logic [5:0] state_i,
    input logic [1:0] kind_i,
    input logic       is_upper_i,
    input logic [8:0] range_i
);

  localparam int Decision = 1, Termination = 3;

  logic [31:0] spans;
  logic [8:0]  range, addend;
  logic [3:0]  shift;

  entropy_cabac_spans u_spans (.state_i, .spans_o(spans));

  entropy_cabac_range dut (
      .spans_i(kind_i == Termination ? {4{8'd2}} : spans), .range_o(range), .addend_o(addend),
      .shift_o(shift), .*
  );

  always_comb begin
    assume (range_i >= 256 && range_i <= 510 && state_i < 63);
    stays_normal: assert (range >= 256 && range <= 510);
    if (kind_i == Decision) begin
      shifts_little: assert (shift <= 6);
      // So the bits that have left take at most one carry.
      stays_inside: assert (10'(addend) + (range >> shift) <= range_i);
    end

    longest_shift: cover (kind_i == Decision && shift == 6);
  end

endmodule
