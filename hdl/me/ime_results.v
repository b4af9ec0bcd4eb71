// Reads out the engines in turn, takes the vector's cost off again, and sends the 41 results.
module ime_results #(
    parameter integer Engines = 5,
    parameter [15:0]  Zero    = 0   // {y, x} of the zero vector, from the range's top left corner
) (
    input  wire                  clk_i,
    input  wire                  rst_ni,
    input  wire                  start_i,
    input  wire [10:4]           last_x_i,
    input  wire [10:4]           last_y_i,
    input  wire [7:0]            lambda_i,

    input  wire                  finished_i,        // another engine has its minima
    output reg  [5:0]            block_o,
    input  wire [48*Engines-1:0] minima_i,          // {predictor, y, x, cost} of that block
    output wire [4:0]            retired_o,         // macroblocks since reset, modulo 32

    output wire                  vector_valid_o,    // the 16x16 vector, for the predictor
    output wire                  vector_odd_row_o,
    output wire [6:0]            vector_column_o,
    output wire [15:0]           vector_o,

    output reg  [63:0]           data_o,            // {vector cost, predictor, vector, SAD}
    output reg                   last_o,
    output reg                   valid_o,
    input  wire                  ready_i
);

  localparam integer LastEngine = Engines - 1;

  reg [4:0]  finished_q;
  reg [2:0]  engine_q;
  reg        valid_q, first_q, last_q;
  reg [7:0]  predictor_y_q, predictor_x_q, y_q, x_q;
  reg [15:0] cost_q;

  wire advance = !valid_o || ready_i;
  wire read    = advance && finished_q != retired_o;
  wire retire  = read && block_o == 6'd40;

  wire [5:0]  unused_row;
  wire [1:0]  unused_flags;
  wire [12:0] x_cost, y_cost;
  wire [15:0] vector_cost = {3'd0, x_cost} + {3'd0, y_cost};

  me_raster u_raster (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start_i), .last_x_i(last_x_i), .last_y_i(last_y_i),
      .step_i(retire), .active_o(unused_flags[0]), .column_o(vector_column_o),
      .row_o({unused_row, vector_odd_row_o}), .count_o(retired_o), .last_column_o(unused_flags[1])
  );

  vector_cost #(.Width(10)) u_x_cost (
      .difference_i({x_q - predictor_x_q, 2'd0}), .lambda_i(lambda_i), .cost_o(x_cost)
  );

  vector_cost #(.Width(10)) u_y_cost (
      .difference_i({y_q - predictor_y_q, 2'd0}), .lambda_i(lambda_i), .cost_o(y_cost)
  );

  assign vector_valid_o = valid_q && first_q;
  assign vector_o       = {y_q, x_q};

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      {finished_q, engine_q, block_o, valid_q, valid_o} <= 16'd0;
    end else begin
      if (finished_i) finished_q <= finished_q + 5'd1;
      if (read) block_o <= retire ? 6'd0 : block_o + 6'd1;
      if (retire) engine_q <= engine_q == LastEngine[2:0] ? 3'd0 : engine_q + 3'd1;
      if (advance) {valid_q, valid_o} <= {read, valid_q};
    end
    if (advance) begin
      {predictor_y_q, predictor_x_q, y_q, x_q, cost_q} <= minima_i[48*engine_q+:48];
      {first_q, last_q, last_o} <= {block_o == 6'd0, retire, last_q};
      data_o <= {
        vector_cost,
        predictor_y_q - Zero[15:8], predictor_x_q - Zero[7:0],
        y_q - Zero[15:8], x_q - Zero[7:0],
        cost_q - vector_cost
      };
    end
  end

endmodule
