// SPDX-License-Identifier: MIT
//
// The layouts that mc's modules share. A field's name is its lowest bit.
//
// A job is the luma or the chroma of one block from one list. A unit is a sample of luma, or a
// pair of Cb and Cr.
  /* verilator lint_off UNUSEDPARAM */

  // How two predictions a and b become one: ((first a + second b) >> shift) + offset. Each of
  // the three has a value for Cb and one for Cr; luma has the same in both.
  localparam integer WeightFirst  = 0;   // 2 x 9 bits, signed
  localparam integer WeightSecond = 18;  // likewise
  localparam integer WeightOffset = 36;  // 2 x 8 bits, signed
  localparam integer WeightShift  = 52;  // 4 bits

  // What a row of four samples brings along. The first part is its job's.
  localparam integer RowWeights   = 0;   // 56 bits
  localparam integer RowIsSecond  = 56;  // the first list's prediction is stored
  localparam integer RowIsChroma  = 57;
  localparam integer RowFractionX = 58;  // 3 bits: quarters of luma, or eighths of chroma
  localparam integer RowFractionY = 61;  // 3 bits
  localparam integer RowX         = 64;  // 2 bits: in cells of luma
  localparam integer RowY         = 66;  // 4 bits
  localparam integer RowPage      = 70;
  localparam integer RowIsLast    = 71;  // of the macroblock
  localparam integer RowFailed    = 72;  // a read of its job did

  // A job, behind that first part.
  localparam integer JobX        = 64;  // 2 bits: the block in its macroblock, in cells
  localparam integer JobY        = 66;  // 2 bits
  localparam integer JobWidth    = 68;  // 2 bits: in cells, less one
  localparam integer JobHeight   = 70;  // 2 bits
  localparam integer JobStart    = 72;  // 7 bits, signed: the first tap's unit in the fetched row
  localparam integer JobLastUnit = 79;  // 5 bits: the last one that was fetched
  localparam integer JobLastWord = 84;  // 2 bits
  localparam integer JobAbove    = 86;  // 5 bits: rows that lie above the picture
  localparam integer JobLastRow  = 91;  // 5 bits: of those that were fetched
  localparam integer JobIsLast   = 96;  // of the macroblock

  /* verilator lint_on UNUSEDPARAM */
