// Draws the pauses of one channel, as kit/stalls.py describes them.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_pauses #(
    parameter Straggles = 0  // now and then a long pause, also before the first beat
) (
    input  wire        clk,
    input  wire        reset,
    input  wire        draw,     // a pause may start after this clock
    input  wire        waiting,  // a clock of the pause goes by
    input  wire        stir,     // new noise is wanted
    output wire        paused,
    output reg         lively = 0,  // the test has asked for stalls
    output reg  [31:0] noise = 0    // stays 0 through the reset at power-up
);

  reg [31:0] seed    /* verilator public_flat_rw */ = 0;  // is taken up at the next edge
  reg [16:0] chance  /* verilator public_flat_rw */ = 0;  // of 65536
  reg [15:0] longest /* verilator public_flat_rw */ = 1;

  reg [15:0] left = 0;
  reg [31:0] next;
  reg        was_reset = 0, drawing;

  assign paused = left != 0;

  always @(posedge clk) begin
    drawing = draw || (Straggles && was_reset);
    if (drawing || stir || seed != 0) begin
      next = seed != 0 ? seed : noise;
      seed = 0;
      next = next ^ (next << 13);
      next = next ^ (next >> 17);
      next = next ^ (next << 5);
      noise <= next;
    end
    if (reset || chance == 0) left <= 0;
    else if (drawing && Straggles && next[18:16] == 0) left <= 16'd8 + next[24:20];
    else if (drawing && {1'b0, next[15:0]} < chance) left <= 16'd1 + next[31:16] % longest;
    else if (waiting && paused) left <= left - 16'd1;
    lively    <= chance != 0;
    was_reset <= reset;
  end

endmodule
/* verilator coverage_on */
