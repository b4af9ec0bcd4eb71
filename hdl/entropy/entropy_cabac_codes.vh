// SPDX-License-Identifier: MIT
//
// The kinds of bin.
  /* verilator lint_off UNUSEDPARAM */

  localparam [1:0] NoBin       = 0;
  localparam [1:0] Decision    = 1;
  localparam [1:0] Bypass      = 2;
  localparam [1:0] Termination = 3;

  /* verilator lint_on UNUSEDPARAM */
