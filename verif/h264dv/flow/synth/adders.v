// A technology map for Yosys: adders that ripple. Of all kinds they have the fewest gates to simulate.

(* techmap_celltype = "$fa" *)
module _80_full_adder (A, B, C, X, Y);
  parameter WIDTH = 1;
  input  [WIDTH-1:0] A, B, C;
  output [WIDTH-1:0] X, Y;

  wire [WIDTH-1:0] differ = A ^ B;
  assign Y = differ ^ C;
  genvar n;
  for (n = 0; n < WIDTH; n = n + 1) assign X[n] = differ[n] ? C[n] : A[n];
endmodule

(* techmap_celltype = "$alu" *)
module _80_ripple_adder (A, B, CI, BI, X, Y, CO);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  input CI, BI;
  output [Y_WIDTH-1:0] X, Y, CO;

  wire [Y_WIDTH-1:0] a, b;
  \$pos #(.A_SIGNED(A_SIGNED), .A_WIDTH(A_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_a (.A(A), .Y(a));
  \$pos #(.A_SIGNED(B_SIGNED), .A_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_b (.A(B), .Y(b));

  wire [Y_WIDTH:0] carry = {CO, CI};
  assign X = a ^ (BI ? ~b : b);
  assign Y = X ^ carry;
  genvar n;
  for (n = 0; n < Y_WIDTH; n = n + 1) assign CO[n] = X[n] ? carry[n] : a[n];
endmodule
