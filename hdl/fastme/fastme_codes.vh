// SPDX-License-Identifier: MIT
//
// The codes and layouts that fastme's modules share. Each uses some of them.
// A field's name is its lowest bit.
  /* verilator lint_off UNUSEDPARAM */

  // Where a word of eight samples lies.
  localparam [1:0] EdgeNone   = 0;  // in the picture
  localparam [1:0] EdgeLeft   = 1;  // left of it
  localparam [1:0] EdgeWithin = 2;  // across its right edge
  localparam [1:0] EdgeRight  = 3;  // right of it

  // What a word from memory is for.
  localparam [1:0] ForCurrent = 0;  // the macroblock to be coded
  localparam [1:0] ForWindow  = 1;  // a column of the coarse stage's window
  localparam [1:0] ForMiss    = 2;  // a block of the fine stage that reaches out of the window
  localparam [1:0] ForChroma  = 3;

  // A request for a rectangle of a picture.
  localparam integer RequestX        = 0;   // 10 bits, signed, in words
  localparam integer RequestY        = 10;  // 12 bits, signed
  localparam integer RequestLastWord = 22;  // 2 bits
  localparam integer RequestLastRow  = 24;  // 6 bits
  localparam integer RequestList     = 30;

  // A partition is mb_type of a P slice, whose two bits say how its blocks are cut.
  localparam [1:0]   Part16x16 = 0;
  localparam [1:0]   Part16x8  = 1;
  localparam [1:0]   Part8x16  = 2;
  localparam [1:0]   Part8x8   = 3;
  localparam integer Short     = 0;  // the blocks are 8 high
  localparam integer Narrow    = 1;  // they are 8 wide

  // The coarse stage scores nine blocks: those of each partition in turn, in raster order.
  localparam [3:0] Block16x16 = 0;
  localparam [3:0] First16x8  = 1;
  localparam [3:0] First8x16  = 3;
  localparam [3:0] First8x8   = 5;
  localparam [3:0] LastBlock  = 8;

  // The bits of a block's cost, or of its SATD.
  localparam integer CostBits = 17;

  // A vector in whole samples.
  localparam integer VectorX    = 0;  // 6 bits
  localparam integer VectorY    = 6;  // 5 bits
  localparam integer VectorBits = 11;

  // Its difference from the predictor, signed.
  localparam integer DifferenceX    = 0;  // 7 bits
  localparam integer DifferenceY    = 7;  // 6 bits
  localparam integer DifferenceBits = 13;

  // A refined vector, signed, in quarter samples.
  localparam integer RefinedX    = 0;  // 9 bits
  localparam integer RefinedY    = 9;  // 8 bits
  localparam integer RefinedBits = 17;

  // A step to one of the eight neighbours, or none. Each axis counts from -1.
  localparam integer StepX     = 0;  // 2 bits
  localparam integer StepY     = 2;  // 2 bits
  localparam [1:0]   StepUp    = 0;  // or left
  localparam [1:0]   StepLevel = 1;
  localparam [1:0]   StepDown  = 2;  // or right
  localparam [3:0]   NoStep    = {StepLevel, StepLevel};

  // The two steps that refine a vector.
  localparam integer HalfStep    = 0;
  localparam integer QuarterStep = 4;

  // A block on its way through the fine stage: the difference lowest, then the steps so far.
  localparam integer BlockSteps = DifferenceBits;
  localparam integer BlockBits  = BlockSteps + 8;

  // The fine stage reads each block three times.
  localparam [1:0] PassHalf    = 0;
  localparam [1:0] PassQuarter = 1;
  localparam [1:0] PassPredict = 2;

  // The direction of a block's prediction.
  localparam [1:0] FromList0 = 0;
  localparam [1:0] FromList1 = 1;
  localparam [1:0] FromBoth  = 2;

  /* verilator lint_on UNUSEDPARAM */
