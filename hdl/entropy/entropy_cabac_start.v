// SPDX-License-Identifier: MIT
//
// Gives each context its first state (H.264 clause 9.3.1.1), one a clock. The maps of 4x4 blocks
// have contexts for frames and others for fields, and a slice needs only one of the two sets.

`default_nettype none

module entropy_cabac_start (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       start_i,
    input  wire [1:0] model_i,
    input  wire [5:0] qp_i,
    input  wire       is_field_i,
    output wire       busy_o,
    output wire       write_o,
    output wire [8:0] context_o,
    output wire [6:0] state_o  // {pStateIdx, valMPS}
);

  localparam [8:0] First         = 3;  // those before it are for SI slices
  localparam [8:0] Last          = 459;
  localparam [8:0] FirstOfFrames = 105;
  localparam [8:0] FirstOfFields = 277;
  localparam [8:0] MapContexts   = 122;

  reg        [8:0]  context_q;
  reg        [2:0]  busy_q;  // by stage
  reg        [17:0] later_q;
  reg signed [7:0]  m_q;
  reg signed [7:0]  n_q;
  reg signed [9:0]  sum_q;

  wire [15:0] line;
  wire [8:0]  next = context_q + 9'd1;

  entropy_cabac_table u_table (
      .context_i(context_q),
      .model_i  (model_i),
      .line_o   (line)
  );

  wire signed [13:0] product         = m_q * $signed({1'b0, qp_i});
  wire        [3:0]  unused_fraction = product[3:0];
  wire        [6:0]  clipped         = sum_q < 1 ? 7'd1 : sum_q > 126 ? 7'd126 : sum_q[6:0];

  assign busy_o    = start_i || busy_q != 0;
  assign write_o   = busy_q[2];
  assign context_o = later_q[17:9];
  assign state_o   = {clipped[6] ? clipped[5:0] : ~clipped[5:0], clipped[6]};

  always @(posedge clk_i) begin
    if (start_i) context_q <= First;
    else if (busy_q[0])
      context_q <= next == (is_field_i ? FirstOfFrames : FirstOfFields) ? next + MapContexts : next;
    busy_q  <= rst_ni ? {busy_q[1:0], start_i || (busy_q[0] && context_q != Last)} : 3'd0;
    later_q <= {later_q[8:0], context_q};
    m_q     <= line[15:8];
    n_q     <= line[7:0];
    sum_q   <= product[13:4] + {{2{n_q[7]}}, n_q};
  end

endmodule

`default_nettype wire
