// SPDX-License-Identifier: MIT
//
// One block to symbols. CAVLC has its token, then the levels two at a time. CABAC has its flag,
// the map two bins at a time, and then each level.

`default_nettype none

module entropy_block (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        is_cabac_i,
    input  wire        is_field_i,

    input  wire        start_i,
    output wire        ready_o,
    input  wire [2:0]  kind_i,
    input  wire        is_strand_i,
    input  wire [1:0]  strand_i,
    input  wire [2:0]  nearby_i,
    input  wire [63:0] nonzero_i,  // in the order of the scan
    input  wire [15:0] above_one_i,
    input  wire [4:0]  total_i,
    input  wire        page_i,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [53:0] symbol_o,
    output reg         page_o,     // where its levels lie
    output wire [11:0] places_o
);

`include "entropy_codes.vh"
`include "entropy_scans.vh"

  localparam [2:0] AtRest   = 0;
  localparam [2:0] AtToken  = 1;
  localparam [2:0] AtPairs  = 2;
  localparam [2:0] AtFlag   = 3;
  localparam [2:0] AtMap    = 4;
  localparam [2:0] AtLevels = 5;

  reg [2:0]  phase_q;
  reg [2:0]  kind_q;
  reg        is_strand_q;
  reg [1:0]  strand_q;
  reg [2:0]  nearby_q;
  reg [63:0] left_q;       // the levels that are yet to be coded
  reg [15:0] above_one_q;
  reg [4:0]  total_q;
  reg [5:0]  place_q;      // in the map
  reg        is_first_q;   // level

  wire is_ac  = kind_q == LumaAc || kind_q == ChromaAc;
  wire is_8x8 = kind_q == Luma8x8;

  wire [5:0] last_place = is_8x8 ? 6'd63 : kind_q == ChromaDc ? 6'd3 : is_ac ? 6'd14 : 6'd15;

  // The highest level that is left, and the one below it.
  wire [63:0] below_any;
  wire [15:0] below_two;
  wire [63:0] without_highest = left_q & below_any;
  wire [15:0] without_two     = without_highest[15:0] & below_two;
  wire [5:0]  highest;
  wire [3:0]  second;

  genvar n;
  generate
    for (n = 0; n < 64; n = n + 1) begin : g_below
      assign below_any[n] = left_q >> n + 1 != 0;
    end
    for (n = 0; n < 16; n = n + 1) begin : g_below_in_16
      assign below_two[n] = without_highest[15:0] >> n + 1 != 0;
    end
  endgenerate

  entropy_highest #(
      .Bits(6)
  ) u_highest (
      .ones_i (left_q),
      .place_o(highest)
  );

  entropy_highest u_second (
      .ones_i (without_highest[15:0]),
      .place_o(second)
  );

  wire [11:0] in_scan = {2'd0, second, highest};

  generate
    for (n = 0; n < 2; n = n + 1) begin : g_place
      wire [5:0] place  = in_scan[6*n+:6];
      wire [5:0] in_8x8 = is_strand_q ? {place[3:0], strand_q} : place;
      wire [3:0] in_4x4 = place[3:0] + {3'd0, is_ac};
      wire [5:0] of_8x8 = is_field_i ? Field8x8[6*in_8x8+:6] : Frame8x8[6*in_8x8+:6];
      wire [5:0] of_4x4 = is_field_i ? Field4x4[6*in_4x4+:6] : Frame4x4[6*in_4x4+:6];
      wire [5:0] of_dc  = {3'd0, place[1], 1'b0, place[0]};
      wire [5:0] of_any = is_8x8 || is_strand_q ? of_8x8 : of_4x4;

      assign places_o[6*n+:6] = kind_q == ChromaDc ? of_dc : of_any;
    end
  endgenerate

  wire [1:0] trailing_ones;

  entropy_trailing_ones u_ones (
      .nonzero_i  (left_q[15:0]),
      .above_one_i(above_one_q),
      .count_o    (trailing_ones)
  );

  // The map has a level's two flags, or the flags of up to two zeros.
  wire [5:0] next_place  = place_q + 6'd1;
  wire       is_level    = left_q[place_q];
  wire       is_highest  = !below_any[place_q];
  wire       two_zeros   = !is_level && !left_q[next_place] && next_place != last_place;
  wire [5:0] place_after = two_zeros ? place_q + 6'd2 : next_place;

  wire [8:0] flag_context;
  wire [8:0] significant_context;
  wire [8:0] next_context;
  wire [8:0] last_context;
  wire [8:0] level_context;

  entropy_block_contexts u_contexts (
      .is_field_i   (is_field_i),
      .kind_i       (kind_q),
      .place_i      (place_q),
      .flag_o       (flag_context),
      .significant_o(significant_context),
      .next_o       (next_context),
      .last_o       (last_context),
      .level_o      (level_context)
  );

  wire is_empty = left_q == 0;
  wire is_full  = total_q == last_place[4:0] + 5'd1;
  wire has_two  = without_highest[15:0] != 0;

  reg [3:0]  element;
  reg [8:0]  first;
  reg [8:0]  other;
  reg [10:0] value;
  reg        is_final;

  assign symbol_o = {element, other, first, 21'd0, value};
  assign valid_o  = phase_q != AtRest;
  assign ready_o  = !valid_o || (ready_i && is_final);

  always @* begin
    other    = is_level ? last_context : next_context;
    value    = {3'd0, is_full, trailing_ones, total_q};
    is_final = is_empty;
    case (phase_q)
      AtToken: begin
        element = ElToken;
        first   = {6'd0, nearby_q};
      end
      AtPairs: begin
        element  = ElLevels;
        first    = {has_two, second, highest[3:0]};
        is_final = without_two == 0;
      end
      AtFlag: begin
        element = ElBins;
        first   = flag_context + {6'd0, nearby_q};
        value   = {3'd1, 7'd0, !is_empty};
      end
      AtMap: begin
        element = ElBins;
        first   = significant_context;
        value   = is_level ? {3'd2, 7'd1, is_highest} : {two_zeros ? 3'd2 : 3'd1, 8'd0};
      end
      default: begin
        element  = ElLevel;
        first    = level_context;
        other    = {8'd0, is_first_q};
        is_final = without_highest == 0;
      end
    endcase
  end

  always @(posedge clk_i) begin
    if (ready_i) begin
      case (phase_q)
        AtToken: phase_q <= is_final ? AtRest : AtPairs;
        AtPairs: begin
          left_q[15:0] <= without_two;
          if (is_final) phase_q <= AtRest;
        end
        AtFlag: phase_q <= is_final ? AtRest : AtMap;
        AtMap: begin
          place_q <= place_after;
          if (is_highest || place_after == last_place) phase_q <= AtLevels;
        end
        AtLevels: begin
          left_q     <= without_highest;
          is_first_q <= 1'b0;
          if (is_final) phase_q <= AtRest;
        end
        default: ;
      endcase
    end
    if (start_i) begin
      phase_q     <= !is_cabac_i ? AtToken : kind_i == Luma8x8 ? AtMap : AtFlag;
      kind_q      <= kind_i;
      is_strand_q <= is_strand_i;
      strand_q    <= strand_i;
      nearby_q    <= nearby_i;
      left_q      <= nonzero_i;
      above_one_q <= above_one_i;
      total_q     <= total_i;
      place_q     <= 6'd0;
      is_first_q  <= 1'b1;
      page_o      <= page_i;
    end
    if (!rst_ni) phase_q <= AtRest;
  end

endmodule

`default_nettype wire
