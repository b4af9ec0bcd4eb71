// SPDX-License-Identifier: MIT
//
// total_zeros (H.264 tables 9-7 to 9-9). A row has the lengths and then the codes without their
// leading zeros, a digit for each count of zeros, with 0 zeros on the right.

`default_nettype none

module entropy_zeros_table (
    input  wire       is_chroma_dc_i,
    input  wire [3:0] total_i,
    input  wire [3:0] zeros_i,
    output wire [2:0] code_o,
    output wire [3:0] length_o
);

  reg  [111:0] row;
  wire [63:0]  lengths = row[111:48];
  wire [47:0]  codes   = row[47:0];

  assign length_o = lengths[4*zeros_i+:4];
  assign code_o   = codes[3*zeros_i+:3];

  always @* begin
    case ({is_chroma_dc_i, total_i})
      5'd1:    row = {64'h9998877665544331, 48'o1232323232323231};
      5'd2:    row = {64'h666655444433333, 48'o012323234534567};
      5'd3:    row = {64'h65655433443334, 48'o01123234345675};
      5'd4:    row = {64'h5554343334435, 48'o0122334564573};
      5'd5:    row = {64'h545433333444, 48'o011234567345};
      5'd6:    row = {64'h63433333356, 48'o01123456711};
      5'd7:    row = {64'h6343233356, 48'o0112334511};
      5'd8:    row = {64'h633223546, 48'o012233111};
      5'd9:    row = {64'h52322466, 48'o11123101};
      5'd10:   row = {64'h4222355, 48'o1123101};
      5'd11:   row = {64'h313344, 48'o312110};
      5'd12:   row = {64'h31244, 48'o11110};
      5'd13:   row = {64'h2133, 48'o1110};
      5'd14:   row = {64'h122, 48'o110};
      5'd15:   row = {64'h11, 48'o10};
      5'd17:   row = {64'h3321, 48'o0111};
      5'd18:   row = {64'h221, 48'o011};
      default: row = {64'h11, 48'o01};
    endcase
  end

endmodule

`default_nettype wire
