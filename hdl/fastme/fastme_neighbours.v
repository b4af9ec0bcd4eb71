// Four samples at a position and at its eight neighbours, half a sample or a quarter away
// (H.264 clause 8.4.2.2.1). The position is the block's whole vector plus its half step.
module fastme_neighbours (
    input  wire         clk_i,
    input  wire [175:0] entry_i,     // from fastme_filter, one after another
    input  wire [3:0]   half_step_i,
    input  wire         quarter_i,   // else the neighbours are half a sample away
    output wire [287:0] samples_o    // two clocks later, the nine in raster order
);

  wire [87:0] half = entry_i[87:0], whole = entry_i[175:88];

  function [71:0] shifted(input [87:0] row, input [1:0] step);
    shifted = step[1] ? row[87:16] : step[0] ? row[79:8] : row[71:0];
  endfunction

  reg [71:0] half_q, whole_q, half_above_q, whole_above_q;
  reg        level_q, quarter_q, crossed_q;

  always @(posedge clk_i) begin
    {half_q, whole_q}             <= {shifted(half, half_step_i[1:0]), shifted(whole, half_step_i[1:0])};
    {half_above_q, whole_above_q} <= {half_q, whole_q};
    {level_q, quarter_q}          <= {half_step_i[2], quarter_i};
    // A diagonal quarter sample is the mean of the two that lie between whole samples on one axis.
    crossed_q <= quarter_i && half_step_i[2] == half_step_i[0];
  end

  // Three rows of nine, half a sample apart.
  wire [215:0] grid = level_q ? {half_q, whole_above_q, half_above_q} : {whole_q, half_q, whole_above_q};
  wire         unused_down = half_step_i[3];

  genvar p, n;
  generate
    for (p = 0; p < 9; p = p + 1) begin : g_position
      for (n = 0; n < 4; n = n + 1) begin : g_sample
        localparam integer Row = 72 * (p / 3), Column = 16 * n + 8 * (p % 3), Middle = 16 * n + 8;
        wire [7:0] centre = grid[72+Middle+:8];
        reg  [7:0] sample_q;

        if (p == 4) begin : g_centre
          always @(posedge clk_i) sample_q <= centre;
        end else begin : g_neighbour
          wire       crossed = p % 2 == 0 && crossed_q;
          wire [7:0] far     = crossed ? grid[Row+Middle+:8] : grid[Row+Column+:8];
          wire [7:0] near    = crossed ? grid[72+Column+:8] : centre;
          wire [7:0] mean;
          wire       unused_half;
          assign {mean, unused_half} = {1'b0, far} + {1'b0, near} + 9'd1;
          always @(posedge clk_i) sample_q <= quarter_q ? mean : far;
        end

        assign samples_o[32*p+8*n+:8] = sample_q;
      end
    end
  endgenerate

endmodule
