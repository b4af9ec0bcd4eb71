// Builds the slice group of each macroblock in a RAM, clause 8.2.2, unless the slice before
// had the same map. A pass over the picture takes two clocks a macroblock: read, then write.
module vld_group_map (
    input  wire        clk_i,
    input  wire        clear_i,
    input  wire        stale_i,          // a parameter set has changed
    input  wire        load_pps_i,       // whose id is in value_i
    input  wire        got_cycle_i,      // slice_group_change_cycle is in value_i
    input  wire [13:0] value_i,
    input  wire [2:0]  last_group_i,     // the slice's parameter sets
    input  wire [2:0]  map_type_i,
    input  wire [8:0]  width_i,
    input  wire [8:0]  height_i,
    input  wire [13:0] size_i,
    input  wire        measure_i,        // find the length of slice_group_change_cycle
    output reg  [3:0]  cycle_bits_o,
    input  wire        build_i,
    output wire        busy_o,
    output wire        out_of_range_o,
    output reg  [7:0]  id_o,             // these six: the read port of vld_group_store
    output reg  [2:0]  group_o,
    output reg  [12:0] address_o,
    input  wire [12:0] first_i,
    input  wire [12:0] second_i,
    input  wire [2:0]  explicit_group_i,
    input  wire [12:0] map_address_i,    // while it is not busy
    output wire [2:0]  map_group_o
);

  localparam [3:0] StIdle = 0, StFetch = 1, StMeasure = 2, StCheck = 3, StFill = 4;
  localparam [3:0] StCorners = 5, StPaint = 6, StLocate = 7, StBoxOut = 8, StFault = 9, StMultiply = 10;
  localparam [3:0] StRuns = 11;

  reg [3:0]  state_q;
  reg        acting_q;     // the second clock of a macroblock
  reg        built_q;
  reg [21:0] built_for_q;  // {PPS id, change cycle}
  reg [13:0] cycle_q, rate_q, run_q, by_column_q;
  reg [14:0] product_q;    // the rate times 2^bits - 1 while measuring, then times the cycle
  reg [13:0] units_q;      // in group 0
  reg [8:0]  x_q, y_q, left_q, right_q;

  wire        changes    = map_type_i >= 3'd3 && map_type_i <= 3'd5;
  wire        direction  = first_i[0];
  wire [13:0] upper_left = direction ? size_i - units_q : units_q;
  wire        row_ends   = x_q + 9'd1 == width_i;
  wire        pass_ends  = {1'b0, address_o} + 14'd1 == size_i;
  wire        in_pass    = state_q == StFill || state_q == StCorners || state_q == StPaint;
  wire        in_box     = address_o >= first_i && address_o <= second_i &&
                           x_q >= left_q && x_q <= right_q;
  wire [2:0]  next_group = group_o == last_group_i ? 3'd0 : group_o + 3'd1;
  wire [2:0]  half       = (last_group_i >> 1) + {2'd0, last_group_i[0]};

  reg [2:0] filling;
  always @* begin
    case (map_type_i)
      3'd2:    filling = last_group_i;
      3'd3:    filling = 3'd1;
      3'd4:    filling = {2'd0, direction ^ ({1'b0, address_o} >= upper_left)};
      3'd5:    filling = {2'd0, direction ^ (by_column_q >= upper_left)};
      3'd6:    filling = explicit_group_i;
      default: filling = group_o;
    endcase
  end

  wire past_end   = {1'b0, second_i} >= size_i;  // a run, a corner or the rate
  wire wrong_size = map_type_i == 3'd6 ? {1'b0, second_i} + 14'd1 != size_i :
                    changes && (past_end || product_q >= {1'b0, size_i} + {1'b0, rate_q});
  wire wrong_box  = first_i > second_i || past_end || left_q > right_q;
  wire is_built   = built_q && built_for_q == {id_o, cycle_q};

  // The cycle's length keeps the product below twice the size and the rate, so in 15 bits.
  wire [3:0] next_bit  = cycle_bits_o - 4'd1;
  wire       adds_rate = state_q == StMeasure || cycle_q[next_bit];

  reg [3:0] state_d;
  always @* begin
    state_d = state_q;
    case (state_q)
      StIdle:    if (measure_i && last_group_i != 3'd0) state_d = StFetch;
                 else if (build_i && last_group_i != 3'd0 && !is_built) state_d = StMultiply;
      StFetch:   if (acting_q) state_d = changes ? StMeasure : StIdle;
      StMeasure: if (product_q >= {1'b0, size_i}) state_d = StIdle;
      StMultiply: if (cycle_bits_o == 4'd0) state_d = StCheck;
      StCheck:   state_d = wrong_size ? StFault : map_type_i == 3'd0 ? StRuns : StFill;
      StRuns:    if (acting_q) state_d = past_end ? StFault : next_group == 3'd0 ? StFill : StRuns;
      StFill:    if (acting_q && pass_ends)
                   state_d = map_type_i == 3'd2 ? StCorners : map_type_i == 3'd3 ? StLocate : StIdle;
      StCorners: if (acting_q && pass_ends) state_d = StPaint;
      StPaint:   if (wrong_box) state_d = StFault;
                 else if (acting_q && pass_ends) state_d = group_o == 3'd0 ? StIdle : StCorners;
      StLocate:  state_d = units_q == 14'd0 ? StIdle : StBoxOut;
      StBoxOut:  if (acting_q) state_d = StLocate;
      default:   ;
    endcase
  end

  assign busy_o         = state_q != StIdle;
  assign out_of_range_o = state_q == StFault;

  always @(posedge clk_i) begin
    state_q  <= clear_i ? StIdle : state_d;
    acting_q <= state_d == state_q && !acting_q && busy_o;
    if (stale_i || out_of_range_o) built_q <= 1'b0;
    else if (state_q == StCheck) {built_q, built_for_q} <= {1'b1, id_o, cycle_q};

    if (load_pps_i) {id_o, cycle_q} <= {value_i[7:0], 14'd0};
    if (got_cycle_i) cycle_q <= value_i;

    case (state_q)
      StIdle: begin
        {address_o, x_q, y_q, group_o, run_q, by_column_q} <= 62'd0;
        product_q <= 15'd0;
      end
      StFetch: begin
        rate_q <= {1'b0, second_i} + 14'd1;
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
        3'd0: {group_o, run_q} <= run_q == {1'b0, second_i} ? {next_group, 14'd0} : {group_o, run_q + 14'd1};
        3'd1: group_o <= !row_ends ? next_group : y_q[0] ? 3'd0 : half;
        3'd2: if (pass_ends && state_q != StCorners)
                group_o <= (state_q == StFill ? last_group_i : group_o) - 3'd1;
        default: ;
      endcase
    end
  end

  wire [12:0] in_spiral;
  wire        spiralling = state_q == StBoxOut;

  vld_box_out u_box_out (
      .clk_i(clk_i), .start_i(state_q == StFill), .step_i(spiralling && acting_q),
      .counterclockwise_i(direction), .width_i(width_i), .height_i(height_i), .address_o(in_spiral)
  );

  ram_1r1w #(.Width(3), .Depth(8192)) u_map (
      .clk_i(clk_i),
      .write_i(acting_q && (state_q == StFill || spiralling || (state_q == StPaint && in_box))),
      .write_addr_i(spiralling ? in_spiral : address_o),
      .write_data_i(state_q == StFill ? filling : group_o),
      .read_i(!acting_q), .read_addr_i(spiralling ? in_spiral : map_address_i),
      .read_data_o(map_group_o)
  );

endmodule
