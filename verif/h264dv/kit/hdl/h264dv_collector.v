// Writes beats to the block files that kit/transports/collector.py reads: NAME.0.out,
// NAME.1.out and so on.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_collector #(
    parameter Name = "out",
    parameter integer Width = 8
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [Width-1:0] data,
    input  wire             last,
    input  wire             valid
);

  localparam integer DataBits = (Width + 7) / 8 * 8, BlockBeats = 2048;

  reg [63:0] report_from /* verilator public_flat_rw */ = 0;
  reg [31:0] status      /* verilator public_flat_rd */ = 0;  // blocks done
  reg [63:0] beats       /* verilator public_flat_rd */ = 0;

  reg [DataBits-1:0] padded = 0;
  reg [8*128-1:0]    path;
  integer            file = 0, in_block = 0;

`ifdef H264DV_BARE
  initial report_from = {64{1'b1}};
`endif

  always @(posedge clk) begin
    if (valid) begin
      if (in_block == 0) begin
        $sformat(path, "%0s.%0d.out", Name, status);
        file = $fopen(path, "w");
        if (file == 0) $fatal(1, "cannot write %0s", path);
      end
      padded[Width-1:0] = data;
      $fwrite(file, "%h%h%h\n", cycle, {7'd0, last}, padded);
      in_block = in_block + 1;
      beats    = beats + 1;
    end
    if (in_block != 0 && (in_block == BlockBeats || beats >= report_from || reset)) begin
      $fclose(file);
      in_block = 0;
      status <= status + 1;
    end
  end

endmodule
/* verilator coverage_on */
