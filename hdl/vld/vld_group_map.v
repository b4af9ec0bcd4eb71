// SPDX-License-Identifier: MIT
//
// Builds the slice group of each macroblock in a RAM, clause 8.2.2, unless the slice before
// had the same map. A pass over the picture takes two clocks a macroblock: read, then write.

`default_nettype none

module vld_group_map (
    input  wire        clk_i,
    input  wire        clear_i,         // back to rest
    input  wire        stale_i,         // a parameter set has changed
    input  wire        load_pps_i,      // whose id is in value_i
    input  wire        got_cycle_i,     // slice_group_change_cycle is in value_i
    input  wire [13:0] value_i,
    input  wire [2:0]  last_group_i,    // the slice's parameter sets
    input  wire [2:0]  map_type_i,
    input  wire [8:0]  width_i,         // of the picture, in macroblocks
    input  wire [8:0]  height_i,
    input  wire [13:0] size_i,          // macroblocks in the picture
    input  wire        measure_i,       // find the length of slice_group_change_cycle
    output reg  [3:0]  cycle_bits_o,
    input  wire        build_i,         // the map of this slice
    output wire        busy_o,
    output wire        out_of_range_o,  // the parameters do not fit the picture
    output reg  [7:0]  id_o,            // these six: the read port of vld_group_store
    output reg  [2:0]  group_o,
    output reg  [12:0] address_o,
    input  wire [12:0] first_i,
    input  wire [12:0] second_i,
    input  wire [2:0]  explicit_group_i,
    input  wire [12:0] map_address_i,   // while it is not busy
    output wire [2:0]  map_group_o      // a clock later
);

  localparam [3:0] StIdle     = 0;
  localparam [3:0] StFetch    = 1;   // the rate
  localparam [3:0] StMeasure  = 2;   // the cycle's length
  localparam [3:0] StCheck    = 3;   // the sizes
  localparam [3:0] StFill     = 4;   // a pass that writes every macroblock
  localparam [3:0] StCorners  = 5;   // a pass that finds a box's columns
  localparam [3:0] StPaint    = 6;   // a pass that writes the box
  localparam [3:0] StLocate   = 7;   // the next macroblock of the spiral
  localparam [3:0] StBoxOut   = 8;   // reads and writes it
  localparam [3:0] StFault    = 9;
  localparam [3:0] StMultiply = 10;  // the rate by the cycle
  localparam [3:0] StRuns     = 11;  // checks every run length

  // slice_group_map_type.
  localparam [2:0] Interleaved = 0;
  localparam [2:0] Dispersed   = 1;
  localparam [2:0] Foreground  = 2;
  localparam [2:0] BoxOut      = 3;
  localparam [2:0] RasterScan  = 4;
  localparam [2:0] Wipe        = 5;
  localparam [2:0] Explicit    = 6;

  reg [3:0]  state_q;
  reg        acting_q;     // the second clock of a macroblock
  reg        built_q;      // the RAM holds the map of built_for_q
  reg [21:0] built_for_q;  // {PPS id, change cycle}
  reg [13:0] cycle_q;
  reg [13:0] rate_q;       // SliceGroupChangeRate
  reg [13:0] run_q;        // of an interleaved map
  reg [13:0] by_column_q;  // the address, counted column by column
  reg [14:0] product_q;    // the rate times 2^bits - 1 while measuring, then times the cycle
  reg [13:0] units_q;      // in group 0
  reg [8:0]  x_q;
  reg [8:0]  y_q;
  reg [8:0]  left_q;       // the columns of a foreground box
  reg [8:0]  right_q;

  wire        changes    = map_type_i >= BoxOut && map_type_i <= Wipe;
  wire        direction  = first_i[0];
  wire [13:0] upper_left = direction ? size_i - units_q : units_q;
  wire        row_ends   = x_q + 9'd1 == width_i;
  wire        pass_ends  = {1'b0, address_o} + 14'd1 == size_i;
  wire        in_pass    = state_q == StFill || state_q == StCorners || state_q == StPaint;
  wire        in_box     = address_o >= first_i && address_o <= second_i &&
                           x_q >= left_q && x_q <= right_q;
  wire [2:0] next_group = group_o == last_group_i ? 3'd0 : group_o + 3'd1;
  wire [2:0] half       = (last_group_i >> 1) + {2'd0, last_group_i[0]};

  reg [2:0] filling;
  always @* begin
    case (map_type_i)
      Foreground: filling = last_group_i;
      BoxOut:     filling = 3'd1;
      RasterScan: filling = {2'd0, direction ^ ({1'b0, address_o} >= upper_left)};
      Wipe:       filling = {2'd0, direction ^ (by_column_q >= upper_left)};
      Explicit:   filling = explicit_group_i;
      default:    filling = group_o;
    endcase
  end

  wire past_end = {1'b0, second_i} >= size_i;  // a run, a corner or the rate
  wire wrong_size = map_type_i == Explicit ? {1'b0, second_i} + 14'd1 != size_i :
                    changes && (past_end || product_q >= {1'b0, size_i} + {1'b0, rate_q});
  wire wrong_box = first_i > second_i || past_end || left_q > right_q;
  wire is_built  = built_q && built_for_q == {id_o, cycle_q};

  // The cycle's length keeps the product below twice the size and the rate, so in 15 bits.
  wire [3:0] next_bit  = cycle_bits_o - 4'd1;
  wire       adds_rate = state_q == StMeasure || cycle_q[next_bit];

  reg [3:0] state_d;
  always @* begin
    state_d = state_q;
    case (state_q)
      StIdle: begin
        if (measure_i && last_group_i != 3'd0) state_d = StFetch;
        else if (build_i && last_group_i != 3'd0 && !is_built) state_d = StMultiply;
      end
      StFetch:    if (acting_q) state_d = changes ? StMeasure : StIdle;
      StMeasure:  if (product_q >= {1'b0, size_i}) state_d = StIdle;
      StMultiply: if (cycle_bits_o == 4'd0) state_d = StCheck;
      StCheck:    state_d = wrong_size ? StFault : map_type_i == Interleaved ? StRuns : StFill;
      StRuns: begin
        if (acting_q) state_d = past_end ? StFault : next_group == 3'd0 ? StFill : StRuns;
      end
      StFill: begin
        if (acting_q && pass_ends) begin
          state_d = map_type_i == Foreground ? StCorners : map_type_i == BoxOut ? StLocate : StIdle;
        end
      end
      StCorners: if (acting_q && pass_ends) state_d = StPaint;
      StPaint: begin
        if (wrong_box) state_d = StFault;
        else if (acting_q && pass_ends) state_d = group_o == 3'd0 ? StIdle : StCorners;
      end
      StLocate: state_d = units_q == 14'd0 ? StIdle : StBoxOut;
      StBoxOut: if (acting_q) state_d = StLocate;
      default:  ;
    endcase
  end

  assign busy_o         = state_q != StIdle;
  assign out_of_range_o = state_q == StFault;

  always @(posedge clk_i) begin
    state_q  <= clear_i ? StIdle : state_d;
    acting_q <= state_d == state_q && !acting_q && busy_o;
    if (stale_i || out_of_range_o) begin
      built_q <= 1'b0;
    end else if (state_q == StCheck) begin
      built_q     <= 1'b1;
      built_for_q <= {id_o, cycle_q};
    end

    if (load_pps_i) begin
      id_o    <= value_i[7:0];
      cycle_q <= 14'd0;
    end
    if (got_cycle_i) cycle_q <= value_i;

    case (state_q)
      StIdle: begin
        address_o   <= 13'd0;
        x_q         <= 9'd0;
        y_q         <= 9'd0;
        group_o     <= 3'd0;
        run_q       <= 14'd0;
        by_column_q <= 14'd0;
        product_q   <= 15'd0;
      end
      StFetch: begin
        rate_q       <= {1'b0, second_i} + 14'd1;
        cycle_bits_o <= 4'd0;
      end
      StMeasure, StMultiply: if (state_d == state_q) begin
        product_q    <= (product_q << 1) + (adds_rate ? {1'b0, rate_q} : 15'd0);
        cycle_bits_o <= state_q == StMeasure ? cycle_bits_o + 4'd1 : next_bit;
      end
      StCheck:  units_q <= product_q > {1'b0, size_i} ? size_i : product_q[13:0];
      StRuns:   if (acting_q) group_o <= next_group;
      StBoxOut: if (acting_q) units_q <= units_q - {13'd0, map_group_o[0]};
      default:  ;
    endcase

    if (in_pass && acting_q) begin
      address_o   <= pass_ends ? 13'd0 : address_o + 13'd1;
      x_q         <= row_ends ? 9'd0 : x_q + 9'd1;
      y_q         <= y_q + {8'd0, row_ends};
      by_column_q <= row_ends ? {5'd0, y_q} + 14'd1 : by_column_q + {5'd0, height_i};
      if (state_q == StCorners && address_o == first_i) left_q <= x_q;
      if (state_q == StCorners && address_o == second_i) right_q <= x_q;
      case (map_type_i)
        Interleaved: begin
          if (run_q == {1'b0, second_i}) begin
            group_o <= next_group;
            run_q   <= 14'd0;
          end else begin
            run_q <= run_q + 14'd1;
          end
        end
        Dispersed: group_o <= !row_ends ? next_group : y_q[0] ? 3'd0 : half;
        Foreground: begin  // the lowest group is painted last, so it wins where boxes overlap
          if (pass_ends && state_q != StCorners) begin
            group_o <= (state_q == StFill ? last_group_i : group_o) - 3'd1;
          end
        end
        default: ;
      endcase
    end
  end

  wire [12:0] in_spiral;
  wire spiralling = state_q == StBoxOut;
  wire writes     = state_q == StFill || spiralling || (state_q == StPaint && in_box);

  vld_box_out u_box_out (
      .clk_i             (clk_i),
      .start_i           (state_q == StFill),
      .step_i            (spiralling && acting_q),
      .counterclockwise_i(direction),
      .width_i           (width_i),
      .height_i          (height_i),
      .address_o         (in_spiral)
  );

  ram_1r1w #(
      .Width(3),
      .Depth(8192)
  ) u_map (
      .clk_i       (clk_i),
      .write_i     (acting_q && writes),
      .write_addr_i(spiralling ? in_spiral : address_o),
      .write_data_i(state_q == StFill ? filling : group_o),
      .read_i      (!acting_q),
      .read_addr_i (spiralling ? in_spiral : map_address_i),
      .read_data_o (map_group_o)
  );

endmodule

`default_nettype wire
