// SPDX-License-Identifier: MIT
//
// level_prefix and level_suffix as one code, a stage later. The prefix's zeros are in its length.

`default_nettype none

module entropy_cavlc_level (
    input  wire        clk_i,
    input  wire        advance_i,
    input  wire        exists_i,
    input  wire        is_trailing_i,
    input  wire [15:0] level_code_i,
    input  wire [2:0]  suffix_length_i,
    output reg  [16:0] code_o,
    output reg  [5:0]  length_o
);

  wire [15:0] prefix = level_code_i >> suffix_length_i;
  wire [6:0]  one    = 7'd1 << suffix_length_i;  // that ends the prefix
  wire [6:0]  suffix = level_code_i[6:0] & one - 7'd1;

  // From a prefix of 15 on, each further zero doubles the range, which begins at 4,096 codes.
  wire [16:0] first_escape  = suffix_length_i == 0 ? 17'd30 : 17'd15 << suffix_length_i;
  wire [16:0] escape        = {1'b0, level_code_i} + (17'd4096 - first_escape);
  wire [5:0]  escape_length = escape[16] ? 6'd36 : escape[15] ? 6'd34 : escape[14] ? 6'd32 :
      escape[13] ? 6'd30 : 6'd28;

  always @(posedge clk_i) begin
    if (advance_i) begin
      if (!exists_i) begin
        code_o   <= 17'd0;
        length_o <= 6'd0;
      end else if (is_trailing_i) begin
        code_o   <= {16'd0, level_code_i[0]};
        length_o <= 6'd1;
      end else if ({1'b0, level_code_i} >= first_escape) begin
        code_o   <= escape;
        length_o <= escape_length;
      end else if (suffix_length_i == 0 && prefix >= 14) begin
        code_o   <= {12'd0, level_code_i[4:0] + 5'd2};  // a prefix of 14 has a suffix of four bits
        length_o <= 6'd19;
      end else begin
        code_o   <= {10'd0, one | suffix};
        length_o <= prefix[5:0] + {3'd0, suffix_length_i} + 6'd1;
      end
    end
  end

endmodule

`default_nettype wire
