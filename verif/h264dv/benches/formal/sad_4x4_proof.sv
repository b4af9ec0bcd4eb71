// Gives both calculators the same block, and compares their answers.
// By its wiring: a block starts at most once in nine clocks, and is steady for those nine.
//
// Two different trees of sixteen 8-bit addends are too hard to equate in one piece. So the harness
// copies each sum in the parallel tree, and shifts it out bit by bit, beside a serial accumulator
// of its own for the samples below that sum. A node agrees with its accumulator if its two
// children do, which is easy to show, and the root's accumulator is the serial calculator's.
module sad_4x4_proof (
    input logic         clk_i,
    input logic         rst_ni,
    input logic         start_i,
    input logic [127:0] cur_i,
    input logic [127:0] ref_i
);

  logic         started, serial_valid, parallel_valid, begun_q, busy_q, due_q;
  logic [11:0]  serial_sad, parallel_sad, expected_q;
  logic [2:0]   plane_q;
  logic [127:0] cur_q, ref_q;

  wire         running   = rst_ni && started;
  wire         start     = start_i && !busy_q;
  wire [127:0] current   = busy_q ? cur_q : cur_i;
  wire [127:0] reference = busy_q ? ref_q : ref_i;

  first_clock u_first (.clk_i, .started_o(started));

  sad_4x4_serial u_serial (
      .clk_i, .rst_ni(running), .valid_i(start), .cur_i(current), .ref_i(reference),
      .valid_o(serial_valid), .sad_o(serial_sad)
  );

  sad_4x4_parallel u_parallel (
      .clk_i, .rst_ni(running), .valid_i(start), .cur_i(current), .ref_i(reference),
      .valid_o(parallel_valid), .sad_o(parallel_sad)
  );

  wire [11:0] expected = begun_q ? parallel_sad : expected_q;

  always_ff @(posedge clk_i) begin
    plane_q <= busy_q ? plane_q + 3'd1 : 3'd0;
    busy_q  <= running && (start || (busy_q && plane_q != 7));
    begun_q <= running && start;
    due_q   <= running && busy_q && plane_q == 7;
    {cur_q, ref_q, expected_q} <= {current, reference, expected};
  end

  always_comb
    if (started) begin
      answers_on_time: assert ({serial_valid, parallel_valid} == {due_q, begun_q});
      if (due_q) answers_are_equal: assert (serial_sad == expected_q);

      next_block_follows_at_once: cover (due_q && start && serial_sad != 0);
    end

  // For the induction. Node 1 is the root, 2n and 2n + 1 are below n, and 16 to 31 are the samples.
  for (genvar n = 1; n < 32; n++) begin : g_node
    localparam int Level = $clog2(n + 1) - 1;
    localparam int Index = n - 2 ** Level;

    logic [11-Level:0]       sum, rest_q;     // of the parallel tree; its bits from this plane up
    logic [4-Level:0]        ones;            // in this plane of the serial calculator
    logic signed [5-Level:0] first, excess_q; // rest_q less the uncounted planes below this node

    wire signed [6-Level:0] total = excess_q + signed'({2'd0, ones});
    wire agrees = plane_q == 7 ? 13'(total) == 13'(rest_q) : total[0] == rest_q[0];

    always_ff @(posedge clk_i) {rest_q, excess_q} <= busy_q ? {rest_q >> 1, total[6-Level:1]} : {sum, first};

    if (n >= 16) begin : g_sample
      wire [7:0] a = cur_q[8*Index+:8], b = ref_q[8*Index+:8];
      wire [7:0] larger = a < b ? b : a, smaller = a < b ? a : b;
      wire [8:0] difference = 9'(larger >> plane_q) - 9'(smaller >> plane_q) - 9'(u_serial.borrow_q[Index]);

      assign sum   = u_parallel.magnitude[Index];
      assign first = {2{u_parallel.negative[Index]}};  // -1: it has only inverted the bits
      assign ones  = u_serial.plane[Index];

      always_comb
        if (started && busy_q) begin
          lemma_sample: assert (excess_q[1] == excess_q[0] && difference == 9'(rest_q) + 9'(excess_q[0]));
          lemma_agrees: assert (agrees);
        end
    end else begin : g_sum
      // The parallel tree adds the ones of its negations as carries.
      wire [1:0] carry = 2'(u_parallel.negative[16-2**(Level+1)+Index]) + 2'(n == 1 && u_parallel.negative[15]);

      logic [1:0] carry_q;

      if (Level == 3) assign sum = u_parallel.sum_of_2[Index];
      if (Level == 2) assign sum = u_parallel.sum_of_4[Index];
      if (Level == 1) assign sum = u_parallel.sum_of_8[Index];
      if (Level == 0) assign sum = 12'(g_node[2].sum) + 12'(g_node[3].sum) + 12'(carry);
      assign first = g_node[2*n].first + g_node[2*n+1].first + signed'({1'b0, carry});
      assign ones  = g_node[2*n].ones + g_node[2*n+1].ones;

      always_ff @(posedge clk_i)
        carry_q <= busy_q ? 2'(3'(carry_q) + 3'(g_node[2*n].rest_q[0]) + 3'(g_node[2*n+1].rest_q[0]) >> 1) : carry;

      wire adds_up = carry_q <= (n == 1 ? 2 : 1) &&
                     rest_q == g_node[2*n].rest_q + g_node[2*n+1].rest_q + 13'(carry_q) &&
                     excess_q == g_node[2*n].excess_q + g_node[2*n+1].excess_q + signed'(7'(carry_q));

      always_comb
        if (started && busy_q) begin
          lemma_sum: assert (adds_up);
          // As an implication it is proved for one node alone; a clock later the chain is given.
          lemma_agrees: assert (agrees || !(adds_up && g_node[2*n].agrees && g_node[2*n+1].agrees));
        end
    end
  end

  always_comb
    if (started) begin
      lemma_plane: assert (u_serial.plane_q == 8'(busy_q) << plane_q && begun_q == (busy_q && plane_q == 0));
      lemma_ones: assert (g_node[1].ones == u_serial.ones + 5'(u_serial.plane[15]));
      if (busy_q) begin
        lemma_high: assert (g_node[1].excess_q == 6'(u_serial.high_q));
        lemma_low: assert (20'({g_node[1].rest_q, u_serial.low_q} >> 4'd8 - plane_q) == expected);
      end
    end

endmodule
