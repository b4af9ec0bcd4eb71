// SPDX-License-Identifier: MIT
//
// Joins what the two stages found, picks each block's direction, and asks for its chroma.
// docs/fastme.md has the layout of the beats.

`default_nettype none

module fastme_results (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        two_lists_i,    // a B picture
    input  wire [7:0]  lambda_i,       // the cost of a bit

    input  wire        block_i,        // from fastme_partition
    input  wire        last_i,         // of the macroblock
    input  wire        hit_i,          // the block lies in the window
    input  wire [1:0]  partition_i,    // the macroblock's
    input  wire [1:0]  quadrant_i,     // {y, x} of the block's corner
    input  wire [10:0] vector_i,       // in whole samples, signed
    input  wire [13:0] sad_i,

    input  wire        refined_i,      // from fastme_mef
    input  wire [7:0]  steps_i,        // {quarter, half}
    input  wire [16:0] satd_i,
    input  wire [13:0] vector_cost_i,
    input  wire        both_i,         // the SATD of both lists' mean
    input  wire [16:0] both_satd_i,

    output wire        chroma_o,       // a block, once for each list that it uses
    input  wire        chroma_ready_i,
    output wire        chroma_last_o,  // of the macroblock
    output reg         list_o,
    output reg  [1:0]  partition_o,    // the macroblock's
    output reg  [1:0]  quadrant_o,     // {y, x} of the block's corner
    output wire [16:0] vector_o,       // {y [8], x [9]} in quarter samples
    output reg  [15:0] directions_o,   // of the quadrants of an even and an odd macroblock

    output wire [95:0] m_axis_tdata,
    output wire        m_axis_tlast,
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "fastme_codes.vh"

  localparam [2:0] StList   = 0;  // waits for what both stages found in one list
  localparam [2:0] StGive   = 1;  // that list's beat
  localparam [2:0] StBoth   = 2;  // the beat of both lists
  localparam [2:0] StWeigh  = 3;  // the direction that was just given
  localparam [2:0] StDirect = 4;  // notes the best one
  localparam [2:0] StChroma = 5;  // asks for the chroma of each list that it uses
  localparam [2:0] StMode   = 6;  // the macroblock's last beat

  // The block in hand, from the coarse stage.
  wire        searched;
  wire        last;
  wire        hit;
  wire [1:0]  partition;
  wire [1:0]  quadrant;
  wire [10:0] vector;
  wire [13:0] sad;

  // The same block, from the fine stage.
  wire        refined;
  wire        no_both;
  wire [7:0]  steps;
  wire [13:0] vector_cost;
  wire [16:0] satd;
  wire [16:0] both_satd;

  wire room;  // for a beat
  wire unused_searched_room;
  wire unused_refined_room;
  wire unused_both_room;

  reg [2:0]  state_q;
  reg        last_q;          // the block is the macroblock's last
  reg [33:0] vectors_q;       // refined, of list 1 and list 0
  reg [14:0] vector_costs_q;  // their sum
  reg [1:0]  tried_q;         // the direction to weigh,
  reg [16:0] satd_q;          // its SATD,
  reg [14:0] rest_q;          // and the rest of its cost
  reg [1:0]  direction_q;     // the best so far,
  reg [17:0] best_q;          // and its cost
  reg        odd_q;           // the macroblock: which half of directions_o is its own
  reg [17:0] total_q;         // its cost
  reg [7:0]  hits_q;          // by {quadrant, list}

  wire give_list = state_q == StGive && room;
  wire give_both = state_q == StBoth && !no_both && room;
  wire give_mode = state_q == StMode && room;

  // No more than eight macroblocks are searched, and two refined, before their prediction has left.
  ram_fifo #(
      .Width(2 + 2 + 2 + VectorBits + 14),
      .Depth(64)
  ) u_searched (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(block_i),
      .ready_o(unused_searched_room),
      .data_i ({last_i, hit_i, partition_i, quadrant_i, vector_i, sad_i}),
      .valid_o(searched),
      .data_o ({last, hit, partition, quadrant, vector, sad}),
      .ready_i(give_list)
  );

  ram_fifo #(
      .Width(8 + CostBits + 14),
      .Depth(32)
  ) u_refined (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(refined_i),
      .ready_o(unused_refined_room),
      .data_i ({steps_i, satd_i, vector_cost_i}),
      .valid_o(refined),
      .data_o ({steps, satd, vector_cost}),
      .ready_i(give_list)
  );

  fifo #(
      .Width(CostBits),
      .Depth(8)
  ) u_both (
      .clk_i  (clk_i),
      .clear_i(!rst_ni),
      .push_i (both_i),
      .data_i (both_satd_i),
      .room_o (unused_both_room),
      .pop_i  (give_both),
      .data_o (both_satd),
      .empty_o(no_both)
  );

  wire [5:0] whole_x      = vector[VectorX+:6];
  wire [4:0] whole_y      = vector[VectorY+:5];
  wire [3:0] half_step    = steps[HalfStep+:4];
  wire [3:0] quarter_step = steps[QuarterStep+:4];

  // The refined vector. The steps count from -2 and from -1 quarter samples.
  wire [8:0] x = {whole_x[5], whole_x, 2'd0} +
      {6'd0, half_step[StepX+:2], 1'b0} + {7'd0, quarter_step[StepX+:2]} - 9'd3;
  wire [7:0] y = {whole_y[4], whole_y, 2'd0} +
      {5'd0, half_step[StepY+:2], 1'b0} + {6'd0, quarter_step[StepY+:2]} - 8'd3;

  wire [8:0] refined_x = vector_o[RefinedX+:9];
  wire [7:0] refined_y = vector_o[RefinedY+:8];

  wire [95:0] list_beat = {
    {1'b0, vector_cost},
    satd,
    {{8{refined_y[7]}}, refined_y},
    {{7{refined_x[8]}}, refined_x},
    {{3{whole_y[4]}}, whole_y},
    {{2{whole_x[5]}}, whole_x},
    {2'd0, sad}
  };
  wire [95:0] both_beat = {vector_costs_q, both_satd, 64'd0};
  wire [95:0] mode_beat = {
    {46'd0, total_q},
    {8'd0, hits_q},
    directions_o[8*odd_q+:8],
    {6'd0, partition_o}
  };

  wire is_list = state_q == StGive;
  wire is_both = state_q == StBoth;

  ram_fifo #(
      .Width(1 + 96),
      .Depth(16)
  ) u_beats (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(give_list || give_both || give_mode),
      .ready_o(room),
      .data_i ({!is_list && !is_both, is_list ? list_beat : is_both ? both_beat : mode_beat}),
      .valid_o(m_axis_tvalid),
      .data_o ({m_axis_tlast, m_axis_tdata}),
      .ready_i(m_axis_tready)
  );

  wire [17:0] cost      = {1'b0, satd_q} + {3'd0, rest_q};
  wire        last_list = list_o || direction_q == FromList0;

  assign vector_o      = list_o ? vectors_q[RefinedBits+:RefinedBits] : vectors_q[0+:RefinedBits];
  assign chroma_o      = state_q == StChroma;
  assign chroma_last_o = last_q && last_list;

  integer n;

  always @(posedge clk_i) begin
    case (state_q)
      StList: begin
        if (list_o) vectors_q[RefinedBits+:RefinedBits] <= {y, x};
        else vectors_q[0+:RefinedBits] <= {y, x};
        last_q      <= last;
        partition_o <= partition;
        quadrant_o  <= quadrant;
        tried_q     <= {1'b0, list_o};
        if (searched && refined) state_q <= StGive;
      end
      StGive: begin
        if (room) begin
          hits_q         <= hits_q | ({7'd0, hit} << {quadrant_o, list_o});
          vector_costs_q <= (list_o ? vector_costs_q : 15'd0) + {1'b0, vector_cost};
          satd_q         <= satd;
          rest_q         <= {1'b0, vector_cost};
          state_q        <= StWeigh;
        end
      end
      StBoth: begin
        tried_q <= FromBoth;
        satd_q  <= both_satd;
        rest_q  <= vector_costs_q + {6'd0, lambda_i, 1'b0};  // its type takes two bits more
        if (give_both) state_q <= StWeigh;
      end
      StWeigh: begin
        if (tried_q == FromList0 || cost < best_q) begin
          best_q      <= cost;
          direction_q <= tried_q;
        end
        list_o <= two_lists_i;
        if (tried_q == FromList1) state_q <= StBoth;
        else if (tried_q == FromList0 && two_lists_i) state_q <= StList;
        else state_q <= StDirect;
      end
      StDirect: begin
        // From the block's corner on. Later blocks write over the quadrants that are theirs.
        for (n = 0; n < 8; n = n + 1) begin
          if (n[2] == odd_q && (n[1:0] & quadrant_o) == quadrant_o) begin
            directions_o[2*n+:2] <= direction_q;
          end
        end
        total_q <= total_q + best_q;
        list_o  <= direction_q == FromList1;
        state_q <= StChroma;
      end
      StChroma: begin
        if (chroma_ready_i) begin
          list_o <= !last_list;
          if (last_list) state_q <= last_q ? StMode : StList;
        end
      end
      default: begin  // StMode
        if (room) begin
          state_q <= StList;
          odd_q   <= !odd_q;
          total_q <= 18'd0;
          hits_q  <= 8'd0;
        end
      end
    endcase
    if (!rst_ni) begin
      state_q <= StList;
      list_o  <= 1'b0;
      odd_q   <= 1'b0;
      total_q <= 18'd0;
      hits_q  <= 8'd0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (block_i && !unused_searched_room) $error("the queue of searched blocks overflows");
      if (refined_i && !unused_refined_room) $error("the queue of refined blocks overflows");
      if (state_q == StDirect && total_q > ~best_q) $error("a macroblock's cost overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
