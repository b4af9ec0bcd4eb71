// Assumes: a write comes only with free_o.
// The model is a queue of blocks. Of each it keeps the label, the rows that were written, and
// the coefficient at one position, which the solver picks in the reset.
module double_buffer_proof (
    input logic        clk_i,
    input logic        rst_ni,
    input logic        write_i,
    input logic        last_i,
    input logic [6:0]  label_i,
    input logic [3:0]  position_i,
    input logic [12:0] level_i,
    input logic        ready_i
);

  typedef struct packed {
    logic [6:0]  label;
    logic [3:0]  rows;   // that have yet to leave
    logic [12:0] level;
  } block_t;

  logic        started, free, empty, valid;
  logic [63:0] record;
  logic [3:0]  watched_q;
  logic [1:0]  count_q;  // whole blocks
  block_t      open_q, open, first_q, second_q;

  wire running = rst_ni && started;

  first_clock u_first (.clk_i, .started_o(started));

  vld_double_buffer dut (
      .rst_ni(running), .free_o(free), .empty_o(empty), .record_o(record), .valid_o(valid), .*
  );

  wire [1:0] row       = record[53:52];
  wire       last      = record[54];
  wire [3:0] rows_left = first_q.rows & first_q.rows - 4'd1;  // without the lowest
  wire       leaves    = valid && ready_i;
  wire       finishes  = leaves && rows_left == 0;
  wire       closes    = write_i && last_i;

  always_comb begin
    open = open_q;
    if (write_i) begin
      open.label = label_i;
      open.rows  = open_q.rows | 4'd1 << position_i[3:2];
      if (position_i == watched_q) open.level = level_i;
    end
  end

  always_ff @(posedge clk_i) begin
    open_q  <= closes ? '0 : open;
    count_q <= count_q + 2'(closes) - 2'(finishes);
    if (finishes) first_q <= second_q;
    else if (leaves) first_q.rows <= rows_left;
    if (closes && count_q == 2'(finishes)) first_q <= open;
    else if (closes) second_q <= open;
    if (!running) {open_q, count_q, watched_q} <= {26'd0, position_i};
  end

  always_comb if (running && write_i) writes_when_free: assume (free);

  wire at_watched_row = valid && row == watched_q[3:2];

  always_comb
    if (started) begin
      flags_are_right: assert ({free, valid, empty} == {count_q < 2, count_q != 0, count_q == 0});
      if (valid) begin
        rows_leave_in_order: assert (4'd1 << row == (first_q.rows ^ rows_left));
        last_is_right: assert (last == (rows_left == 0));
        label_is_right: assert (record[63:55] == {1'b1, first_q.label, 1'b0});
      end
      if (at_watched_row) level_is_right: assert (record[13*watched_q[1:0]+:13] == first_q.level);

      leaves_a_full_buffer: cover (at_watched_row && leaves && !last && !free && first_q.level != 0);
    end

  // For the induction: each page holds the block that the model has there.
  for (genvar page = 0; page < 2; page++) begin : g_page
    wire [15:0]  written = dut.written_q[16*page+:16];
    wire [2:0]   place   = {1'(page), watched_q[3:2]};
    wire [51:0]  levels  = {dut.g_column[3].levels_q[place], dut.g_column[2].levels_q[place],
                            dut.g_column[1].levels_q[place], dut.g_column[0].levels_q[place]};
    wire [12:0]  level   = written[watched_q] ? levels[13*watched_q[1:0]+:13] : 13'd0;
    wire [1:0]   turn    = 2'(dut.leaving_q != page);
    wire         whole   = turn < count_q;
    wire block_t block   = whole ? (turn == 0 ? first_q : second_q) : turn == count_q ? open_q : '0;

    always_comb
      if (started) begin
        lemma_full: assert (dut.full_q[page] == whole);
        lemma_rows: assert (block.rows == {|written[15:12], |written[11:8], |written[7:4], |written[3:0]});
        lemma_label: assert (!whole || (block.rows != 0 && block.label == dut.labels_q[page]));
        lemma_level: assert (level == block.level || (whole && !block.rows[watched_q[3:2]]));
      end
  end

  always_comb
    if (started) begin
      lemma_pages: assert (count_q != 3 && dut.filling_q == (dut.leaving_q ^ count_q[0]));
      if (count_q == 2) lemma_none_open: assert (open_q.rows == 0 && open_q.level == 0);
    end

endmodule
