// SPDX-License-Identifier: MIT
//
// The codes of two levels (H.264 clause 9.2.2), two stages later. A trailing one is its sign.

`default_nettype none

module entropy_cavlc_levels (
    input  wire        clk_i,
    input  wire        advance_i,
    input  wire        token_i,    // a block begins, and the value has its counts
    input  wire        pair_i,     // the value has levels
    input  wire [31:0] value_i,
    input  wire        has_two_i,
    output wire [45:0] codes_o     // two of {length, code}, the first lowest
);

  // {trailing ones to come, the next other level is known to be above 1, suffixLength}
  reg [5:0] state_q;

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_level
      wire [5:0] state;

      if (n == 0) begin : g_first
        assign state = state_q;
      end else begin : g_second
        assign state = g_level[0].state_after;
      end

      wire [15:0] level         = value_i[16*n+:16];
      wire [14:0] less_one      = level[15] ? ~level[14:0] : level[14:0] - 15'd1;  // its size
      wire        is_trailing   = state[5:4] != 0;
      wire [2:0]  suffix_length = state[2:0];
      wire [2:0]  at_least_one  = suffix_length == 0 ? 3'd1 : suffix_length;

      // By suffixLength, whether the level makes it grow.
      wire [7:0] grows = {
        2'd0, less_one >= 48, less_one >= 24, less_one >= 12, less_one >= 6, {2{less_one >= 3}}
      };

      wire [5:0] state_after = is_trailing ? {state[5:4] - 2'd1, state[3:0]} :
          {3'd0, at_least_one + {2'd0, grows[suffix_length]}};

      reg [15:0] level_code_q;
      reg [2:0]  suffix_length_q;
      reg        is_trailing_q;
      reg        exists_q;

      always @(posedge clk_i) begin
        if (advance_i) begin
          level_code_q    <= {less_one - {14'd0, state[3]}, level[15]};
          suffix_length_q <= suffix_length;
          is_trailing_q   <= is_trailing;
          exists_q        <= n == 0 || has_two_i;
        end
      end

      entropy_cavlc_level u_code (
          .clk_i          (clk_i),
          .advance_i      (advance_i),
          .exists_i       (exists_q),
          .is_trailing_i  (is_trailing_q),
          .level_code_i   (level_code_q),
          .suffix_length_i(suffix_length_q),
          .code_o         (codes_o[23*n+:17]),
          .length_o       (codes_o[23*n+17+:6])
      );
    end
  endgenerate

  wire [4:0] total         = value_i[4:0];
  wire [1:0] trailing_ones = value_i[6:5];
  wire       has_few_ones  = trailing_ones != 3;

  always @(posedge clk_i) begin
    if (advance_i && token_i)
      state_q <= {trailing_ones, has_few_ones, 2'd0, has_few_ones && total > 10};
    if (advance_i && pair_i) state_q <= g_level[1].state_after;
  end

endmodule

`default_nettype wire
