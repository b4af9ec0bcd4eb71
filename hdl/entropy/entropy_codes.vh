// SPDX-License-Identifier: MIT
//
// The codes and layouts that entropy's modules share. A field's name is its lowest bit.
  /* verilator lint_off UNUSEDPARAM */

  // The records, as docs/entropy.md has them.
  localparam [2:0] OpBits       = 0;
  localparam [2:0] OpUnsigned   = 1;
  localparam [2:0] OpSigned     = 2;
  localparam [2:0] OpEnd        = 3;
  localparam [2:0] OpSlice      = 4;
  localparam [2:0] OpMacroblock = 5;
  localparam [2:0] OpDifference = 6;
  localparam [2:0] OpSamples    = 7;

  // A slice's record, without its op.
  localparam integer SliceLists      = 0;   // 2 bits
  localparam integer SliceReferences = 2;   // 2 x 5 bits
  localparam integer SliceIsCabac    = 12;
  localparam integer SliceInitIdc    = 13;  // 2 bits
  localparam integer SliceQp         = 15;  // 6 bits
  localparam integer SliceIsField    = 21;
  localparam integer SliceHasChroma  = 22;
  localparam integer SliceAllows8x8  = 23;
  localparam integer SliceInfers8x8  = 24;

  // A macroblock's.
  localparam integer MbColumn     = 0;   // 7 bits
  localparam integer MbHasLeft    = 7;
  localparam integer MbHasAbove   = 8;
  localparam integer MbIsLast     = 9;
  localparam integer MbIsSkipped  = 10;
  localparam integer MbType       = 11;  // 6 bits
  localparam integer Mb8x8        = 17;
  localparam integer MbPattern    = 18;  // 6 bits
  localparam integer MbQpDelta    = 24;  // 6 bits
  localparam integer MbChromaMode = 30;  // 2 bits
  localparam integer MbModes      = 32;  // 16 x 4 bits
  localparam integer MbSubTypes   = 32;  // 4 x 4 bits
  localparam integer MbReferences = 48;  // 2 x 4 x 5 bits

  // What a macroblock's type means.
  localparam integer IsIntra      = 0;
  localparam integer IsNxN        = 1;
  localparam integer Is16x16      = 2;
  localparam integer IsPcm        = 3;
  localparam integer IsDirect     = 4;
  localparam integer HasMotion    = 5;   // it has references and differences
  localparam integer HasSizeFlag  = 6;
  localparam integer Uses8x8      = 7;
  localparam integer Pattern      = 8;   // 6 bits
  localparam integer IntraType    = 14;  // 5 bits: mb_type, as in an I slice
  localparam integer Partition    = 19;  // 2 bits: {splits columns, splits rows}
  localparam integer SubPartition = 21;  // 4 x 2 bits, likewise
  localparam integer PartLists    = 29;  // 4 x 2 bits

  // What a macroblock leaves for its neighbour on one side. All is 0 where there is none.
  localparam integer NearIsCoded    = 0;  // not skipped
  localparam integer NearType       = 1;  // its share of mb_type's context
  localparam integer NearUses8x8    = 2;
  localparam integer NearChromaMode = 3;  // it is above 0
  localparam integer NearHasMotion  = 4;
  localparam integer NearLuma       = 5;  // 2 bits: the pattern of the two blocks on that side
  localparam integer NearChroma     = 7;  // 2 bits: {has AC levels, has any}
  localparam integer NearDc         = 9;  // 3 bits: each plane's DC block has levels

  // The steps of a macroblock.
  localparam [4:0] StIdle        = 0;
  localparam [4:0] StLoad        = 1;  // the neighbours; and whether it is skipped
  localparam [4:0] StType        = 2;
  localparam [4:0] StIntraType   = 3;
  localparam [4:0] StSize        = 4;
  localparam [4:0] StModes       = 5;
  localparam [4:0] StChromaMode  = 6;
  localparam [4:0] StSubTypes    = 7;
  localparam [4:0] StReferences  = 8;
  localparam [4:0] StDifferences = 9;
  localparam [4:0] StPattern     = 10;
  localparam [4:0] StQpDelta     = 11;
  localparam [4:0] StBlocks      = 12;
  localparam [4:0] StEnd         = 13;
  localparam [4:0] StFlush       = 14;
  localparam [4:0] StAlign       = 15;
  localparam [4:0] StSamples     = 16;

  // The kinds of block: ctxBlockCat.
  localparam [2:0] LumaDc   = 0;
  localparam [2:0] LumaAc   = 1;
  localparam [2:0] Luma4x4  = 2;
  localparam [2:0] ChromaDc = 3;
  localparam [2:0] ChromaAc = 4;
  localparam [2:0] Luma8x8  = 5;

  // A symbol is {element, second, first, value}: one step of either coder.
  localparam integer SymbolValue   = 0;   // 32 bits
  localparam integer SymbolFirst   = 32;  // 9 bits
  localparam integer SymbolSecond  = 41;  // 9 bits
  localparam integer SymbolElement = 50;  // 4 bits

  // Those that become bits directly. The first four are also what the packer does.
  localparam [3:0] ElBits     = 0;  // `first` is their count
  localparam [3:0] ElZeros    = 1;  // up to a whole byte
  localparam [3:0] ElOnes     = 2;  // likewise
  localparam [3:0] ElEnd      = 3;  // zeros, and the unit ends
  localparam [3:0] ElUnsigned = 4;
  localparam [3:0] ElSigned   = 5;
  localparam [3:0] ElToken    = 6;  // {is full, TrailingOnes, TotalCoeff}; `first` is the table
  localparam [3:0] ElLevels   = 7;  // one or two; `first` is {has two, their places}

  // Those of CABAC. `first` and `second` are the contexts of the first two bins. Later bins count
  // up from `second`: the third by bits 13:12 of the value, and none by more than bits 15:14.
  localparam [3:0] ElBins       = 8;   // bits 10:8 count them, and 6:0 hold them, the last lowest
  localparam [3:0] ElUnary      = 9;   // bits 5:0 count the ones; with bit 7 no zero follows
  localparam [3:0] ElDifference = 10;
  localparam [3:0] ElLevel      = 11;  // `first` is its block's offset; `second` is 1 at its start

  localparam [8:0] Terminate     = 276;  // the context of a bin that may end the engine's run
  localparam [2:0] ChromaDcTable = 4;    // of coeff_token; the others go by nC

  /* verilator lint_on UNUSEDPARAM */
