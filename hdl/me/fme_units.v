// The 21 processing units (Kim and Choi 2011, figure 6). Each takes its quarter samples as the
// mean of two from the grid of half samples, and makes the SATD of a 4x4 cell.
`include "fme_positions.vh"
module fme_units #(
    parameter [167:0] Positions = `FME_FIHQ
) (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire [439:0] grid_i,      // from luma_half_samples
    input  wire [31:0]  cur_i,
    input  wire         last_row_i,  // of a cell
    output wire [272:0] satds_o      // five clocks after that
);

  reg sideways_q, fresh_q;

  always @(posedge clk_i) begin
    sideways_q <= rst_ni && (sideways_q ^ last_row_i);
    fresh_q    <= last_row_i;
  end

  wire [439:0] unused_by_some_tables = grid_i;

  genvar p, n;
  generate
    for (p = 0; p < 21; p = p + 1) begin : g_unit
      // In quarter samples from the grid's corner.
      localparam integer X = {28'd0, Positions[8*p+:4] + 4'd4}, Y = {28'd0, Positions[8*p+4+:4] + 4'd4};
      // On a diagonal the two neighbours are those that lie between whole samples on one axis.
      localparam integer Crossed = X % 2 == 1 && Y % 2 == 1 && (X / 2 + Y / 2) % 2 == 0 ? 1 : 0;
      localparam integer A = 11 * ((Y + Crossed) / 2) + X / 2;
      localparam integer B = 11 * ((Y + 1 - Crossed) / 2) + (X + 1) / 2;

      if (X < 1 || X > 7 || Y < 1 || Y > 7) begin : g_bad_position
        Positions_must_be_from_minus_3_to_3 u_stop ();
      end

      wire [31:0] predicted;
      wire [3:0]  unused_halves;

      for (n = 0; n < 4; n = n + 1) begin : g_sample
        assign {predicted[8*n+:8], unused_halves[n]} =
            {1'b0, grid_i[8*A+16*n+:8]} + {1'b0, grid_i[8*B+16*n+:8]} + 9'd1;
      end

      satd_4x4 u_satd (
          .clk_i(clk_i), .sideways_i(sideways_q), .fresh_i(fresh_q),
          .cur_i(cur_i), .predicted_i(predicted), .satd_o(satds_o[13*p+:13])
      );
    end
  endgenerate

endmodule
