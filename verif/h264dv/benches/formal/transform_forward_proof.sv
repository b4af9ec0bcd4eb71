// Assumes values no wider than a residual gives: 9 bits in the first pass, or 13 in a block of DC
// values; 13 and 15 in the second. Each adder's operands then leave it a bit to spare.
module transform_forward_proof #(
    parameter int Width = 15
) (
    input logic               clk_i,
    input logic               valid_i,
    input logic [4*Width-1:0] values_i,
    input logic [3:0]         line_i,
    input logic               is_8x8_i,
    input logic               is_dc_i,
    input logic               ready_i
);

  localparam int Bits = Width == 15 ? 9 : 13, DcBits = Width - 2;

  logic               started, valid, has_first_q;
  logic [4*Width-1:0] values;

  wire [30:0] tag = {is_dc_i && !is_8x8_i, 3'd0, is_8x8_i, 11'd0};

  first_clock u_first (.clk_i, .started_o(started));

  transform_forward_pass #(.Width(Width)) dut (
      .rst_ni(started), .tag_i(tag), .ready_o(), .valid_o(valid), .values_o(values), .line_o(), .tag_o(), .*
  );

  function automatic logic fits(logic signed [Width-1:0] value, int bits);
    fits = value >>> bits - 1 == 0 || value >>> bits - 1 == -1;
  endfunction

  always_ff @(posedge clk_i) has_first_q <= started && (has_first_q || (valid_i && is_8x8_i && !line_i[0]));

  wire is_dc = dut.tag_o[15];

  for (genvar n = 0; n < 4; n++) begin : g_value
    always_comb begin
      assume (fits(values_i[Width*n+:Width], tag[15] ? DcBits : Bits));
      if (started && has_first_q) assert (fits(dut.first[Width*n+:Width], Bits));
      if (started && valid) begin
        assert (fits(dut.g_fold[n].sum_q, is_dc ? DcBits : Bits + 1));
        if (dut.is_8x8) assert (fits(dut.g_fold[n].difference_q, Bits + 1));
        if (!is_dc) assert (fits(values[Width*n+:Width], Bits + 4));
      end
    end
  end

  always_comb begin
    if (valid_i && is_8x8_i && line_i[0]) assume (has_first_q);
    if (started && valid) begin
      lemma_kind: assert (!(is_dc && dut.is_8x8));
      sums_fit: assert (fits(dut.outer_sum, Width - 1) && fits(dut.inner_sum, Width - 1));
      steps_fit: assert (fits(dut.outer_large, Width - 1) && fits(dut.inner_large, Width - 1));
      if (dut.is_8x8) begin
        odd_ones_fit: assert (fits(dut.e1, Width - 1) && fits(dut.e3, Width - 1));
        others_fit: assert (fits(dut.e5, Width - 1) && fits(dut.e7, Width - 1));
      end

      late_half: cover (dut.is_8x8 && dut.is_late);
    end
  end

endmodule
