// The batch transport's memory. Like a DRAM controller it takes bursts while earlier ones are
// under way, and answers them in order, each `latency` clocks after its address at the soonest.
// The contents are the page files that kit/buses.py writes.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_read #(
    parameter Name = "memory",
    parameter integer Width = 64
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [31:0]      araddr,
    input  wire [7:0]       arlen,
    input  wire [2:0]       arsize,   // every burst is taken for INCR and of full width
    input  wire [1:0]       arburst,
    input  wire             arvalid,
    output wire             arready,
    output wire [Width-1:0] rdata,
    output wire [1:0]       rresp,
    output wire             rlast,
    output wire             rvalid,
    input  wire             rready
);

  localparam integer Depth = 32;
  localparam [1:0] Okay = 0, SlaveError = 2, DecodeError = 3;

  reg [31:0] latency     /* verilator public_flat_rw */ = 20;
  reg [32:0] bad_address /* verilator public_flat_rw */ = 33'h1_0000_0000;

  reg [103:0]     queue[0:Depth-1];  // {first clock of the answer, length, address}
  reg [63:0]      due;
  reg [31:0]      address, at = 0, taken = 0, begun = 0;
  reg [8:0]       left = 0;
  reg [7:0]       length, page = 0;
  reg [Width-1:0] word = 0, bytes;
  reg [1:0]       response = 0;
  reg             loaded = 0, last = 0, full = 0, found;
  reg [8*128-1:0] path;
  integer         file = 0, n;

  assign arready = !full;
  assign rvalid  = loaded;
  assign {rlast, rresp, rdata} = {last, response, word};

  task close;
    begin
      if (file != 0) $fclose(file);
      file = 0;
    end
  endtask

  always @(posedge clk) begin
    if (reset) begin
      close;
      {taken, begun, left} = 0;
      {loaded, full} <= 0;
    end else begin
      if (arvalid && arready) begin
        queue[taken%Depth] = {cycle + latency, arlen, araddr};
        taken = taken + 1;
      end
      if (!loaded || (rvalid && rready)) begin
        {due, length, address} = queue[begun%Depth];
        if (left == 0 && begun != taken && cycle + 1 >= due) begin
          if (address[31:24] != page) close;
          page = address[31:24];
          if (file == 0) begin
            $sformat(path, "%0s.%0d.in", Name, page);
            file = $fopen(path, "rb");
          end
          if (file != 0) if ($fseek(file, address[23:0], 0) != 0) $fatal(1, "cannot read %0s", path);
          at    = address;
          left  = length + 1;
          begun = begun + 1;
        end
        loaded <= left != 0;
        if (left != 0) begin
          found = 0;
          if (file != 0) found = $fread(bytes, file) == Width / 8;
          found = found && at != bad_address;
          at    = at + Width / 8;
          // $fread fills a word from its top.
          for (n = 0; n < Width; n = n + 8) word[n+:8] <= found ? bytes[Width-8-n+:8] : 8'd0;
          response <= found ? Okay : file != 0 ? SlaveError : DecodeError;
          left = left - 1;
          last <= left == 0;
        end else if (begun == taken) begin
          close;  // its buffer could go stale
        end
      end
      full <= taken - begun == Depth;
    end
  end

endmodule
/* verilator coverage_on */
