// Assumes nothing. The order and the filter are joined as in `deblock`, without the RAMs.
module deblock_order_proof (
    input logic         clk_i,
    input logic         rst_ni,
    input logic         valid_i,
    input logic [65:0]  macroblock_i,
    input logic [127:0] cell_i,
    input logic         ready_i
);

  logic         started, is_late;
  logic [24:0]  ticket, late_ticket;
  logic [1:0]   source;
  logic [127:0] filtered;

  wire running  = rst_ni && started;
  wire valid    = late_ticket[21:20] != 0;
  wire advances = !valid || ready_i;

  first_clock u_first (.clk_i, .started_o(started));

  deblock_order u_order (
      .clk_i, .rst_ni(running), .advance_i(advances), .valid_i, .macroblock_i, .strengths_i(64'd0),
      .left_qp_i(6'd0), .above_qp_i(6'd0), .starts_o(), .reads_input_o(), .is_late_o(is_late),
      .ticket_o(ticket), .source_o(source), .strength_o(), .own_qp_o(), .other_qp_o(),
      .chroma_offset_o(), .offsets_o()
  );

  deblock_cells u_cells (
      .clk_i, .rst_ni(running), .advance_i(advances), .is_late_i(is_late), .ticket_i(ticket), .cell_i,
      .alpha_i(8'd0), .beta_i(5'd0), .limit_i(5'd0), .kind_i(3'd0), .ticket_o(late_ticket), .cell_o(filtered)
  );

  held_output #(.Width(150)) u_held (
      .clk_i, .started_i(started), .running_i(running), .valid_i(valid),
      .data_i({late_ticket[21:0], filtered}), .ready_i
  );

  function automatic logic [5:0] place_of(logic [24:0] of);
    place_of = {of[19:18], {of[10:9], of[1:0]} & (of[19:18] == 0 ? 4'b1111 : 4'b0101)};
  endfunction

  wire reads_work = source == 1 && ticket[23:20] != 0;

  for (genvar stage = 0; stage < 7; stage++) begin : g_stage
    wire [24:0] earlier = u_cells.tickets_q[25*stage+:25];

    always_comb if (started && reads_work && earlier[22])
      is_not_in_the_filter: assert (place_of(earlier) != place_of(ticket));
  end

endmodule
