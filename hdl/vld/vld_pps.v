// SPDX-License-Identifier: MIT
//
// Parses a PPS, clause 7.3.2.2, up to transform_8x8_mode_flag, and keeps what slices need of
// all 256. vld_group_store keeps their slice groups. Ports without a comment are as in vld_sps.

`default_nettype none

module vld_pps #(
    parameter integer Fmo = 1  // 0 refuses slice groups
) (
    input  wire        clk_i,
    input  wire        clear_i,       // back to rest
    input  wire        start_i,
    output wire [6:0]  element_o,
    input  wire        got_i,         // the element that was asked for is read
    input  wire [17:0] value_i,
    input  wire        bits_ready_i,  // the window and more_i hold
    input  wire        more_i,        // more_rbsp_data()
    output wire        done_o,
    output wire [3:0]  error_o,       // its cause, or NoError
    output reg  [7:0]  id_o,          // of the set that is being parsed, like the next four
    output reg  [12:0] index_o,       // of its group, or of its macroblock in an explicit map
    output reg  [2:0]  parsed_last_group_o,
    output wire        forget_o,      // its old explicit map
    output wire        keep_map_o,    // its new one
    input  wire        maps_full_i,
    input  wire        erase_i,       // forget the parameter sets
    input  wire [7:0]  erase_id_i,
    input  wire        load_i,
    input  wire [7:0]  load_id_i,
    output wire [3:0]  cause_o,
    output wire [4:0]  sps_id_o,
    output wire        bottom_order_o,
    output wire [2:0]  last_group_o,
    output wire [2:0]  map_type_o,
    output wire [4:0]  last_reference_o,
    output wire        weighted_o,
    output wire [5:0]  qp_o,
    output wire        deblocking_control_o,
    output wire        redundant_present_o,
    output wire        transform_8x8_o
);

`include "vld_codes.vh"

  localparam [6:0] Forget = FirstQuietState;      // marks the set as missing
  localparam [6:0] Keep   = FirstQuietState + 1;  // stores it
  localparam [6:0] Peek   = FirstQuietState + 2;  // for more_rbsp_data()

  // slice_group_map_type.
  localparam [2:0] Interleaved = 0;
  localparam [2:0] Dispersed   = 1;
  localparam [2:0] Foreground  = 2;
  localparam [2:0] Explicit    = 6;

  reg [6:0]  state_q;
  reg [3:0]  cause_q;
  reg [4:0]  sps_id_q;
  reg [4:0]  last_reference_q;
  reg [2:0]  map_type_q;
  reg [5:0]  qp_q;
  reg [12:0] last_index_q;  // of its groups, or of its explicit map
  reg        bottom_order_q;
  reg        weighted_q;
  reg        deblocking_control_q;
  reg        redundant_present_q;
  reg        transform_8x8_q;

  wire flag    = value_i[0];
  wire grouped = value_i[2:0] != 3'd0;
  wire last    = Fmo == 0 || index_o == last_index_q;

  wire [6:0] qp = value_i[6:0] + 7'd26;

  // Only the SPS in force at a slice tells whether a set may be too large or have a QP below 0.
  reg [3:0] lacks;
  always @* begin
    case (state_q)
      EntropyMode: lacks = flag ? UsesCabac : NoError;
      SliceGroups: lacks = grouped && Fmo == 0 ? UsesSliceGroups : NoError;
      InitQp:      lacks = qp[6] ? UsesOtherFormat : NoError;
      RunLength, TopLeft, BottomRight, ChangeRate, MapSize:
                   lacks = Fmo != 0 && |value_i[17:13] ? TooLarge : NoError;
      default:     lacks = NoError;
    endcase
  end

  wire [6:0] first_of_map = value_i[2:0] == Interleaved ? RunLength :
                            value_i[2:0] == Dispersed   ? DefaultRefs0 :
                            value_i[2:0] == Foreground  ? TopLeft :
                            value_i[2:0] == Explicit    ? MapSize : ChangeDirection;

  reg [6:0] following;
  always @* begin
    case (state_q)
      PpsId:              following = Forget;
      Forget:             following = SpsId;
      SpsId:              following = EntropyMode;
      SliceGroups:        following = grouped ? MapType : DefaultRefs0;
      MapType:            following = first_of_map;
      RunLength, GroupId: following = last ? DefaultRefs0 : state_q;
      BottomRight:        following = last ? DefaultRefs0 : TopLeft;
      ChangeRate:         following = DefaultRefs0;
      RedundantPresent:   following = Peek;
      Peek:               following = !bits_ready_i ? Peek : more_i ? Transform8x8 : Keep;
      Transform8x8:       following = Keep;
      Keep:               following = None;
      default:            following = state_q + 7'd1;  // elements are numbered in their order
    endcase
  end

  wire quiet = state_q >= FirstQuietState;
  wire got   = got_i && state_q != None;

  assign element_o  = quiet ? None : state_q;
  assign done_o     = state_q == Keep;
  assign forget_o   = state_q == Forget;
  assign keep_map_o = done_o && map_type_q == Explicit && cause_q == NoError;
  assign error_o    = !got || state_q != MapType ? NoError :
                      first_of_map == MapSize && maps_full_i ? TooManyMaps :
                      first_of_map == ChangeDirection && parsed_last_group_o != 3'd1 ? OutOfRange :
                      NoError;

  always @(posedge clk_i) begin
    if (clear_i) state_q <= None;
    else if (start_i) state_q <= PpsId;
    else if (got || quiet) state_q <= lacks != NoError ? Keep : following;

    if (got) begin
      cause_q <= state_q == PpsId ? MissingPps : lacks;
      case (state_q)
        PpsId: begin
          id_o            <= value_i[7:0];
          index_o         <= 13'd0;
          map_type_q      <= 3'd0;
          transform_8x8_q <= 1'b0;
        end
        SpsId:             sps_id_q <= value_i[4:0];
        BottomOrder:       bottom_order_q <= flag;
        SliceGroups:       parsed_last_group_o <= Fmo != 0 ? value_i[2:0] : 3'd0;
        MapType: begin
          map_type_q   <= value_i[2:0] & {3{Fmo != 0}};
          last_index_q <= {10'd0, parsed_last_group_o - {2'd0, value_i[1]}};  // type 2: one less
        end
        MapSize:           last_index_q <= value_i[12:0];
        RunLength, BottomRight, GroupId: index_o <= index_o + 13'd1;
        DefaultRefs0:      last_reference_q <= value_i[4:0];
        WeightedPred:      weighted_q <= flag;
        InitQp:            qp_q <= qp[5:0];
        DeblockingControl: deblocking_control_q <= flag;
        RedundantPresent:  redundant_present_q <= flag;
        Transform8x8:      transform_8x8_q <= flag;
        default:           ;
      endcase
    end
  end

  ram_1r1w #(
      .Width(31),
      .Depth(256)
  ) u_sets (
      .clk_i       (clk_i),
      .write_i     (forget_o || done_o || erase_i),
      .write_addr_i(erase_i ? erase_id_i : id_o),
      .write_data_i({
        erase_i ? MissingPps : cause_q,
        sps_id_q,
        bottom_order_q,
        parsed_last_group_o,
        map_type_q,
        last_reference_q,
        weighted_q,
        qp_q,
        deblocking_control_q,
        redundant_present_q,
        transform_8x8_q
      }),
      .read_i      (load_i),
      .read_addr_i (load_id_i),
      .read_data_o ({
        cause_o,
        sps_id_o,
        bottom_order_o,
        last_group_o,
        map_type_o,
        last_reference_o,
        weighted_o,
        qp_o,
        deblocking_control_o,
        redundant_present_o,
        transform_8x8_o
      })
  );

endmodule

`default_nettype wire
