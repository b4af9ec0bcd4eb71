// SPDX-License-Identifier: MIT
//
// The codes and layouts that transform's modules share. A field's name is its lowest bit.
//
// Blocks move as lines of four values. A 4x4 block has lines 0 to 3. An 8x8 block has 16: both
// halves of its first row or column, and so on. Each line has its block's tag beside it.
  /* verilator lint_off UNUSEDPARAM */

  // Where a block's levels come from.
  localparam [1:0] FromNowhere   = 0;
  localparam [1:0] FromQuantiser = 1;
  localparam [1:0] FromPort      = 2;
  localparam [1:0] LoadsMatrix   = 3;  // the beat is no block

  // A tile is the room for one cell, or for one block of DC values, in the RAMs.
  localparam integer TagTile     = 0;   // 6 bits: the block's first; the top bit counts laps
  localparam integer TagNumber   = 6;   // 5 bits: its first cell
  localparam integer Tag8x8      = 11;
  localparam integer ShortTag    = 12;  // the width of the above, which is all that follows scaling
  localparam integer TagFrom     = 12;  // 2 bits
  localparam integer TagLacksDc  = 14;  // its DC value is in a block of those
  localparam integer TagIsDc     = 15;  // it is that block
  localparam integer TagIntra    = 16;
  localparam integer TagMatrices = 17;
  localparam integer TagOctave   = 18;  // 4 bits: QP / 6
  localparam integer TagStep     = 22;  // 3 bits: QP % 6
  localparam integer TagPrice    = 25;  // 6 bits

  /* verilator lint_on UNUSEDPARAM */
