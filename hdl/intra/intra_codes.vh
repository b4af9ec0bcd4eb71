// SPDX-License-Identifier: MIT
//
// The codes that intra's modules share. docs/intra.md has the beats.
  /* verilator lint_off UNUSEDPARAM */

  // What a request asks for.
  localparam [2:0] OpBegin  = 0;  // a macroblock
  localparam [2:0] Op4x4    = 4;
  localparam [2:0] Op8x8    = 5;
  localparam [2:0] Op16x16  = 6;
  localparam [2:0] OpChroma = 7;  // one plane

  // A block's size is the low bits of its request's code.
  localparam [1:0] Size4x4    = 0;
  localparam [1:0] Size8x8    = 1;
  localparam [1:0] Size16x16  = 2;
  localparam [1:0] SizeChroma = 3;

  // Intra4x4PredMode and Intra8x8PredMode, and plane prediction behind them.
  localparam [3:0] Vertical       = 0;
  localparam [3:0] Horizontal     = 1;
  localparam [3:0] Dc             = 2;
  localparam [3:0] DownLeft       = 3;
  localparam [3:0] DownRight      = 4;
  localparam [3:0] VerticalRight  = 5;
  localparam [3:0] HorizontalDown = 6;
  localparam [3:0] VerticalLeft   = 7;
  localparam [3:0] HorizontalUp   = 8;
  localparam [3:0] Plane          = 9;

  // The bits that say which neighbours there are.
  localparam integer Left       = 0;
  localparam integer Above      = 1;
  localparam integer AboveRight = 2;
  localparam integer AboveLeft  = 3;

  /* verilator lint_on UNUSEDPARAM */
