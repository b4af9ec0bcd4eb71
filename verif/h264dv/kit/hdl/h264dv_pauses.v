// Draws the pauses of one stream, as kit/stalls.py describes them.
/* verilator coverage_off */
module h264dv_pauses (
    input  wire clk,
    input  wire beat,     // a pause may start after it
    input  wire waiting,  // a clock of the pause goes by
    output wire paused
);

  reg [31:0] state   /* verilator public_flat_rw */ = 1;
  reg [16:0] chance  /* verilator public_flat_rw */ = 0;  // of 65536
  reg [15:0] longest /* verilator public_flat_rw */ = 1;

  reg [15:0] left = 0;
  reg [31:0] next;

  assign paused = left != 0;

  always @(posedge clk) begin
    if (beat) begin
      next = state ^ (state << 13);
      next = next ^ (next >> 17);
      next = next ^ (next << 5);
      state <= next;
      if ({1'b0, next[15:0]} < chance) left <= 16'd1 + next[31:16] % longest;
    end else if (waiting && paused) begin
      left <= left - 16'd1;
    end
  end

endmodule
/* verilator coverage_on */
