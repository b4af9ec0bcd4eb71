// The rules of an AXI4 burst, read or write, and the bytes that it touches.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_burst #(
    parameter integer AddressBits = 32,
    parameter integer DataBits    = 64,
    parameter         Plain       = 0,  // only INCR bursts will do, aligned and of full width
    parameter [15:0]  Waived      = 0
) (
    input  wire                   offered,
    input  wire [AddressBits-1:0] address,
    input  wire [7:0]             length,
    input  wire [2:0]             size,
    input  wire [1:0]             burst,
    output wire [63:0]            first,  // the lowest byte that it touches
    output wire [15:0]            bytes,  // from there to the highest
    output wire [15:0]            broken
);

  localparam integer BurstForm = 7, BurstIn4K = 8;  // see schema.py
  localparam [1:0] Fixed = 0, Incrementing = 1, Wrapping = 2;

  wire [63:0] start      = address;
  wire [15:0] beat_bytes = 16'd1 << size;
  wire [15:0] all_bytes  = ({8'd0, length} + 16'd1) << size;
  wire [15:0] skipped    = start[15:0] & (beat_bytes - 16'd1);

  assign first = burst == Wrapping ? start & ~{48'd0, all_bytes - 16'd1} : start;
  assign bytes = (burst == Fixed ? beat_bytes : all_bytes) - skipped;

  wire may_wrap = (length == 1 || length == 3 || length == 7 || length == 15) && skipped == 0;
  wire is_legal = beat_bytes <= DataBits / 8 &&
      (burst == Incrementing || (burst == Fixed && length < 16) || (burst == Wrapping && may_wrap));
  wire is_plain = beat_bytes == DataBits / 8 && burst == Incrementing && skipped == 0;
  wire crosses  = {5'd0, first[11:0]} + {1'b0, bytes} > 17'd4096;

  wire [15:0] of_form = {15'd0, Plain ? !is_plain : !is_legal} << BurstForm;

  assign broken = offered ? (of_form | {15'd0, crosses} << BurstIn4K) & ~Waived : 16'd0;

endmodule
/* verilator coverage_on */
