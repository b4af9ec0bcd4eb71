// SPDX-License-Identifier: MIT
//
// The symbol of each step outside the blocks under CABAC: its bins (H.264 clause 9.3.2), and
// their contexts (table 9-34, clause 9.3.3.1).

`default_nettype none

module entropy_header_bins (
    input  wire [4:0]  state_i,
    input  wire [3:0]  step_i,
    input  wire        axis_i,
    input  wire [24:0] slice_i,
    input  wire [95:0] macroblock_i,
    input  wire [36:0] meaning_i,
    input  wire [11:0] left_i,
    input  wire [11:0] above_i,
    input  wire        had_qp_delta_i,
    input  wire [4:0]  reference_i,
    input  wire [1:0]  of_reference_i,
    input  wire [15:0] difference_i,
    input  wire [1:0]  of_difference_i,
    output wire [53:0] symbol_o
);

`include "entropy_codes.vh"

  // ctxIdxOffset.
  localparam [8:0] IType         = 3;
  localparam [8:0] PSkip         = 11;
  localparam [8:0] PType         = 14;
  localparam [8:0] PIntraType    = 17;
  localparam [8:0] PSubType      = 21;
  localparam [8:0] BSkip         = 24;
  localparam [8:0] BType         = 27;
  localparam [8:0] BIntraType    = 32;
  localparam [8:0] BSubType      = 36;
  localparam [8:0] DifferenceX   = 40;
  localparam [8:0] DifferenceY   = 47;
  localparam [8:0] Reference     = 54;
  localparam [8:0] QpDelta       = 60;
  localparam [8:0] ChromaMode    = 64;
  localparam [8:0] ModeFlag      = 68;
  localparam [8:0] LumaPattern   = 73;
  localparam [8:0] ChromaPattern = 77;
  localparam [8:0] TransformSize = 399;

  wire [22:0] unused_slice      = slice_i[24:SliceReferences];
  wire [13:0] unused_macroblock = {macroblock_i[23:Mb8x8], macroblock_i[MbColumn+:7]};
  wire [24:0] unused_meaning    = {meaning_i[36:16], meaning_i[6:IsDirect], meaning_i[Is16x16]};
  wire [3:0]  unused_left       = {left_i[NearDc+:3], left_i[NearHasMotion]};
  wire [3:0]  unused_above      = {above_i[NearDc+:3], above_i[NearHasMotion]};

  wire       is_i        = slice_i[SliceLists+:2] == 0;
  wire       is_b        = slice_i[SliceLists+1];
  wire [5:0] pattern     = meaning_i[Pattern+:6];
  wire [3:0] mode        = macroblock_i[MbModes+4*step_i+:4];  // or a sub_mb_type
  wire [1:0] chroma_mode = macroblock_i[MbChromaMode+:2];
  wire [5:0] qp_delta    = macroblock_i[MbQpDelta+:6];
  wire [1:0] square_mode = meaning_i[IntraType+:2] - 2'd1;
  wire [8:0] intra_type  = is_b ? BIntraType : PIntraType;

  // How many of the two neighbours have each flag.
  wire [8:0] coded_nearby  = {8'd0, left_i[NearIsCoded]} + {8'd0, above_i[NearIsCoded]};
  wire [8:0] type_nearby   = {8'd0, left_i[NearType]} + {8'd0, above_i[NearType]};
  wire [8:0] size_nearby   = {8'd0, left_i[NearUses8x8]} + {8'd0, above_i[NearUses8x8]};
  wire [8:0] chroma_nearby = {8'd0, left_i[NearChromaMode]} + {8'd0, above_i[NearChromaMode]};

  // The upper two blocks of the pattern, or the lower. Where there is no neighbour, it is coded.
  wire       is_lower   = step_i[0];
  wire [1:0] own_two    = is_lower ? pattern[3:2] : pattern[1:0];
  wire [1:0] outer_two  = macroblock_i[MbHasAbove] ? above_i[NearLuma+:2] : 2'b11;
  wire [1:0] two_above  = is_lower ? pattern[1:0] : outer_two;
  wire [1:0] two_beside = left_i[NearLuma+:2];
  wire       beside     = !macroblock_i[MbHasLeft] || two_beside[is_lower];

  wire [9:0] type_bins;

  entropy_type_table u_types (
      .is_b_i    (is_b),
      .is_sub_i  (state_i == StSubTypes),
      .is_intra_i(meaning_i[IsIntra]),
      .type_i    (state_i == StSubTypes ? {1'b0, mode} : macroblock_i[MbType+:5]),
      .bins_o    (type_bins)
  );

  wire       unused_type = macroblock_i[MbType+5];
  wire [2:0] type_length = type_bins[9:7];
  wire       second_bin  = type_bins[{1'b0, type_length-3'd2}];

  reg [3:0] element;
  reg [8:0] first;
  reg [8:0] second;
  reg [1:0] third;  // above the second
  reg [1:0] most;
  reg [2:0] count;
  reg [7:0] bits;

  wire [15:0] value = element == ElDifference ? difference_i : {most, third, 1'b0, count, bits};

  assign symbol_o = {element, second, first, 16'd0, value};

  always @* begin
    element = ElBins;
    second  = Terminate;
    third   = 2'd0;
    most    = 2'd0;
    count   = 3'd1;
    bits    = 8'd0;
    case (state_i)
      StLoad: begin
        first   = (is_b ? BSkip : PSkip) + coded_nearby;
        bits[0] = macroblock_i[MbIsSkipped];
      end
      StType: begin
        first  = is_b ? BType + type_nearby : PType;
        second = is_b ? BType + 9'd3 : PType + 9'd1;
        third  = second_bin == is_b ? 2'd1 : 2'd2;
        most   = 2'd2;
        count  = type_length;
        bits   = {1'b0, type_bins[6:0]};
      end
      StSubTypes: begin
        first  = is_b ? BSubType : PSubType;
        second = first + 9'd1;
        third  = second_bin ? 2'd1 : 2'd2;
        most   = 2'd2;
        count  = type_length;
        bits   = {1'b0, type_bins[6:0]};
      end
      StIntraType: begin
        count = 3'd2;
        case (step_i[1:0])
          2'd0: begin
            first = is_i ? IType + type_nearby : intra_type;
            if (meaning_i[IsNxN]) count = 3'd1;
            else bits[1:0] = {1'b1, meaning_i[IsPcm]};
          end
          2'd1: begin
            first     = is_i ? IType + 9'd3 : intra_type + 9'd1;
            second    = first + 9'd1;
            bits[1:0] = {pattern[0], pattern[5:4] != 0};
          end
          2'd2: begin
            first   = is_i ? IType + 9'd5 : intra_type + 9'd2;
            count   = 3'd1;
            bits[0] = pattern[5];
          end
          default: begin
            first     = is_i ? IType + 9'd6 : intra_type + 9'd3;
            second    = is_i ? IType + 9'd7 : first;
            bits[1:0] = square_mode;
          end
        endcase
      end
      StSize: begin
        first   = TransformSize + size_nearby;
        bits[0] = meaning_i[Uses8x8];
      end
      StModes: begin
        first     = ModeFlag;
        second    = ModeFlag + 9'd1;
        count     = mode[3] ? 3'd1 : 3'd4;
        bits[2:0] = mode[3] ? 3'd1 : {mode[0], mode[1], mode[2]};
      end
      StChromaMode: begin
        element = ElUnary;
        first   = ChromaMode + chroma_nearby;
        second  = ChromaMode + 9'd3;
        bits    = {chroma_mode == 3, 5'd0, chroma_mode};
      end
      StReferences: begin
        element   = ElUnary;
        first     = Reference + {7'd0, of_reference_i};
        second    = Reference + 9'd4;
        third     = 2'd1;
        most      = 2'd1;
        bits[4:0] = reference_i;
      end
      StDifferences: begin
        element = ElDifference;
        first   = (axis_i ? DifferenceY : DifferenceX) + {7'd0, of_difference_i};
        second  = (axis_i ? DifferenceY : DifferenceX) + 9'd3;
      end
      StPattern: begin
        if (step_i[1]) begin
          element = ElUnary;
          first   = ChromaPattern + {7'd0, above_i[NearChroma], left_i[NearChroma]};
          second  = ChromaPattern + {7'd1, above_i[NearChroma+1], left_i[NearChroma+1]};
          bits    = {pattern[5], 5'd0, pattern[5:4]};
        end else begin
          first     = LumaPattern + {7'd0, !two_above[0], !beside};
          second    = LumaPattern + {7'd0, !two_above[1], !own_two[0]};
          count     = 3'd2;
          bits[1:0] = {own_two[0], own_two[1]};
        end
      end
      StQpDelta: begin
        element   = ElUnary;
        first     = QpDelta + {8'd0, had_qp_delta_i};
        second    = QpDelta + 9'd2;
        third     = 2'd1;
        most      = 2'd1;
        bits[5:0] = $signed(qp_delta) > 0 ? (qp_delta << 1) - 6'd1 : -(qp_delta << 1);
      end
      default: begin  // end_of_slice_flag
        first   = Terminate;
        bits[0] = macroblock_i[MbIsLast];
      end
    endcase
  end

endmodule

`default_nettype wire
