// Assumes that nothing stalls, and thresholds within the tables. The judge is H.264 clauses
// 8.7.2.2 to 8.7.2.4 in 32 bits.
module deblock_line_proof (
    input logic        clk_i,
    input logic [31:0] p_i,
    input logic [31:0] q_i,
    input logic [7:0]  alpha_i,
    input logic [4:0]  beta_i,
    input logic [4:0]  limit_i,
    input logic [2:0]  kind_i
);

  logic [2:0]      known_q = 0;  // by stage
  logic [3*64-1:0] wanted_q;
  logic [31:0]     p, q;

  deblock_line dut (.advance_i(1'b1), .p_o(p), .q_o(q), .*);

  function automatic int size(int value);
    size = value < 0 ? -value : value;
  endfunction

  function automatic int clip(int value, int lowest, int highest);
    clip = value < lowest ? lowest : value > highest ? highest : value;
  endfunction

  wire signed [31:0] alpha = alpha_i, beta = beta_i, limit = limit_i;
  wire signed [31:0] s[8];  // p3 to q3
  wire        [63:0] line = {q_i, p_i};
  wire        [63:0] wanted;

  for (genvar n = 0; n < 8; n++) assign s[n] = line[8*n+:8];

  wire is_chroma   = kind_i[2];
  wire is_filtered = kind_i[0] && size(s[3] - s[4]) < alpha && size(s[2] - s[3]) < beta && size(s[5] - s[4]) < beta;
  wire is_small    = size(s[3] - s[4]) < (alpha >>> 2) + 2;

  wire [1:0] is_flat = is_chroma ? 2'b00 : {size(s[6] - s[4]) < beta, size(s[1] - s[3]) < beta};

  wire signed [31:0] most   = limit + (is_chroma ? 1 : 32'(is_flat[0]) + is_flat[1]);
  wire signed [31:0] change = clip((4 * (s[4] - s[3]) + s[2] - s[5] + 4) >>> 3, -most, most);

  for (genvar side = 0; side < 2; side++) begin : g_side
    localparam int Away = 2 * side - 1, At = 3 + side;

    wire signed [31:0] a0 = s[At], a1 = s[At+Away], a2 = s[At+2*Away], a3 = s[At+3*Away];
    wire signed [31:0] b0 = s[At-Away], b1 = s[At-2*Away];
    logic signed [31:0] new_0, new_1, new_2;

    always_comb begin
      {new_0, new_1, new_2} = {a0, a1, a2};
      if (is_filtered && !kind_i[1]) begin
        new_0 = clip(side == 0 ? a0 + change : a0 - change, 0, 255);
        if (is_flat[side]) new_1 = a1 + clip((a2 + ((a0 + b0 + 1) >>> 1) - 2 * a1) >>> 1, -limit, limit);
      end else if (is_filtered && is_flat[side] && is_small) begin
        new_0 = (a2 + 2 * (a1 + a0 + b0) + b1 + 4) >>> 3;
        new_1 = (a2 + a1 + a0 + b0 + 2) >>> 2;
        new_2 = (2 * a3 + 3 * a2 + a1 + a0 + b0 + 4) >>> 3;
      end else if (is_filtered) begin
        new_0 = (2 * a1 + a0 + b1 + 2) >>> 2;
      end
      assert (new_1 >= 0 && new_1 <= 255);
    end

    assign wanted[8*At+:8]          = new_0[7:0];
    assign wanted[8*(At+Away)+:8]   = new_1[7:0];
    assign wanted[8*(At+2*Away)+:8] = new_2[7:0];
    assign wanted[8*(At+3*Away)+:8] = a3[7:0];
  end

  always_ff @(posedge clk_i) begin
    known_q  <= {known_q[1:0], 1'b1};
    wanted_q <= {wanted_q[127:0], wanted};
  end

  wire [63:0] got = {q, p};

  for (genvar n = 0; n < 8; n++) always_comb if (known_q[2]) assert (got[8*n+:8] == wanted_q[128+8*n+:8]);

  always_comb begin
    assume (limit_i <= 25 && beta_i <= 18);
    changes_six: cover (wanted[15:8] != line[15:8] && wanted[55:48] != line[55:48]);
  end

endmodule
