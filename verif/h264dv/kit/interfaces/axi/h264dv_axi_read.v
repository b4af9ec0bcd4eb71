// The batch transport's memory, for reads. Like a DRAM controller it takes bursts while earlier
// ones are under way, and answers each `latency` clocks after its address at the soonest. Bursts of
// one ID stay in order; those of others may overtake, beat by beat.
// The contents are the page files that kit/memory.py writes.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_read #(
    parameter         Name        = "memory",
    parameter integer AddressBits = 32,
    parameter integer DataBits    = 64,
    parameter integer IdBits      = 1
) (
    input  wire                   clk,
    input  wire                   reset,
    input  wire [63:0]            cycle,
    input  wire                   stored,  // a write has changed the pages
    input  wire [IdBits-1:0]      arid,
    input  wire [AddressBits-1:0] araddr,
    input  wire [7:0]             arlen,
    input  wire [2:0]             arsize,
    input  wire [1:0]             arburst,
    input  wire                   arvalid,
    output wire                   arready,
    output reg  [IdBits-1:0]      rid = 0,
    output reg  [DataBits-1:0]    rdata = 0,
    output reg  [1:0]             rresp = 0,
    output reg                    rlast = 0,
    output reg                    rvalid = 0,
    input  wire                   rready,
    input  wire [31:0]            rnoise
);

  localparam integer Depth = 32, Lanes = DataBits / 8;
  localparam [1:0] Fixed = 0, Wrapping = 2;
  localparam [1:0] Okay = 0, SlaveError = 2, DecodeError = 3;
  localparam [64:0] Nowhere = {1'b1, 64'd0};

  reg [31:0] latency     /* verilator public_flat_rw */ = 20;
  reg [64:0] bad_address /* verilator public_flat_rw */ = Nowhere;
  reg        overtaken   /* verilator public_flat_rd */ = 0;

  // The open bursts, from the oldest on.
  reg [IdBits-1:0] ids[0:Depth-1];
  reg [63:0]       addresses[0:Depth-1], dues[0:Depth-1];
  reg [63:0]       moving_bits[0:Depth-1];  // those of the address that may change
  reg [2:0]        sizes[0:Depth-1];
  reg [8:0]        beats_left[0:Depth-1];
  reg [31:0]       oldest = 0, taken = 0, slot, n;
  reg              full = 0, is_due;

  reg [DataBits-1:0] bytes;
  reg [63:0]         word_address, next;
  reg [64:0]         position = Nowhere;  // of the open file
  reg [39:0]         page = 0;
  reg [8*128-1:0]    path;
  reg                found;
  integer            file = 0, lane;

  assign arready = !full;

  task close;
    begin
      if (file != 0) $fclose(file);
      file     = 0;
      position = Nowhere;
    end
  endtask

  task take_burst;
    begin
      slot              = taken % Depth;
      ids[slot]         = arid;
      addresses[slot]   = araddr;
      dues[slot]        = cycle + latency;
      sizes[slot]       = arsize;
      beats_left[slot]  = arlen + 9'd1;
      moving_bits[slot] = arburst == Fixed ? 64'd0 : ~64'd0;
      if (arburst == Wrapping) moving_bits[slot] = ({55'd0, beats_left[slot]} << arsize) - 64'd1;
      taken = taken + 1;
    end
  endtask

  // Any open burst, or rather the oldest of its ID.
  task pick_burst;
    begin
      slot = oldest % Depth;
      if (rnoise != 0) begin
        slot = (oldest + rnoise[31:8] % (taken - oldest)) % Depth;
        n    = oldest;
        while (n != taken && (ids[n%Depth] != ids[slot] || beats_left[n%Depth] == 0)) n = n + 1;
        slot = (n != taken ? n : oldest) % Depth;
      end
    end
  endtask

  task read_word;
    begin
      if (word_address[63:24] != page) close;
      page = word_address[63:24];
      if (file == 0) begin
        $sformat(path, "%0s.%0d.in", Name, page);
        file = $fopen(path, "rb");
      end
      found = 0;
      if (file != 0) begin
        if (position != {1'b0, word_address}) begin
          if ($fseek(file, word_address[23:0], 0) != 0) $fatal(1, "cannot read %0s", path);
        end
        found    = $fread(bytes, file) == Lanes;
        position = found ? {1'b0, word_address + Lanes} : Nowhere;
      end
      found = found && {1'b0, word_address} != bad_address;
    end
  endtask

  task answer_beat;
    begin
      word_address = addresses[slot] / Lanes * Lanes;
      read_word;
      // $fread fills a word from its top.
      for (lane = 0; lane < Lanes; lane = lane + 1) begin
        rdata[8*lane+:8] <= found ? bytes[DataBits-8-8*lane+:8] : 8'd0;
      end
      rresp <= found ? Okay : file != 0 ? SlaveError : DecodeError;
      rid   <= ids[slot];
      rlast <= beats_left[slot] == 1;
      if (slot != oldest % Depth) overtaken <= 1;
      next             = ((addresses[slot] >> sizes[slot]) + 64'd1) << sizes[slot];
      addresses[slot]  = addresses[slot] & ~moving_bits[slot] | next & moving_bits[slot];
      beats_left[slot] = beats_left[slot] - 9'd1;
      while (oldest != taken && beats_left[oldest%Depth] == 0) oldest = oldest + 1;
    end
  endtask

  always @(posedge clk) begin
    if (reset) begin
      close;
      oldest = 0;
      taken  = 0;
      rvalid <= 0;
      full   <= 0;
    end else begin
      if (stored) close;
      if (arvalid && arready) take_burst;
      if (!rvalid || rready) begin
        is_due = 0;
        if (oldest == taken) begin
          close;  // its buffer could go stale
        end else begin
          pick_burst;
          is_due = cycle + 1 >= dues[slot];
          if (is_due) answer_beat;
        end
        rvalid <= is_due;
      end
      full <= taken - oldest == Depth;
    end
  end

endmodule
/* verilator coverage_on */
