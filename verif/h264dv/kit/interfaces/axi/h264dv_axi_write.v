// The batch transport's memory, for writes. A burst is answered `latency` clocks after its last
// beat at the soonest, and only then stored: a read that did not wait for that gets the old bytes.
// Bursts of one ID stay in order; those of others may overtake.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_write #(
    parameter         Name     = "memory",
    parameter integer DataBits = 64,
    parameter integer IdBits   = 1
) (
    input  wire                  clk,
    input  wire                  reset,
    input  wire [63:0]           cycle,
    input  wire [IdBits-1:0]     wid,
    input  wire [63:0]           waddress,
    input  wire [DataBits-1:0]   wdata,
    input  wire [DataBits/8-1:0] wstrb,
    input  wire                  wlast,
    input  wire                  wvalid,
    output reg                   wready = 1,
    output reg  [IdBits-1:0]     bid = 0,
    output reg  [1:0]            bresp = 0,
    output reg                   bvalid = 0,
    input  wire                  bready,
    input  wire [31:0]           bnoise
);

  localparam integer Depth = 32, Beats = 1024, Lanes = DataBits / 8;
  localparam [1:0] Okay = 0, SlaveError = 2, DecodeError = 3;

  reg [31:0] latency     /* verilator public_flat_rw */ = 20;
  reg [64:0] bad_address /* verilator public_flat_rw */ = {1'b1, 64'd0};
  reg        overtaken   /* verilator public_flat_rd */ = 0;

  reg [63:0]         addresses[0:Beats-1];
  reg [DataBits-1:0] words[0:Beats-1];
  reg [Lanes-1:0]    strobes[0:Beats-1];
  reg [31:0]         beats_in = 0, burst_start = 0, beat;

  // The whole bursts, from the oldest on.
  reg [IdBits-1:0] ids[0:Depth-1];
  reg [63:0]       dues[0:Depth-1];
  reg [31:0]       starts[0:Depth-1], ends[0:Depth-1];
  reg              is_open[0:Depth-1];
  reg [31:0]       oldest = 0, taken = 0, slot, n;
  reg              is_due;

  reg [63:0]      at, position;
  reg [39:0]      page;
  reg [1:0]       response;
  reg [8*128-1:0] path;
  integer         file, lane;

  task take_beat;
    begin
      addresses[beats_in%Beats] = waddress;
      words[beats_in%Beats]     = wdata;
      strobes[beats_in%Beats]   = wstrb;
      beats_in                  = beats_in + 1;
      if (wlast) begin
        slot          = taken % Depth;
        ids[slot]     = wid;
        dues[slot]    = cycle + latency;
        starts[slot]  = burst_start;
        ends[slot]    = beats_in;
        is_open[slot] = 1;
        burst_start   = beats_in;
        taken         = taken + 1;
      end
    end
  endtask

  // Any open burst, or rather the oldest of its ID.
  task pick_burst;
    begin
      slot = (oldest + bnoise[31:8] % (taken - oldest)) % Depth;
      n    = oldest;
      while (n != taken && (ids[n%Depth] != ids[slot] || !is_open[n%Depth])) n = n + 1;
      slot = (n != taken ? n : oldest) % Depth;
    end
  endtask

  task store_byte(input [7:0] value);
    begin
      if (file == 0 || at[63:24] != page) begin
        if (file != 0) $fclose(file);
        page = at[63:24];
        $sformat(path, "%0s.%0d.in", Name, page);
        file     = $fopen(path, "r+b");
        position = ~at;
      end
      if (file == 0) begin
        response = DecodeError;
      end else begin
        if (position != at) if ($fseek(file, at[23:0], 0) != 0) $fatal(1, "cannot write %0s", path);
        $fwrite(file, "%c", value);
        position = at + 1;
      end
    end
  endtask

  task store_burst;
    begin
      response = Okay;
      file     = 0;
      for (beat = starts[slot]; beat != ends[slot]; beat = beat + 1) begin
        if ({1'b0, addresses[beat%Beats]} == bad_address) begin
          response = SlaveError;
        end else for (lane = 0; lane < Lanes; lane = lane + 1) begin
          at = addresses[beat%Beats] + lane;
          if (strobes[beat%Beats][lane]) store_byte(words[beat%Beats][8*lane+:8]);
        end
      end
      if (file != 0) $fclose(file);
      bid   <= ids[slot];
      bresp <= response;
      if (slot != oldest % Depth) overtaken <= 1;
      is_open[slot] = 0;
      while (oldest != taken && !is_open[oldest%Depth]) oldest = oldest + 1;
    end
  endtask

  always @(posedge clk) begin
    if (reset) begin
      {oldest, taken, beats_in, burst_start} = 0;
      bvalid <= 0;
      wready <= 1;
    end else begin
      if (wvalid && wready) take_beat;
      if (!bvalid || bready) begin
        is_due = 0;
        if (oldest != taken) begin
          pick_burst;
          is_due = cycle + 1 >= dues[slot];
          if (is_due) store_burst;
        end
        bvalid <= is_due;
      end
      n = oldest != taken ? starts[oldest%Depth] : burst_start;
      wready <= taken - oldest < Depth && beats_in - n < Beats;
    end
  end

endmodule
/* verilator coverage_on */
