// SPDX-License-Identifier: MIT
//
// The symbol of each step outside the blocks, where CABAC has no say.

`default_nettype none

module entropy_header_bits (
    input  wire [4:0]  state_i,
    input  wire [3:0]  step_i,
    input  wire        list_i,
    input  wire [40:0] record_i,
    input  wire [24:0] slice_i,
    input  wire [95:0] macroblock_i,
    input  wire [36:0] meaning_i,
    input  wire [13:0] skipped_i,
    input  wire [4:0]  reference_i,
    input  wire [15:0] difference_i,
    output wire [53:0] symbol_o
);

`include "entropy_codes.vh"

  wire [12:0] unused_slice      = {slice_i[24:23], slice_i[21:13], slice_i[1:0]};
  wire [16:0] unused_macroblock = {macroblock_i[23:Mb8x8], macroblock_i[MbIsLast:0]};
  wire [28:0] unused_meaning    = {meaning_i[36:IntraType], meaning_i[HasSizeFlag:IsNxN]};

  wire [3:0] mode           = macroblock_i[MbModes+4*step_i+:4];
  wire [5:0] qp_delta       = macroblock_i[MbQpDelta+:6];
  wire [4:0] last_reference = list_i ? slice_i[SliceReferences+5+:5] : slice_i[SliceReferences+:5];
  wire [5:0] pattern_number;

  entropy_pattern_table u_pattern (
      .pattern_i   (meaning_i[Pattern+:6]),
      .is_intra_i  (meaning_i[IsIntra]),
      .has_chroma_i(slice_i[SliceHasChroma]),
      .number_o    (pattern_number)
  );

  reg [3:0]  element;
  reg [5:0]  length;
  reg [31:0] value;

  assign symbol_o = {element, 12'd0, length, value};

  always @* begin
    element = ElUnsigned;
    length  = 6'd1;
    value   = 32'd0;
    case (state_i)
      StLoad: value[13:0] = skipped_i + {13'd0, macroblock_i[MbIsSkipped]};
      StType: value[5:0] = macroblock_i[MbType+:6];
      StSize: begin
        element  = ElBits;
        value[0] = meaning_i[Uses8x8];
      end
      StModes: begin
        element    = ElBits;
        length     = mode[3] ? 6'd1 : 6'd4;
        value[2:0] = mode[3] ? 3'd1 : mode[2:0];
      end
      StChromaMode: value[1:0] = macroblock_i[MbChromaMode+:2];
      StSubTypes:   value[3:0] = mode;  // they lie where the first modes do
      StReferences: begin
        element    = last_reference == 1 ? ElBits : ElUnsigned;
        value[4:0] = reference_i ^ {4'd0, last_reference == 1};
      end
      StDifferences: begin
        element     = ElSigned;
        value[15:0] = difference_i;
      end
      StPattern: value[5:0] = pattern_number;
      StQpDelta: begin
        element     = ElSigned;
        value[15:0] = {{10{qp_delta[5]}}, qp_delta};
      end
      StEnd: begin  // rbsp_stop_one_bit
        element  = ElBits;
        value[0] = 1'b1;
      end
      StAlign: element = slice_i[SliceIsCabac] ? ElOnes : ElZeros;
      default: begin
        case (record_i[2:0])
          OpUnsigned: element = ElUnsigned;
          OpSigned:   element = ElSigned;
          OpEnd:      element = ElEnd;
          default:    element = ElBits;
        endcase
        length = state_i == StSamples ? 6'd32 : record_i[40:35];
        value  = record_i[34:3];
      end
    endcase
  end

endmodule

`default_nettype wire
