// SPDX-License-Identifier: MIT
//
// The numbers that the modules of the decoder share. docs/vld.md lists those in its records.
/* verilator lint_off UNUSEDPARAM */

// Syntax elements. A parser's state is the element that it reads next.
localparam [6:0] None      = 0;
localparam [6:0] NalHeader = 1;

// Those of an SPS.
localparam [6:0] ProfileIdc      = 8;
localparam [6:0] ConstraintFlags = 9;
localparam [6:0] LevelIdc        = 10;
localparam [6:0] SpsId           = 11;
localparam [6:0] ChromaFormat    = 12;
localparam [6:0] LumaDepth       = 13;
localparam [6:0] ChromaDepth     = 14;
localparam [6:0] TransformBypass = 15;
localparam [6:0] ScalingMatrix   = 16;
localparam [6:0] ScalingList     = 17;
localparam [6:0] DeltaScale      = 18;
localparam [6:0] FrameNumBits    = 19;
localparam [6:0] OrderType       = 20;
localparam [6:0] OrderLsbBits    = 21;
localparam [6:0] OrderAlwaysZero = 22;
localparam [6:0] OffsetNonRef    = 23;
localparam [6:0] OffsetBottom    = 24;
localparam [6:0] OrderCycle      = 25;
localparam [6:0] OffsetRef       = 26;
localparam [6:0] MaxRefFrames    = 27;
localparam [6:0] FrameNumGaps    = 28;
localparam [6:0] PicWidth        = 29;
localparam [6:0] PicHeight       = 30;
localparam [6:0] FramesOnly      = 31;
localparam [6:0] DirectInference = 32;
localparam [6:0] Cropping        = 33;
localparam [6:0] CropOffset      = 34;

// Those of a PPS.
localparam [6:0] PpsId             = 40;
localparam [6:0] EntropyMode       = 41;
localparam [6:0] BottomOrder       = 42;
localparam [6:0] SliceGroups       = 43;
localparam [6:0] MapType           = 44;
localparam [6:0] RunLength         = 45;
localparam [6:0] TopLeft           = 46;
localparam [6:0] BottomRight       = 47;
localparam [6:0] ChangeDirection   = 48;
localparam [6:0] ChangeRate        = 49;
localparam [6:0] MapSize           = 50;
localparam [6:0] GroupId           = 51;
localparam [6:0] DefaultRefs0      = 52;
localparam [6:0] DefaultRefs1      = 53;
localparam [6:0] WeightedPred      = 54;
localparam [6:0] WeightedBipred    = 55;
localparam [6:0] InitQp            = 56;
localparam [6:0] InitQs            = 57;
localparam [6:0] ChromaQpOffset    = 58;
localparam [6:0] DeblockingControl = 59;
localparam [6:0] ConstrainedIntra  = 60;
localparam [6:0] RedundantPresent  = 61;
localparam [6:0] Transform8x8      = 62;

// Those of a slice header.
localparam [6:0] FirstMb           = 64;
localparam [6:0] SliceType         = 65;
localparam [6:0] FrameNum          = 66;
localparam [6:0] IdrPicId          = 67;
localparam [6:0] OrderLsb          = 68;
localparam [6:0] DeltaOrderBottom  = 69;
localparam [6:0] DeltaOrder0       = 70;
localparam [6:0] DeltaOrder1       = 71;
localparam [6:0] RedundantCount    = 72;
localparam [6:0] OverrideRefs      = 73;
localparam [6:0] ActiveRefs        = 74;
localparam [6:0] ModifyList        = 75;
localparam [6:0] Modification      = 76;
localparam [6:0] AbsDiffPicNum     = 77;
localparam [6:0] LongTermPicNum    = 78;
localparam [6:0] NoOutput          = 79;
localparam [6:0] LongTermReference = 80;
localparam [6:0] AdaptiveMarking   = 81;
localparam [6:0] Mmco              = 82;
localparam [6:0] PicNumDifference  = 83;
localparam [6:0] LongTermIndex     = 84;
localparam [6:0] MaxLongTermIndex  = 85;
localparam [6:0] SliceQpDelta      = 86;
localparam [6:0] DisableDeblocking = 87;
localparam [6:0] AlphaOffset       = 88;
localparam [6:0] BetaOffset        = 89;
localparam [6:0] ChangeCycle       = 90;

// Those of slice data.
localparam [6:0] SkipRun      = 96;
localparam [6:0] Skipped      = 97;
localparam [6:0] MbAddress    = 98;
localparam [6:0] MbType       = 99;
localparam [6:0] PcmAlignment = 100;
localparam [6:0] PcmSample    = 101;
localparam [6:0] PrevModeFlag = 102;
localparam [6:0] RemMode      = 103;
localparam [6:0] ChromaMode   = 104;
localparam [6:0] SubMbType    = 105;
localparam [6:0] RefIdx       = 106;
localparam [6:0] Mvd          = 107;
localparam [6:0] Pattern      = 108;
localparam [6:0] MbQpDelta    = 109;
localparam [6:0] CoeffToken   = 112;
localparam [6:0] LevelPrefix  = 113;
localparam [6:0] TotalZeros   = 114;
localparam [6:0] RunBefore    = 115;

// From here on: states in which a parser reads nothing, and the two records that are no element.
localparam [6:0] FirstQuietState = 120;
localparam [6:0] ErrorRecord     = 126;
localparam [6:0] EndRecord       = 127;

// Causes of an error.
localparam [3:0] NoError          = 0;
localparam [3:0] CutNalUnit       = 1;
localparam [3:0] InvalidCode      = 2;
localparam [3:0] OutOfRange       = 3;
localparam [3:0] MissingSps       = 4;
localparam [3:0] MissingPps       = 5;
localparam [3:0] UsesCabac        = 6;
localparam [3:0] UsesOtherSlices  = 7;
localparam [3:0] UsesFields       = 8;
localparam [3:0] Uses8x8          = 9;
localparam [3:0] UsesPartitioning = 10;
localparam [3:0] UsesWeights      = 11;
localparam [3:0] UsesOtherFormat  = 12;
localparam [3:0] TooLarge         = 13;
localparam [3:0] UsesSliceGroups  = 14;
localparam [3:0] TooManyMaps      = 15;

// Descriptors of clause 7.2.
localparam [2:0] ReadU  = 0;
localparam [2:0] ReadUe = 1;
localparam [2:0] ReadSe = 2;
localparam [2:0] ReadTe = 3;
localparam [2:0] ReadMe = 4;

// Kinds of block, and the tables of coeff_token.
localparam [2:0] Luma     = 0;
localparam [2:0] LumaDc   = 1;
localparam [2:0] LumaAc   = 2;
localparam [2:0] ChromaDc = 3;
localparam [2:0] ChromaAc = 4;
localparam [1:0] NcUnder2 = 0;
localparam [1:0] NcUnder4 = 1;
localparam [1:0] NcUnder8 = 2;
localparam [1:0] NcFrom8  = 3;

// The bits of the longest code of a level, which is the longest step of the CAVLD.
localparam [5:0] LongestLevel = 28;

// The FIFOs between the CAVLD and the reorder unit, as bits of their room and push.
localparam integer RunFifo   = 0;
localparam integer LevelFifo = 1;
localparam integer BlockFifo = 2;

// The lowest bit of each field of a pair of runs.
localparam integer FirstRun     = 0;  // 4 bits
localparam integer SecondRun    = 4;  // 3 bits
localparam integer HasSecondRun = 7;

/* verilator lint_on UNUSEDPARAM */
