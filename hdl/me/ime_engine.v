// SPDX-License-Identifier: MIT
//
// A SAD engine (Kim and Choi 2011, figure 2). It holds one macroblock, and scores the
// broadcast reference block for as long as that lies in the macroblock's range.

`default_nettype none

module ime_engine #(
    parameter integer Lanes   = 2,   // candidates of an engine in a clock
    parameter integer Columns = 73,  // positions across
    parameter integer Rows    = 49   // positions down
) (
    input  wire                       clk_i,
    input  wire                       rst_ni,
    input  wire [7:0]                 lambda_i,    // the cost of a bit

    input  wire                       load_i,      // as ime_feeder gives them
    input  wire                       load_sums_i,
    input  wire [63:0]                samples_i,
    input  wire [23:0]                minus_sums_i,
    input  wire [15:0]                predictor_i,

    input  wire [128*(15+Lanes)-1:0]  ref_i,       // from ime_reference
    input  wire [192*Lanes-1:0]       ref_sums_i,  // this and the next four: a clock later
    input  wire                       candidate_i,
    input  wire                       opens_i,     // this engine's search
    input  wire                       closes_i,    // a column
    input  wire [6:0]                 top_i,       // the first lane's row of the range
    output reg                        finished_o,  // the minima are final from the next clock

    input  wire [5:0]                 block_i,     // the minimum to read, 0 to 40
    output wire [15:0]                cost_o,
    output wire [$clog2(Columns)-1:0] x_o,         // from the range's top left corner
    output wire [$clog2(Rows)-1:0]    y_o,
    output reg  [15:0]                predictor_o  // {y, x}, likewise
);

  localparam integer      XWidth     = $clog2(Columns);
  localparam integer      YWidth     = $clog2(Rows);
  localparam integer      LastColumn = Columns - 1;
  localparam [YWidth-1:0] LaneMask   = ~(Lanes[YWidth-1:0] - 1'b1);  // to the first lane
  localparam integer      SadsBits   = 532;                          // of all 41 blocks

  reg [2047:0]       cur_q;        // the left half row by row, then the right
  reg [191:0]        minus_cur_q;  // see ime_4x4
  reg                searching_q;
  reg                fresh_q;      // the SADs are a search's first
  reg [XWidth-1:0]   column_q;     // of the range
  reg [XWidth-1:0]   x_q;          // the candidate whose SADs the lanes give
  reg [YWidth-1:0]   y_q;
  reg [14*Lanes-1:0] vector_costs_q;

  wire scoring = candidate_i && (opens_i || searching_q);
  wire ends    = scoring && closes_i && column_q == LastColumn[XWidth-1:0];

  wire [SadsBits*Lanes-1:0] sads;
  wire [Lanes-1:0]          valid;
  wire [12:0]               x_cost;

  vector_cost #(.Width(10)) u_x_cost (
      .difference_i({{{(8 - XWidth) {1'b0}}, column_q} - predictor_o[7:0], 2'd0}),
      .lambda_i    (lambda_i),
      .cost_o      (x_cost)
  );

  genvar lane;
  generate
    for (lane = 0; lane < Lanes; lane = lane + 1) begin : g_lane
      wire [7:0] y = {1'b0, top_i} | lane[7:0];
      wire [12:0] y_cost;

      ime_lane u_lane (
          .clk_i      (clk_i),
          .rst_ni     (rst_ni),
          .cur_i      (cur_q),
          .minus_cur_i(minus_cur_q),
          .ref_i      (ref_i[128*lane+:2048]),
          .ref_sums_i (ref_sums_i[192*lane+:192]),
          .valid_i    (scoring && y < Rows[7:0]),
          .valid_o    (valid[lane]),
          .sads_o     (sads[SadsBits*lane+:SadsBits])
      );

      vector_cost #(.Width(10)) u_y_cost (
          .difference_i({y - predictor_o[15:8], 2'd0}),
          .lambda_i    (lambda_i),
          .cost_o      (y_cost)
      );

      always @(posedge clk_i) vector_costs_q[14*lane+:14] <= {1'b0, x_cost} + {1'b0, y_cost};
    end
  endgenerate

  ime_minima #(
      .Lanes  (Lanes),
      .Columns(Columns),
      .Rows   (Rows)
  ) u_minima (
      .clk_i         (clk_i),
      .valid_i       (valid),
      .first_i       (fresh_q),
      .x_i           (x_q),
      .y_i           (y_q),
      .sads_i        (sads),
      .vector_costs_i(vector_costs_q),
      .block_i       (block_i),
      .cost_o        (cost_o),
      .x_o           (x_o),
      .y_o           (y_o)
  );

  always @(posedge clk_i) begin
    if (load_i) begin
      cur_q       <= {samples_i, cur_q[2047:64]};
      predictor_o <= predictor_i;
    end
    if (load_sums_i) minus_cur_q <= {minus_sums_i, minus_cur_q[191:24]};

    if (load_i) column_q <= {XWidth{1'b0}};
    else if (scoring && closes_i) column_q <= column_q + 1'b1;
    x_q         <= column_q;
    y_q         <= top_i[YWidth-1:0] & LaneMask;
    fresh_q     <= opens_i;
    searching_q <= rst_ni && (scoring ? !ends : searching_q);
    finished_o  <= rst_ni && ends;
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (load_i && searching_q) $error("a macroblock is loaded over one that is being searched");
      if (candidate_i && opens_i && searching_q)
        $error("a search opens before the last one has ended");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
