// The numbers that the modules of the decoder share. docs/vld.md lists those in its records.
/* verilator lint_off UNUSEDPARAM */

// Syntax elements. A parser's state is the element that it reads next.
localparam [6:0] None = 0, NalHeader = 1;
localparam [6:0]
    ProfileIdc = 8, ConstraintFlags = 9, LevelIdc = 10, SpsId = 11, ChromaFormat = 12,
    LumaDepth = 13, ChromaDepth = 14, TransformBypass = 15, ScalingMatrix = 16, ScalingList = 17,
    DeltaScale = 18, FrameNumBits = 19, OrderType = 20, OrderLsbBits = 21, OrderAlwaysZero = 22,
    OffsetNonRef = 23, OffsetBottom = 24, OrderCycle = 25, OffsetRef = 26, MaxRefFrames = 27,
    FrameNumGaps = 28, PicWidth = 29, PicHeight = 30, FramesOnly = 31, DirectInference = 32,
    Cropping = 33, CropOffset = 34;
localparam [6:0]
    PpsId = 40, EntropyMode = 41, BottomOrder = 42, SliceGroups = 43, MapType = 44,
    RunLength = 45, TopLeft = 46, BottomRight = 47, ChangeDirection = 48, ChangeRate = 49,
    MapSize = 50, GroupId = 51, DefaultRefs0 = 52, DefaultRefs1 = 53, WeightedPred = 54,
    WeightedBipred = 55, InitQp = 56, InitQs = 57, ChromaQpOffset = 58, DeblockingControl = 59,
    ConstrainedIntra = 60, RedundantPresent = 61, Transform8x8 = 62;
localparam [6:0]
    FirstMb = 64, SliceType = 65, FrameNum = 66, IdrPicId = 67, OrderLsb = 68,
    DeltaOrderBottom = 69, DeltaOrder0 = 70, DeltaOrder1 = 71, RedundantCount = 72,
    OverrideRefs = 73, ActiveRefs = 74, ModifyList = 75, Modification = 76, AbsDiffPicNum = 77,
    LongTermPicNum = 78, NoOutput = 79, LongTermReference = 80, AdaptiveMarking = 81, Mmco = 82,
    PicNumDifference = 83, LongTermIndex = 84, MaxLongTermIndex = 85, SliceQpDelta = 86,
    DisableDeblocking = 87, AlphaOffset = 88, BetaOffset = 89, ChangeCycle = 90;
localparam [6:0]
    SkipRun = 96, Skipped = 97, MbAddress = 98, MbType = 99, PcmAlignment = 100, PcmSample = 101,
    PrevModeFlag = 102, RemMode = 103, ChromaMode = 104, SubMbType = 105, RefIdx = 106, Mvd = 107,
    Pattern = 108, MbQpDelta = 109,
    CoeffToken = 112, LevelPrefix = 113, TotalZeros = 114, RunBefore = 115;
// From here on: states in which a parser reads nothing, and the two records that are no element.
localparam [6:0] FirstQuietState = 120, ErrorRecord = 126, EndRecord = 127;

// Causes of an error.
localparam [3:0]
    NoError = 0, CutNalUnit = 1, InvalidCode = 2, OutOfRange = 3, MissingSps = 4, MissingPps = 5,
    UsesCabac = 6, UsesOtherSlices = 7, UsesFields = 8, Uses8x8 = 9, UsesPartitioning = 10,
    UsesWeights = 11, UsesOtherFormat = 12, TooLarge = 13, UsesSliceGroups = 14, TooManyMaps = 15;

// Descriptors of clause 7.2.
localparam [2:0] ReadU = 0, ReadUe = 1, ReadSe = 2, ReadTe = 3, ReadMe = 4;

// Kinds of block, and the tables of coeff_token.
localparam [2:0] Luma = 0, LumaDc = 1, LumaAc = 2, ChromaDc = 3, ChromaAc = 4;
localparam [1:0] NcUnder2 = 0, NcUnder4 = 1, NcUnder8 = 2, NcFrom8 = 3;

/* verilator lint_on UNUSEDPARAM */
