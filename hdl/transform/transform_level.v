// SPDX-License-Identifier: MIT
//
// One coefficient's level, and what coding it gains: the distortion that it takes away, less
// the price of its bits. A size is in sixteenths of a step, and bits are in quarters.

`default_nettype none

module transform_level (
    input  wire        clk_i,
    input  wire [16:0] coefficient_i,  // signed
    input  wire        exists_i,       // else its position costs nothing
    input  wire [14:0] multiplier_i,
    input  wire [3:0]  shift_i,        // two clocks later; beyond the 11 of every block
    input  wire [5:0]  price_i,        // three clocks later,
    output wire [13:0] level_o,        // as is this; signed
    output reg  [13:0] gain_o          // four clocks later; signed
);

  localparam [16:0] Rounding       = 7;
  localparam [16:0] LargestSquared = 63;  // a larger size is never worth leaving out
  localparam [6:0]  PositionBits   = 2;
  localparam [6:0]  LevelBits      = 11;

  reg [15:0] magnitude_q;
  reg [14:0] multiplier_q;
  reg [19:0] product_q;  // in halves of the size, at the least shift
  reg [16:0] size_q;
  reg [2:0]  negative_q;
  reg [2:0]  exists_q;

  wire [29:0] product     = {14'd0, magnitude_q} * {15'd0, multiplier_q};
  wire [19:0] halves      = product_q >> shift_i;
  wire [17:0] rounded     = halves[17:0] + 18'd1;
  wire [12:0] unused_bits = {product[9:0], halves[19:18], rounded[0]};

  wire [16:0] raised = size_q + Rounding;
  wire [12:0] level  = raised[16:4];
  wire [3:0]  error  = raised[3] ? raised[3:0] - Rounding[3:0] : Rounding[3:0] - raised[3:0];
  wire [5:0]  capped = size_q > LargestSquared ? LargestSquared[5:0] : size_q[5:0];
  wire [13:0] saved  = {8'd0, capped} * {8'd0, capped} - {10'd0, error} * {10'd0, error};

  // Each half of a doubling costs a bit.
  reg     [4:0] half_doublings;
  integer       n;

  always @* begin
    half_doublings = 5'd0;
    for (n = 1; n < 13; n = n + 1) if (level[n]) half_doublings = {n[3:0], level[n-1]};
  end

  wire       is_coded = level != 0;
  wire [6:0] bits     = is_coded ? PositionBits + LevelBits + {half_doublings, 2'd0} :
      exists_q[2] ? PositionBits : 7'd0;

  assign level_o = negative_q[2] ? -{1'b0, level} : {1'b0, level};

  always @(posedge clk_i) begin
    magnitude_q  <= coefficient_i[16] ? -coefficient_i[15:0] : coefficient_i[15:0];
    multiplier_q <= multiplier_i;
    negative_q   <= {negative_q[1:0], coefficient_i[16]};
    exists_q     <= {exists_q[1:0], exists_i};
    product_q    <= product[29:10];
    size_q       <= rounded[17:1];
    gain_o       <= (is_coded ? saved : 14'd0) - {8'd0, price_i} * {7'd0, bits};
  end

endmodule

`default_nettype wire
