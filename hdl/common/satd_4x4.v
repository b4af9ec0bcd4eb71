// SPDX-License-Identifier: MIT
//
// Residual, Hadamard transform and SATD of a 4x4 block, a row a clock. The rows of a block come
// without a gap. One register array transposes: it shifts down for one block and sideways for
// the next, so a block leaves while its successor enters.

`default_nettype none

module satd_4x4 #(
    parameter integer Later = 0  // 1 adds a stage, for a faster clock
) (
    input  wire        clk_i,
    input  wire        sideways_i,  // must change after each block's last row
    input  wire        fresh_i,     // 1 + Later clocks after that row
    input  wire [31:0] cur_i,       // a row of four samples
    input  wire [31:0] predicted_i,
    output reg  [12:0] satd_o       // 5 + Later clocks after the last row, for one clock
);

  // A magnitude as {ones' complement, what it lacks}: in that form it compares right too.
  function [11:0] magnitude(input [11:0] value);
    magnitude = {value[10:0] ^ {11{value[11]}}, value[11]};
  endfunction

  function [11:0] larger(input [11:0] a, input [11:0] b);
    larger = a > b ? a : b;
  endfunction

  // A row is transformed as it enters the array, and a column as it leaves.
  wire [8:0]  residual[0:3];
  wire [10:0] half[0:3];
  wire [10:0] entering[0:3];
  wire [11:0] leaving[0:3];
  wire [10:0] stored[0:19];  // the array in raster order, then what enters it

  genvar n;
  generate
    for (n = 0; n < 4; n = n + 1) begin : g_line
      wire [10:0] value = sideways_i ? stored[4*n] : stored[n];
      assign residual[n]  = {1'b0, cur_i[8*n+:8]} - {1'b0, predicted_i[8*n+:8]};
      assign leaving[n]   = {value[10], value};
      assign stored[16+n] = entering[n];
    end
    for (n = 0; n < 2; n = n + 1) begin : g_butterfly
      wire [9:0] a          = {residual[2*n][8], residual[2*n]};
      wire [9:0] b          = {residual[2*n+1][8], residual[2*n+1]};
      wire [9:0] sum        = a + b;
      wire [9:0] difference = a - b;

      assign half[n]         = {sum[9], sum};
      assign half[n+2]       = {difference[9], difference};
      assign entering[2*n]   = half[2*n] + half[2*n+1];
      assign entering[2*n+1] = half[2*n] - half[2*n+1];
    end
    for (n = 0; n < 16; n = n + 1) begin : g_stored
      localparam integer Right = n % 4 == 3 ? 16 + n / 4 : n + 1;
      localparam integer Below = n + 4;
      reg [10:0] value_q;
      assign stored[n] = value_q;
      always @(posedge clk_i) value_q <= sideways_i ? stored[Right] : stored[Below];
    end
  endgenerate

  // The last butterflies are left out: half of |a + b| + |a - b| is the larger of |a| and |b|.
  wire [11:0] of_sums =
      larger(magnitude(leaving[0] + leaving[1]), magnitude(leaving[2] + leaving[3]));
  wire [11:0] of_differences =
      larger(magnitude(leaving[0] - leaving[1]), magnitude(leaving[2] - leaving[3]));

  wire [11:0] first;
  wire [11:0] second;

  generate
    if (Later == 0) begin : g_now
      assign first  = of_sums;
      assign second = of_differences;
    end else begin : g_later
      reg [23:0] both_q;

      always @(posedge clk_i) both_q <= {of_sums, of_differences};

      assign first  = both_q[12+:12];
      assign second = both_q[0+:12];
    end
  endgenerate

  always @(posedge clk_i) begin
    satd_o <= (fresh_i ? 13'd0 : satd_o) + {2'd0, first[11:1]} + {12'd0, first[0]} +
        {2'd0, second[11:1]} + {12'd0, second[0]};
  end

endmodule

`default_nettype wire
