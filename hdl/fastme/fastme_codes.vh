// The codes that fastme's modules share. Each uses some of them.
  /* verilator lint_off UNUSEDPARAM */
  // Where a word lies: in the picture, left of it, across its right edge, or right of it.
  localparam [1:0] EdgeNone = 0, EdgeLeft = 1, EdgeWithin = 2, EdgeRight = 3;
  // What a word from memory is for.
  localparam [1:0] ForCurrent = 0, ForWindow = 1, ForMiss = 2, ForChroma = 3;
  // The fine stage reads each block three times.
  localparam [1:0] PassHalf = 0, PassQuarter = 1, PassPredict = 2;
  // A step to a neighbour is {y, x}, each 0, 1 or 2 for -1, 0 and 1.
  localparam [3:0] NoStep = 4'b0101;
  localparam [1:0] FromList0 = 0, FromList1 = 1, FromBoth = 2;
  // A partition is mb_type of a P slice, whose two bits say how its blocks are cut.
  localparam integer Short = 0, Narrow = 1;
  /* verilator lint_on UNUSEDPARAM */
