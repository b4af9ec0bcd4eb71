// Plays the block files that batch_peer.py writes, NAME.0.in, NAME.1.in and so on,
// with no gap between two blocks.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_source #(
    parameter Name = "in",
    parameter integer Width = 8
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    output wire [Width-1:0] data,
    output wire             last,
    output reg              valid = 0,
    input  wire             ready
);

  localparam integer DataBits = (Width + 7) / 8 * 8;

  reg [31:0] blocks_written /* verilator public_flat_rw */ = 0;
  reg [31:0] status         /* verilator public_flat_rd */ = 0;  // blocks done

  reg [DataBits+7:0] word = 0, next_word;
  reg                found;
  reg [31:0]         block = 0;
  reg [8*128-1:0]    path;
  integer            file = 0;

  assign {last, data} = {word[DataBits], word[Width-1:0]};

`ifdef H264DV_BARE
  // With no Python, all blocks of an earlier run are there as the reset ends.
  integer found_blocks = 0, probe;
  reg     exists = 1;
  always @(posedge clk) if (cycle == 3) begin
    while (exists) begin
      $sformat(path, "%0s.%0d.in", Name, found_blocks);
      probe  = $fopen(path, "rb");
      exists = probe != 0;
      if (exists) found_blocks = found_blocks + 1;
      if (exists) $fclose(probe);
    end
    blocks_written <= found_blocks;
  end
`endif

  always @(posedge clk) begin
    if (reset) begin
      if (file != 0) $fclose(file);
      file = 0;
      block = blocks_written;
      valid <= 0;
    end else if (ready || !valid) begin
      found = 0;
      while (!found && block != blocks_written) begin
        if (file == 0) begin
          $sformat(path, "%0s.%0d.in", Name, block);
          file = $fopen(path, "rb");
          if (file == 0) $fatal(1, "cannot read %0s", path);
        end
        found = $fread(next_word, file) != 0;
        if (!found) begin
          $fclose(file);
          file  = 0;
          block = block + 1;
        end
      end
      valid <= found;
      if (found) word <= next_word;
    end
    status <= block;
  end

endmodule
/* verilator coverage_on */
