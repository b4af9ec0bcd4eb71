// SPDX-License-Identifier: MIT
//
// The coarse stage, MEC (Lee, Park and Park 2009, figures 5 to 7). Two engines search the upper and
// the lower half of the range. A candidate takes the five stages fetch, abs, add, SAD and cost.

`default_nettype none

module fastme_mec #(
    parameter integer Columns = 32,  // positions across
    parameter integer Rows    = 16,  // positions down
    parameter integer Reuse   = 1,   // 0 fetches every window whole
    parameter integer Share   = 1    // 0 fetches every block of the fine stage
) (
    input  wire                    clk_i,
    input  wire                    rst_ni,
    input  wire                    start_i,        // of a frame
    input  wire [10:4]             last_x_i,       // the picture's last column of macroblocks
    input  wire [10:4]             last_y_i,       // and its last row
    input  wire                    two_lists_i,    // a B picture
    input  wire [7:0]              lambda_i,       // the cost of a bit
    input  wire [5:0]              loaded_i,       // from fastme_loader

    input  wire                    write_i,        // of a current macroblock
    input  wire [2:0]              write_place_i,  // in the ring of eight macroblocks
    input  wire                    write_right_i,  // the right eight samples of the sixteen
    input  wire [3:0]              write_row_i,
    input  wire [63:0]             write_data_i,

    output wire                    read_o,         // of the window
    output wire [5:0]              column_o,       // {columns since reset, list}
    output wire                    odd_row_o,      // of each slice
    input  wire [64*(Rows+14)-1:0] slices_i,       // a clock later

    output wire                    valid_o,  // the chosen blocks, as fastme_partition has them
    output wire                    last_o,
    output wire                    list_o,
    output wire [1:0]              partition_o,    // the macroblock's
    output wire [1:0]              quadrant_o,     // {y, x} of the block's corner
    output wire [10:0]             vector_o,
    output wire [12:0]             difference_o,   // of the vector from its predictor
    output wire [13:0]             sad_o,
    output wire                    hit_o           // the block lies in the window
);

`include "fastme_codes.vh"

  // From the upper engine's candidate to the lower one's.
  localparam integer Apart = Rows / 4;  // slices
  localparam integer Below = Rows / 2;  // rows

  // The upper engine's candidate, from the range's top left corner.
  wire        valid;
  wire        first;
  wire        last;
  wire        list;
  wire [5:0]  x;
  wire [3:0]  y;
  wire [10:0] predictor;

  // The next search's macroblock.
  wire       read_current;
  wire [2:0] current_place;
  wire [2:0] current_row;

  // The best candidate of a block.
  wire        found;
  wire [3:0]  block;
  wire [10:0] vector;
  wire [16:0] cost;

  fastme_scan #(
      .Columns(Columns),
      .Rows   (Rows),
      .Reuse  (Reuse)
  ) u_scan (
      .clk_i          (clk_i),
      .rst_ni         (rst_ni),
      .start_i        (start_i),
      .last_x_i       (last_x_i),
      .last_y_i       (last_y_i),
      .two_lists_i    (two_lists_i),
      .loaded_i       (loaded_i),
      .read_current_o (read_current),
      .current_place_o(current_place),
      .current_row_o  (current_row),
      .valid_o        (valid),
      .first_o        (first),
      .last_o         (last),
      .x_o            (x),
      .y_o            (y),
      .list_o         (list),
      .predictor_o    (predictor),
      .read_o         (read_o),
      .column_o       (column_o[5:1]),
      .found_i        (found && block == Block16x16),
      .vector_i       (vector)
  );

  assign column_o[0] = list;
  assign odd_row_o   = y[0];

  wire [511:0]            current;
  wire [64*(Apart+8)-1:0] lines;

  // These describe the slices that arrive from the window.
  reg [$clog2(Apart)-1:0] top_slice_q;
  reg                     odd_q;
  reg                     sweep_starts_q;
  reg                     sweep_goes_on_q;
  reg                     search_starts_q;

  reg [VectorBits:0] ended_q;  // {list, predictor} of the search whose minima are leaving

  always @(posedge clk_i) begin
    top_slice_q     <= y[1+:$clog2(Apart)];
    odd_q           <= x[0];
    sweep_starts_q  <= x[5:1] == 5'd0;
    sweep_goes_on_q <= x[3:1] == 3'd1;  // a new column comes once in eight clocks
    search_starts_q <= valid && first;
    if (last) ended_q <= {list, predictor};
  end

  fastme_current u_current (
      .clk_i        (clk_i),
      .write_i      (write_i),
      .write_place_i(write_place_i),
      .write_right_i(write_right_i),
      .write_row_i  (write_row_i),
      .write_data_i (write_data_i),
      .read_i       (read_current),
      .place_i      (current_place),
      .row_i        (current_row),
      .take_i       (search_starts_q),
      .samples_o    (current)
  );

  fastme_reference #(.Apart(Apart)) u_reference (
      .clk_i      (clk_i),
      .slices_i   (slices_i),
      .top_slice_i(top_slice_q),
      .odd_i      (odd_q),
      .first_i    (sweep_starts_q),
      .next_i     (sweep_goes_on_q),
      .lines_o    (lines)
  );

  // The vector's cost is made beside the stages, and is ready for the last one.
  wire [6:0] difference_x = {1'b0, x} - {1'b0, predictor[VectorX+:6]};
  wire [5:0] difference_y = {2'd0, y} - {1'b0, predictor[VectorY+:5]};

  wire [6:0]  dx;  // the same, two clocks later
  wire [5:0]  dy;
  wire [12:0] x_cost;
  wire        unused_valid;
  reg  [12:0] x_cost_q;
  reg  [6:0]  dx_q;

  delay_line #(
      .Width (DifferenceBits),
      .Clocks(2)
  ) u_difference (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid),
      .data_i ({difference_y, difference_x}),
      .valid_o(unused_valid),
      .data_o ({dy, dx})
  );

  vector_cost #(.Width(9)) u_x (
      .difference_i({dx_q, 2'd0}),
      .lambda_i    (lambda_i),
      .cost_o      (x_cost)
  );

  always @(posedge clk_i) begin
    dx_q     <= dx;
    x_cost_q <= x_cost;
  end

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_engine
      wire [152:0] costs;
      wire [12:0]  y_cost;
      reg  [5:0]   dy_q;
      reg  [12:0]  y_cost_q;
      reg  [13:0]  vector_cost_q;

      vector_cost #(.Width(8)) u_y (
          .difference_i({dy_q, 2'd0}),
          .lambda_i    (lambda_i),
          .cost_o      (y_cost)
      );

      always @(posedge clk_i) begin
        dy_q          <= n == 0 ? dy : dy + Below[5:0];
        y_cost_q      <= y_cost;
        vector_cost_q <= {1'b0, x_cost_q} + {1'b0, y_cost_q};
      end

      fastme_sad_engine u_engine (
          .clk_i        (clk_i),
          .cur_i        (current),
          .ref_i        (lines[64*Apart*n+:512]),
          .vector_cost_i(vector_cost_q),
          .costs_o      (costs)
      );
    end
  endgenerate

  // The candidate whose costs leave the engines.
  wire       costed;
  wire       costed_first;
  wire       costed_last;
  wire [5:0] costed_x;
  wire [3:0] costed_y;

  delay_line #(
      .Width (1 + 1 + 4 + 6),
      .Clocks(6)
  ) u_candidate (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .valid_i(valid),
      .data_i ({first, last, y, x}),
      .valid_o(costed),
      .data_o ({costed_first, costed_last, costed_y, costed_x})
  );

  fastme_minima #(.Rows(Rows)) u_minima (
      .clk_i   (clk_i),
      .rst_ni  (rst_ni),
      .valid_i (costed),
      .first_i (costed_first),
      .last_i  (costed_last),
      .x_i     (costed_x),
      .y_i     (costed_y),
      .upper_i (g_engine[0].costs),
      .lower_i (g_engine[1].costs),
      .valid_o (found),
      .block_o (block),
      .cost_o  (cost),
      .vector_o(vector)
  );

  fastme_partition #(
      .Columns(Columns),
      .Rows   (Rows),
      .Share  (Share)
  ) u_partition (
      .clk_i       (clk_i),
      .rst_ni      (rst_ni),
      .two_lists_i (two_lists_i),
      .lambda_i    (lambda_i),
      .valid_i     (found),
      .block_i     (block),
      .list_i      (ended_q[VectorBits]),
      .cost_i      (cost),
      .vector_i    (vector),
      .predictor_i (ended_q[0+:VectorBits]),
      .valid_o     (valid_o),
      .last_o      (last_o),
      .list_o      (list_o),
      .partition_o (partition_o),
      .quadrant_o  (quadrant_o),
      .vector_o    (vector_o),
      .difference_o(difference_o),
      .sad_o       (sad_o),
      .hit_o       (hit_o)
  );

endmodule

`default_nettype wire
