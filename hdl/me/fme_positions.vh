// SPDX-License-Identifier: MIT
//
// The 21 positions of FIHQ, in quarter samples. A position is two hex digits, y then x, each
// from -3 (d) to 3. The first position is the lowest, and wins ties.
`ifndef FME_FIHQ
// From the top: the four at distance 3, the eight at distance 1, the halves, the centre.
`define FME_FIHQ {32'h30_03_0d_d0, 64'h11_10_1f_01_0f_f1_f0_ff, 64'h22_20_2e_02_0e_e2_e0_ee, 8'h00}
`endif
// The sets that lose least on real video, without and with `Steered`; see docs/quality.md.
`ifndef FME_TUNED
`define FME_TUNED   168'h22_2e_e2_ee_21_2f_12_1e_f2_fe_e1_ef_11_1f_f1_ff_10_01_0f_f0_00
`define FME_STEERED 168'h32_23_31_22_13_21_12_1e_f2_e1_20_11_1f_02_f1_ff_10_01_0f_f0_00
`endif
