// Joins what the two stages found, picks each block's direction, and asks for its chroma.
// docs/fastme.md has the layout of the beats.
module fastme_results (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        two_lists_i,
    input  wire [7:0]  lambda_i,

    input  wire        block_i,             // from fastme_partition
    input  wire        last_i,
    input  wire        hit_i,
    input  wire [1:0]  partition_i,
    input  wire [1:0]  quadrant_i,
    input  wire [10:0] vector_i,
    input  wire [13:0] sad_i,

    input  wire        refined_i,           // from fastme_mef
    input  wire [7:0]  steps_i,
    input  wire [16:0] satd_i,
    input  wire [13:0] vector_cost_i,
    input  wire        both_i,
    input  wire [16:0] both_satd_i,

    output wire        chroma_o,            // a block, once for each list that it uses
    input  wire        chroma_ready_i,
    output wire        chroma_last_o,       // of the macroblock
    output reg         list_o,
    output reg  [1:0]  partition_o,
    output reg  [1:0]  quadrant_o,
    output wire [16:0] vector_o,            // {y [8], x [9]} in quarter samples
    output reg  [15:0] directions_o,        // of the quadrants of an even and an odd macroblock

    output wire [95:0] m_axis_tdata,
    output wire        m_axis_tlast,
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "fastme_codes.vh"
  localparam [2:0] StList = 0, StGive = 1, StBoth = 2, StWeigh = 3, StDirect = 4, StChroma = 5, StMode = 6;

  wire        searched, refined, no_both, last, hit, room;
  wire [1:0]  partition, quadrant;
  wire [10:0] vector;
  wire [13:0] sad, vector_cost;
  wire [7:0]  steps;
  wire [16:0] satd, both_satd;
  wire [2:0]  unused_room;

  reg [2:0]  state_q;
  reg [1:0]  tried_q, direction_q;
  reg [33:0] vectors_q;  // of list 1 and list 0
  reg [16:0] satd_q;
  reg [14:0] vector_costs_q, rest_q;
  reg [17:0] best_q, total_q;
  reg [7:0]  hits_q;
  reg        last_q, odd_q;

  wire give_list = state_q == StGive && room, give_both = state_q == StBoth && !no_both && room;
  wire give_mode = state_q == StMode && room;

  // No more than eight macroblocks are searched, and two refined, before their prediction has left.
  ram_fifo #(.Width(31), .Depth(64)) u_searched (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(block_i), .ready_o(unused_room[0]),
      .data_i({last_i, hit_i, partition_i, quadrant_i, vector_i, sad_i}),
      .valid_o(searched), .data_o({last, hit, partition, quadrant, vector, sad}), .ready_i(give_list)
  );
  ram_fifo #(.Width(39), .Depth(32)) u_refined (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(refined_i), .ready_o(unused_room[1]),
      .data_i({steps_i, satd_i, vector_cost_i}),
      .valid_o(refined), .data_o({steps, satd, vector_cost}), .ready_i(give_list)
  );
  fifo #(.Width(17), .Depth(8)) u_both (
      .clk_i(clk_i), .clear_i(!rst_ni), .push_i(both_i), .data_i(both_satd_i), .room_o(unused_room[2]),
      .pop_i(give_both), .data_o(both_satd), .empty_o(no_both)
  );

  wire [8:0] x = {vector[5], vector[5:0], 2'd0} + {6'd0, steps[1:0], 1'b0} + {7'd0, steps[5:4]} - 9'd3;
  wire [7:0] y = {vector[10], vector[10:6], 2'd0} + {5'd0, steps[3:2], 1'b0} + {6'd0, steps[7:6]} - 8'd3;

  wire [95:0] list_beat = {
    1'b0, vector_cost, satd, {8{vector_o[16]}}, vector_o[16:9], {7{vector_o[8]}}, vector_o[8:0],
    {3{vector[10]}}, vector[10:6], {2{vector[5]}}, vector[5:0], 2'd0, sad
  };
  wire [95:0] both_beat = {vector_costs_q, both_satd, 64'd0};
  wire [95:0] mode_beat = {46'd0, total_q, 8'd0, hits_q, directions_o[8*odd_q+:8], 6'd0, partition_o};

  ram_fifo #(.Width(97), .Depth(16)) u_beats (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(give_list || give_both || give_mode), .ready_o(room),
      .data_i(state_q == StGive ? {1'b0, list_beat} : state_q == StBoth ? {1'b0, both_beat} : {1'b1, mode_beat}),
      .valid_o(m_axis_tvalid), .data_o({m_axis_tlast, m_axis_tdata}), .ready_i(m_axis_tready)
  );

  wire [17:0] cost      = {1'b0, satd_q} + {3'd0, rest_q};
  wire        last_list = list_o || direction_q == FromList0;

  assign vector_o      = list_o ? vectors_q[33:17] : vectors_q[16:0];
  assign chroma_o      = state_q == StChroma;
  assign chroma_last_o = last_q && last_list;

  integer n;

  always @(posedge clk_i) begin
    case (state_q)
      StList: begin
        if (list_o) vectors_q[33:17] <= {y, x};
        else vectors_q[16:0] <= {y, x};
        {last_q, partition_o, quadrant_o, tried_q} <= {last, partition, quadrant, 1'b0, list_o};
        if (searched && refined) state_q <= StGive;
      end
      StGive:
      if (room) begin
        hits_q           <= hits_q | {7'd0, hit} << {quadrant_o, list_o};
        vector_costs_q   <= (list_o ? vector_costs_q : 15'd0) + {1'b0, vector_cost};
        {satd_q, rest_q} <= {satd, 1'b0, vector_cost};
        state_q          <= StWeigh;
      end
      StBoth: begin  // its type takes two bits more
        {satd_q, rest_q, tried_q} <= {both_satd, vector_costs_q + {6'd0, lambda_i, 1'b0}, FromBoth};
        if (give_both) state_q <= StWeigh;
      end
      StWeigh: begin
        if (tried_q == FromList0 || cost < best_q) {best_q, direction_q} <= {cost, tried_q};
        list_o  <= two_lists_i;
        state_q <= tried_q == FromList1 ? StBoth : tried_q == FromList0 && two_lists_i ? StList : StDirect;
      end
      StDirect: begin
        // Later blocks write over the quadrants that are theirs.
        for (n = 0; n < 8; n = n + 1) begin
          if (n[2] == odd_q && (n[1:0] & quadrant_o) == quadrant_o) directions_o[2*n+:2] <= direction_q;
        end
        {total_q, list_o, state_q} <= {total_q + best_q, direction_q == FromList1, StChroma};
      end
      StChroma:
      if (chroma_ready_i) begin
        list_o <= !last_list;
        if (last_list) state_q <= last_q ? StMode : StList;
      end
      default: if (room) {state_q, odd_q, total_q, hits_q} <= {StList, !odd_q, 26'd0};
    endcase
    if (!rst_ni) {state_q, list_o, odd_q, total_q, hits_q} <= {StList, 28'd0};
  end

endmodule
