// SPDX-License-Identifier: MIT
//
// Reads out the engines in turn, takes the vector's cost off again, and sends the 41 results.

`default_nettype none

module ime_results #(
    parameter integer Engines = 5,  // macroblocks searched at once
    parameter [15:0]  Zero    = 0   // {y, x} of the zero vector, from the range's top left corner
) (
    input  wire                  clk_i,
    input  wire                  rst_ni,
    input  wire                  start_i,           // of a frame
    input  wire [10:4]           last_x_i,          // the picture's last column of macroblocks
    input  wire [10:4]           last_y_i,          // and its last row
    input  wire [7:0]            lambda_i,          // the cost of a bit

    input  wire                  finished_i,        // another engine has its minima
    output reg  [5:0]            block_o,           // the one to read, 0 to 40
    input  wire [48*Engines-1:0] minima_i,          // {predictor, y, x, cost} of that block
    output wire [4:0]            retired_o,         // macroblocks since reset, modulo 32

    output wire                  vector_valid_o,    // the 16x16 vector, for the predictor
    output wire                  vector_odd_row_o,  // its macroblock
    output wire [6:0]            vector_column_o,
    output wire [15:0]           vector_o,

    output reg  [63:0]           data_o,            // {vector cost, predictor, vector, SAD}
    output reg                   last_o,            // on the 41st
    output reg                   valid_o,
    input  wire                  ready_i
);

  localparam integer LastEngine = Engines - 1;
  localparam [5:0]   LastBlock  = 40;

  // The lowest bit of each field of an engine's minimum.
  localparam integer Cost        = 0;
  localparam integer VectorX     = 16;
  localparam integer VectorY     = 24;
  localparam integer PredictorX  = 32;
  localparam integer PredictorY  = 40;
  localparam integer MinimumBits = 48;

  reg [4:0] finished_q;  // searches since reset, modulo 32
  reg [2:0] engine_q;    // the one that is being read

  // The minimum whose vector's cost is being made.
  reg        valid_q;
  reg        first_q;
  reg        last_q;
  reg [15:0] cost_q;
  reg [7:0]  x_q;
  reg [7:0]  y_q;
  reg [7:0]  predictor_x_q;
  reg [7:0]  predictor_y_q;

  wire [MinimumBits-1:0] minimum = minima_i[MinimumBits*engine_q+:MinimumBits];

  wire advance = !valid_o || ready_i;
  wire read    = advance && finished_q != retired_o;
  wire retire  = read && block_o == LastBlock;

  wire [5:0]  unused_row;
  wire        unused_active;
  wire        unused_last_column;
  wire [12:0] x_cost;
  wire [12:0] y_cost;
  wire [15:0] vector_cost = {3'd0, x_cost} + {3'd0, y_cost};

  me_raster u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i),
      .last_y_i     (last_y_i),
      .step_i       (retire),
      .active_o     (unused_active),
      .column_o     (vector_column_o),
      .row_o        ({unused_row, vector_odd_row_o}),
      .count_o      (retired_o),
      .last_column_o(unused_last_column)
  );

  vector_cost #(.Width(10)) u_x_cost (
      .difference_i({x_q - predictor_x_q, 2'd0}),
      .lambda_i    (lambda_i),
      .cost_o      (x_cost)
  );

  vector_cost #(.Width(10)) u_y_cost (
      .difference_i({y_q - predictor_y_q, 2'd0}),
      .lambda_i    (lambda_i),
      .cost_o      (y_cost)
  );

  assign vector_valid_o = valid_q && first_q;
  assign vector_o       = {y_q, x_q};

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      finished_q <= 5'd0;
      engine_q   <= 3'd0;
      block_o    <= 6'd0;
      valid_q    <= 1'b0;
      valid_o    <= 1'b0;
    end else begin
      if (finished_i) finished_q <= finished_q + 5'd1;
      if (read) block_o <= retire ? 6'd0 : block_o + 6'd1;
      if (retire) engine_q <= engine_q == LastEngine[2:0] ? 3'd0 : engine_q + 3'd1;
      if (advance) begin
        valid_q <= read;
        valid_o <= valid_q;
      end
    end
    if (advance) begin
      cost_q        <= minimum[Cost+:16];
      x_q           <= minimum[VectorX+:8];
      y_q           <= minimum[VectorY+:8];
      predictor_x_q <= minimum[PredictorX+:8];
      predictor_y_q <= minimum[PredictorY+:8];
      first_q       <= block_o == 6'd0;
      last_q        <= retire;
      last_o        <= last_q;
      data_o <= {
        vector_cost,
        predictor_y_q - Zero[15:8],
        predictor_x_q - Zero[7:0],
        y_q - Zero[15:8],
        x_q - Zero[7:0],
        cost_q - vector_cost
      };
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (finished_q - retired_o > Engines[4:0]) $error("more results wait than there are engines");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
