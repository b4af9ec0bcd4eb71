// SPDX-License-Identifier: MIT
//
// Takes the NAL units in turn, hands each to its parser, and recovers from errors.

`default_nettype none

module vld_controller (
    input  wire        clk_i,
    input  wire        rst_ni,
    output wire        erase_o,    // all parameter sets, after reset and after each stream
    output wire [7:0]  erase_id_o,
    input  wire        stream_end_i,
    output wire        restart_o,  // the end record has left
    output wire [6:0]  element_o,  // the unit's header, or None
    input  wire        got_i,      // the element that was asked for is read
    input  wire [1:0]  ref_idc_i,  // of that header
    input  wire [4:0]  unit_type_i,
    output wire        start_sps_o,
    output wire        start_pps_o,
    output wire        start_slice_o,
    input  wire        done_i,     // the parser has read the unit
    output wire        drop_o,     // the rest of the unit; the parsers return to rest
    output wire        running_o,  // steps may be made
    input  wire [3:0]  cause_i,    // of an error in this clock
    input  wire [6:0]  place_i,
    input  wire        is_high_i,  // the profile of the slice
    output wire        failing_o,  // an error record waits
    output wire        notice_o,   // an error or end record waits
    output wire [31:0] notice_value_o,
    input  wire        notice_taken_i
);

`include "vld_codes.vh"

  localparam [2:0] StErase  = 0;  // the parameter sets
  localparam [2:0] StHeader = 1;  // of a NAL unit
  localparam [2:0] StParse  = 2;
  localparam [2:0] StError  = 3;  // until its record is taken
  localparam [2:0] StDrop   = 4;  // the rest of the unit
  localparam [2:0] StEnd    = 5;  // until the end record is taken

  // nal_unit_type, table 7-1.
  localparam [4:0] Slice         = 1;
  localparam [4:0] PartitionA    = 2;
  localparam [4:0] PartitionB    = 3;
  localparam [4:0] PartitionC    = 4;
  localparam [4:0] IdrSlice      = 5;
  localparam [4:0] Sei           = 6;
  localparam [4:0] Sps           = 7;
  localparam [4:0] Pps           = 8;
  localparam [4:0] Delimiter     = 9;
  localparam [4:0] EndOfSequence = 10;
  localparam [4:0] EndOfStream   = 11;
  localparam [4:0] Filler        = 12;
  localparam [4:0] SpsExtension  = 13;
  localparam [4:0] SubsetSps     = 15;

  reg [2:0]  state_q;
  reg [15:0] units_q;  // NAL units so far; while erasing, the id
  reg [3:0]  cause_q;  // of the first error
  reg [6:0]  place_q;

  // Clause 7.4.1. IDR slices and parameter sets are references; SEI, delimiters and filler never.
  reg [3:0] refusal;
  always @* begin
    case (unit_type_i)
      PartitionA, PartitionB, PartitionC:
        refusal = UsesPartitioning;
      IdrSlice, Sps, Pps, SpsExtension, SubsetSps:
        refusal = ref_idc_i == 2'd0 ? OutOfRange : NoError;
      Sei, Delimiter, EndOfSequence, EndOfStream, Filler:
        refusal = ref_idc_i != 2'd0 ? OutOfRange : NoError;
      default:
        refusal = NoError;
    endcase
  end

  wire header  = state_q == StHeader && got_i;
  wire refused = header && refusal != NoError;
  wire fails   = running_o && (cause_i != NoError || refused);
  wire erased  = erase_o && &erase_id_o;

  // The High profiles have levels that are too long for Baseline, and so for us.
  wire long_level = is_high_i && place_q == LevelPrefix && cause_q == InvalidCode;

  assign erase_o        = state_q == StErase;
  assign erase_id_o     = units_q[7:0];
  assign restart_o      = state_q == StEnd && notice_taken_i;
  assign element_o      = state_q == StHeader ? NalHeader : None;
  assign start_sps_o    = header && unit_type_i == Sps;
  assign start_pps_o    = header && unit_type_i == Pps;
  assign start_slice_o  = header && (unit_type_i == Slice || unit_type_i == IdrSlice);
  assign drop_o         = state_q == StDrop;
  assign running_o      = state_q == StHeader || state_q == StParse;
  assign failing_o      = state_q == StError;
  assign notice_o       = failing_o || state_q == StEnd;
  assign notice_value_o = {units_q, failing_o ? {1'b0, place_q, 3'd0, long_level, cause_q} : 16'd0};

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      state_q <= StErase;
    end else if (fails) begin
      state_q <= StError;
    end else begin
      case (state_q)
        StErase:  if (erased) state_q <= StHeader;
        StHeader: if (start_sps_o || start_pps_o || start_slice_o) state_q <= StParse;
                  else if (header) state_q <= StDrop;
                  else if (stream_end_i) state_q <= StEnd;
        StParse:  if (done_i) state_q <= StDrop;
        StError:  if (notice_taken_i) state_q <= StDrop;
        StDrop:   state_q <= StHeader;
        default:  if (notice_taken_i) state_q <= StErase;
      endcase
    end
    if (!rst_ni || restart_o || erased) units_q <= 16'd0;
    else if (erase_o || drop_o) units_q <= units_q + 16'd1;
    if (running_o) begin
      cause_q <= refused ? refusal : cause_i;
      place_q <= place_i;
    end
  end

endmodule

`default_nettype wire
