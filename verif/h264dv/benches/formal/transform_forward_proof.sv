// Assumes values no larger than a residual gives: in the first pass 255, or 4,080 in a block of
// DC values; in the second what the first can make of those. The same module at 24 bits is the judge.
module transform_forward_proof #(
    parameter int Width = 15
) (
    input logic               clk_i,
    input logic               valid_i,
    input logic [4*Width-1:0] values_i,
    input logic [3:0]         line_i,
    input logic               is_8x8_i,
    input logic               is_dc_i
);

  localparam int Wide = 24;
  localparam int Most = Width == 15 ? 255 : 2040, MostDc = Width == 15 ? 4080 : 16320;

  logic               started, valid, loaded_q;
  logic [4*Width-1:0] values;
  logic [4*Wide-1:0]  wide_in, wide_out;

  wire [30:0] tag = {is_dc_i && !is_8x8_i, 3'd0, is_8x8_i, 11'd0};

  first_clock u_first (.clk_i, .started_o(started));

  transform_forward_pass #(.Width(Width)) dut (
      .rst_ni(started), .tag_i(tag), .ready_i(1'b1), .ready_o(), .valid_o(valid), .values_o(values),
      .line_o(), .tag_o(), .*
  );

  transform_forward_pass #(.Width(Wide)) u_wide (
      .rst_ni(started), .values_i(wide_in), .tag_i(tag), .ready_i(1'b1), .ready_o(), .valid_o(),
      .values_o(wide_out), .line_o(), .tag_o(), .*
  );

  // Both halves of a row of eight come in turn, and the pass is then left alone for a clock.
  logic was_first_q, was_eight_q;

  always_ff @(posedge clk_i) begin
    was_first_q <= started && valid_i && is_8x8_i && !line_i[0];
    was_eight_q <= started && valid_i && is_8x8_i && line_i[0];
  end

  always_comb begin
    if (valid_i && is_8x8_i && line_i[0]) assume (was_first_q);
    if (was_eight_q) assume (!valid_i);
  end

  for (genvar n = 0; n < 4; n++) begin : g_value
    wire signed [Width-1:0] given  = values_i[Width*n+:Width];
    wire signed [Width-1:0] result = values[Width*n+:Width];
    wire signed [Wide-1:0]  exact  = wide_out[Wide*n+:Wide];
    wire signed [31:0]      most   = tag[15] ? MostDc : Most;
    wire signed [31:0]      reach  = dut.tag_o[15] ? 4 * MostDc : 8 * Most;

    assign wide_in[Wide*n+:Wide] = Wide'(given);

    always_comb begin
      assume (given >= -most && given <= most);
      if (started && valid) assert (result == exact && exact >= -reach && exact <= reach);
    end
  end

  always_comb if (started) late_half: cover (valid && dut.is_8x8 && dut.is_late);

endmodule
