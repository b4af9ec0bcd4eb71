// SPDX-License-Identifier: MIT
//
// The contexts of a block's bins (H.264 tables 9-34, 9-40 and 9-43).

`default_nettype none

module entropy_block_contexts (
    input  wire       is_field_i,
    input  wire [2:0] kind_i,
    input  wire [5:0] place_i,
    output wire [8:0] flag_o,         // the first of coded_block_flag
    output wire [8:0] significant_o,  // at that place,
    output wire [8:0] next_o,         // and at the next
    output wire [8:0] last_o,
    output wire [8:0] level_o         // the first of coeff_abs_level_minus1
);

`include "entropy_codes.vh"

  // ctxIdxInc of significant_coeff_flag in an 8x8 block: a digit a place, the first on the right.
  localparam [255:0] InFrame =
      256'h0caebdcb9ae96bdc_b689ae9876bdcb67_789a987776334444_5544433445543210;
  localparam [255:0] InField =
      256'h0eeeeeaa99dd8aa9_9dd8aa99bcb8aa99_bcb8aa99bcb8aa96_5487776543322110;

  reg  [26:0] offsets;  // of the flag, within the maps, and of the levels
  wire [8:0]  map_offset = offsets[17:9];

  assign flag_o  = offsets[26:18];
  assign level_o = offsets[8:0];

  always @* begin
    case (kind_i)
      LumaDc:   offsets = {9'd85, 9'd0, 9'd227};
      LumaAc:   offsets = {9'd89, 9'd15, 9'd237};
      Luma4x4:  offsets = {9'd93, 9'd29, 9'd247};
      ChromaDc: offsets = {9'd97, 9'd44, 9'd257};
      ChromaAc: offsets = {9'd101, 9'd47, 9'd266};
      default:  offsets = {9'd101, 9'd47, 9'd426};
    endcase
  end

  wire [5:0] next_place = place_i + 6'd1;
  wire [3:0] own_8x8    = is_field_i ? InField[4*place_i+:4] : InFrame[4*place_i+:4];
  wire [3:0] next_8x8   = is_field_i ? InField[4*next_place+:4] : InFrame[4*next_place+:4];
  reg  [3:0] last_8x8;

  always @* begin
    if (place_i < 32) last_8x8 = place_i[4] ? 4'd2 : {3'd0, place_i != 0};
    else if (place_i < 48) last_8x8 = place_i[3] ? 4'd4 : 4'd3;
    else last_8x8 = 4'd5 + {2'd0, place_i[3:2]};
  end

  wire       is_8x8      = kind_i == Luma8x8;
  wire [8:0] map_4x4     = (is_field_i ? 9'd277 : 9'd105) + map_offset;
  wire [8:0] significant = is_8x8 ? (is_field_i ? 9'd436 : 9'd402) : map_4x4;
  wire [8:0] last        = significant + (is_8x8 ? 9'd15 : 9'd61);

  assign significant_o = significant + {5'd0, is_8x8 ? own_8x8 : place_i[3:0]};
  assign next_o        = significant + {5'd0, is_8x8 ? next_8x8 : next_place[3:0]};
  assign last_o        = last + {5'd0, is_8x8 ? last_8x8 : place_i[3:0]};

endmodule

`default_nettype wire
