// Assumes: no block is offered with blocks_idle_i; a notice beside a held element is an error's;
// an element is read only if none is held or that one leaves.
module records_proof (
    input logic        clk_i,
    input logic        rst_ni,
    input logic        clear_i,
    input logic        read_i,
    input logic [6:0]  element_i,
    input logic [13:0] address_i,
    input logic [31:0] value_i,
    input logic        sound_i,
    input logic        start_slice_i,
    input logic [5:0]  slice_qp_i,
    input logic        blocks_idle_i,
    input logic [63:0] block_i,
    input logic        block_valid_i,
    input logic        notice_i,
    input logic        failing_i,
    input logic [31:0] notice_value_i,
    input logic        ready_i
);

  `include "vld_codes.vh"

  localparam logic [63:0] Qp = 64'h3f << 46;  // the one field that is computed, not passed on

  logic        started, held, leaves, block_ready, notice_taken, last, valid;
  logic [63:0] data, record_q, checked_q;
  logic        held_q, full_q, last_q;
  logic [6:0]  element_q;
  logic [13:0] address_q;

  wire running = rst_ni && started;
  wire clear   = clear_i || !running;

  first_clock u_first (.clk_i, .started_o(started));

  vld_records dut (
      .rst_ni(running), .clear_i(clear), .held_o(held), .held_element_o(), .leaves_o(leaves),
      .block_ready_o(block_ready), .notice_taken_o(notice_taken),
      .data_o(data), .last_o(last), .valid_o(valid), .*
  );

  wire [2:0] enter = {block_valid_i && block_ready, notice_taken, leaves};

  always_ff @(posedge clk_i) begin
    held_q <= !clear && (read_i || (held_q && !leaves));
    full_q <= running && (enter != 0 || (full_q && !ready_i));
    if (read_i) {element_q, address_q} <= {element_i, address_i};
    if (enter != 0) {last_q, checked_q} <= {notice_taken && !failing_i, leaves ? ~Qp : '1};
    if (enter[2]) record_q <= block_i;
    if (enter[1]) record_q <= {1'b0, failing_i ? ErrorRecord : EndRecord, 10'd0, address_i, notice_value_i};
    if (enter[0]) record_q <= {1'b0, element_q, 10'd0, address_q, value_i};
  end

  always_comb
    if (started) begin
      idle_means_no_block: assume (!(block_valid_i && blocks_idle_i));
      no_end_before_an_element: assume (!(notice_i && held) || failing_i);
      reads_when_there_is_room: assume (!read_i || !held || leaves);

      one_enters_at_a_time: assert (enter inside {0, 1, 2, 4});
      none_is_overwritten: assert (enter == 0 || !full_q || ready_i);
      element_leaves_once: assert (held == held_q && (!leaves || (held_q && sound_i)));
      blocks_go_first: assert (enter[1:0] == 0 || blocks_idle_i);
      offers_what_it_holds: assert (valid == full_q);
      if (valid) record_is_right: assert (last == last_q && ((data ^ record_q) & checked_q) == 0);

      element_behind_a_block: cover (valid && data[63] && leaves);

      // For the induction.
      if (held) lemma_held: assert ({dut.held_element_o, dut.address_q} == {element_q, address_q});
    end

endmodule
