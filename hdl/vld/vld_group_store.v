// SPDX-License-Identifier: MIT
//
// The slice groups of every PPS: an entry for each group, and a few explicit maps.
// It listens to the elements that vld_pps reads.

`default_nettype none

module vld_group_store #(
    parameter integer ExplicitMaps = 2  // maps of type 6 that are held at once
) (
    input  wire        clk_i,
    input  wire        erase_i,          // forget the parameter sets
    input  wire [6:0]  element_i,        // that vld_pps reads
    input  wire        got_i,            // the element that was asked for is read
    input  wire [12:0] value_i,
    input  wire [7:0]  id_i,             // these four: see vld_pps
    input  wire [12:0] index_i,
    input  wire        forget_i,
    input  wire        keep_map_i,
    output wire        maps_full_o,      // no slot is free for an explicit map
    input  wire        read_i,           // the three outputs follow in a clock, and stay
    input  wire [7:0]  read_id_i,
    input  wire [2:0]  read_group_i,
    output wire [12:0] first_o,          // top_left, the direction, or the explicit map's slot
    output wire [12:0] second_o,         // the run, bottom_right, the rate or the map's size
    input  wire [12:0] read_address_i,   // in the map that first_o names
    output wire [2:0]  explicit_group_o  // a clock after first_o
);

`include "vld_codes.vh"

  // One slot more than needed where there is a single map, so that its number has a bit.
  localparam integer SlotBits = ExplicitMaps > 1 ? $clog2(ExplicitMaps) : 1;
  localparam integer Words    = 8192 * (ExplicitMaps > 1 ? ExplicitMaps : 2);

  reg [ExplicitMaps-1:0] used_q;    // by slot
  reg [12:0]             before_q;  // the value of the element before
  reg [SlotBits-1:0]     free_slot;

  integer slot;
  always @* begin
    free_slot = {SlotBits{1'b0}};
    for (slot = 0; slot < ExplicitMaps; slot = slot + 1)
      if (!used_q[slot]) free_slot = slot[SlotBits-1:0];
  end

  assign maps_full_o = &used_q;

  genvar n;
  generate
    for (n = 0; n < ExplicitMaps; n = n + 1) begin : g_slot
      reg [7:0] owner_q;  // a PPS id
      always @(posedge clk_i) begin
        if (erase_i || (forget_i && used_q[n] && owner_q == id_i)) begin
          used_q[n] <= 1'b0;
        end else if (keep_map_i && free_slot == n) begin
          used_q[n] <= 1'b1;
          owner_q   <= id_i;
        end
      end
    end
  endgenerate

  always @(posedge clk_i) if (got_i) before_q <= value_i;

  wire ends_entry = element_i == RunLength || element_i == BottomRight ||
                    element_i == ChangeRate || element_i == MapSize;

  // An entry is the last two values, but an explicit map has its slot for the first.
  ram_1r1w #(
      .Width(26),
      .Depth(2048)
  ) u_entries (
      .clk_i       (clk_i),
      .write_i     (got_i && ends_entry),
      .write_addr_i({id_i, index_i[2:0]}),
      .write_data_i({
        element_i == MapSize ? {{(13 - SlotBits) {1'b0}}, free_slot} : before_q,
        value_i
      }),
      .read_i      (read_i),
      .read_addr_i ({read_id_i, read_group_i}),
      .read_data_o ({first_o, second_o})
  );

  ram_1r1w #(
      .Width(3),
      .Depth(Words)
  ) u_maps (
      .clk_i       (clk_i),
      .write_i     (got_i && element_i == GroupId),
      .write_addr_i({free_slot, index_i}),
      .write_data_i(value_i[2:0]),
      .read_i      (read_i),
      .read_addr_i ({first_o[SlotBits-1:0], read_address_i}),
      .read_data_o (explicit_group_o)
  );

endmodule

`default_nettype wire
