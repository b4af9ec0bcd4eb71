// Stands in for a RAM's macro beside the netlist. Like the registers, it powers up at random.
`timescale 1ns / 1ps
module h264dv_ram #(
    parameter integer Width  = 8,
    parameter integer Bits   = 8,
    parameter real    Setup  = 0,
    parameter real    Access = 0
) (
    input  wire             clk,
    input  wire [Width-1:0] WR_DATA,
    input  wire [Width-1:0] WR_EN,
    input  wire [Bits-1:0]  WR_ADDR,
    input  wire             RD_EN,
    input  wire [Bits-1:0]  RD_ADDR,
    output reg  [Width-1:0] RD_DATA
);

  reg [Width-1:0] words[0:2**Bits-1];
  reg [Width-1:0] data, enable;
  reg [Bits-1:0]  write_address, read_address;
  reg             read;
  integer         word, n;

  initial begin
    for (word = 0; word < 2 ** Bits; word = word + 1) begin
      for (n = 0; n < Width; n = n + 32) words[word] = {words[word], $random};
    end
    RD_DATA = ~words[0];
  end

  always @* {data, enable, write_address, read, read_address} <= #(Setup) {WR_DATA, WR_EN, WR_ADDR, RD_EN, RD_ADDR};

  always @(posedge clk) begin
    if (read) RD_DATA <= #(Access) words[read_address];
    words[write_address] <= words[write_address] & ~enable | data & enable;
  end

endmodule
