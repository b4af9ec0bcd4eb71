// The 21 positions of FIHQ, in quarter samples. A position is two hex digits, y then x, each
// from -3 (d) to 3. The first position is the lowest, and wins ties.
`ifndef FME_FIHQ
// From the top: the four at distance 3, the eight at distance 1, the halves, the centre.
`define FME_FIHQ {32'h30_03_0d_d0, 64'h11_10_1f_01_0f_f1_f0_ff, 64'h22_20_2e_02_0e_e2_e0_ee, 8'h00}
`endif
// The set that loses least on real video; see docs/results.md.
`ifndef FME_TUNED
`define FME_TUNED 168'h13_1d_f3_fd_21_2f_03_0d_ef_d0_11_1f_02_0e_f1_ff_10_01_0f_f0_00
`endif
