// SPDX-License-Identifier: MIT
//
// Whether a value on the way back comes near the end of 16 bits, or passes it.

`default_nettype none

module transform_range (
    input  wire signed [17:0] value_i,
    output wire               too_large_o
);

  // Decoders that add the rounding of 32 first stay within 16 bits up to this.
  localparam signed [17:0] Largest = 32735;

  assign too_large_o = value_i > Largest || value_i < -Largest;

endmodule

`default_nettype wire
