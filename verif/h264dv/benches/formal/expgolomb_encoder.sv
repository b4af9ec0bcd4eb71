// H.264 clauses 7.2 and 9.1 as an encoder: the bits that stand for a value.
module expgolomb_encoder (
    input  logic [2:0]  descriptor_i,
    input  logic [5:0]  argument_i,  // u: the length; te: the highest value; me: 1 if intra
    input  logic [31:0] value_i,
    output logic        exists_o,    // the descriptor has a code for this value
    output logic [5:0]  length_o,
    output logic [31:0] code_o       // its last bit is the lowest; bits past 32 are zeros
);

  localparam logic [2:0] U = 0, Ue = 1, Se = 2, Te = 3, Me = 4;

  // Table 9-4 for 4:2:0, by codeNum.
  localparam logic [5:0] Intra[48] = '{
      47, 31, 15, 0, 23, 27, 29, 30, 7, 11, 13, 14, 39, 43, 45, 46, 16, 3, 5, 10, 12, 19, 21, 26,
      28, 35, 37, 42, 44, 1, 2, 4, 8, 17, 18, 20, 24, 6, 9, 22, 25, 32, 33, 34, 36, 40, 38, 41};
  localparam logic [5:0] Inter[48] = '{
      0, 16, 1, 2, 4, 8, 32, 3, 5, 10, 12, 15, 47, 7, 11, 13, 14, 6, 9, 31, 35, 37, 42, 44,
      33, 34, 36, 40, 39, 43, 45, 46, 17, 18, 20, 24, 19, 21, 26, 28, 23, 27, 29, 30, 22, 25, 38, 41};

  wire signed [33:0] signed_value = 34'(signed'(value_i));

  logic [33:0] code_num;

  always_comb begin
    code_num = 34'(value_i);  // a value of me past the table stands for that codeNum
    if (descriptor_i == Se)   // table 9-3
      code_num = signed_value > 0 ? 2 * signed_value - 1 : -2 * signed_value;
    if (descriptor_i == Me)
      for (int k = 0; k < 48; k++)
        if (value_i == (argument_i[0] ? Intra[k] : Inter[k])) code_num = 34'(k);

    // Equation 9-1: codeNum = 2^zeros - 1 + the bits behind the one.
    length_o = '0;
    for (int zeros = 0; zeros < 32; zeros++)
      if (code_num >= (34'd1 << zeros) - 1) length_o = 6'(2 * zeros + 1);
    code_o   = 32'(code_num + 1);
    exists_o = descriptor_i inside {Ue, Se, Te, Me} && code_num <= 34'hffff_fffe;

    if (descriptor_i == U) begin
      {length_o, code_o} = {argument_i, value_i};
      exists_o = argument_i <= 32 && value_i >> argument_i == 0;
    end else if (descriptor_i == Te && argument_i == 1) begin
      {length_o, code_o} = {6'd1, 31'd0, !value_i[0]};
      exists_o = value_i <= 1;
    end
  end

endmodule
