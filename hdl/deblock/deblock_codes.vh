// SPDX-License-Identifier: MIT
//
// The layouts that deblock's modules share. A field's name is its lowest bit.
  /* verilator lint_off UNUSEDPARAM */

  // A macroblock, as docs/deblock.md has it.
  localparam integer MbColumn       = 0;   // 7 bits
  localparam integer MbRow          = 7;   // 7 bits
  localparam integer MbEndsRow      = 14;
  localparam integer MbEndsColumn   = 15;
  localparam integer MbHasLeft      = 16;
  localparam integer MbHasAbove     = 17;
  localparam integer MbMode         = 18;  // 2 bits
  localparam integer MbOffsets      = 20;  // 2 x 5 bits
  localparam integer MbChromaQp     = 30;  // 2 x 5 bits
  localparam integer MbIsField      = 40;
  localparam integer MbHasChroma    = 41;
  localparam integer MbIsIntra      = 42;
  localparam integer MbTransform8x8 = 43;
  localparam integer MbQp           = 44;  // 6 bits
  localparam integer MbCoded        = 50;  // 16 bits

  // A ticket goes through the filter beside each cell, and says where the cell goes then.
  localparam integer TicketX          = 0;   // 9 bits: in its plane, in cells
  localparam integer TicketY          = 9;   // 9 bits
  localparam integer TicketPlane      = 18;  // 2 bits
  localparam integer TicketHalves     = 20;  // 2 bits: those that leave the core
  localparam integer TicketToWork     = 22;  // a later edge of this row of macroblocks needs it
  localparam integer TicketToLine     = 23;  // the row below does
  localparam integer TicketTransposed = 24;  // the edge is horizontal

  // Where a cell comes from.
  localparam [1:0] FromInput      = 0;
  localparam [1:0] FromWork       = 1;
  localparam [1:0] FromLumaLine   = 2;
  localparam [1:0] FromChromaLine = 3;

  /* verilator lint_on UNUSEDPARAM */
