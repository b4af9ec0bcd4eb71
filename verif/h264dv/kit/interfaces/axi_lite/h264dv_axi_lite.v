// The batch transport's AXI4-Lite master. It queues the accesses that kit/registers/batch.py
// orders, and each channel works through its queue without waiting for another.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_axi_lite #(
    parameter         Name        = "registers",
    parameter integer AddressBits = 8,
    parameter integer DataBits    = 32
) (
    input  wire                   clk,
    input  wire                   reset,
    input  wire [63:0]            cycle,
    output wire [AddressBits-1:0] awaddr, araddr,
    output wire [2:0]             awprot, arprot,
    output wire [DataBits-1:0]    wdata,
    output wire [DataBits/8-1:0]  wstrb,
    output wire                   awvalid, wvalid, bready, arvalid, rready,
    input  wire [DataBits-1:0]    rdata,
    input  wire [1:0]             bresp, rresp,
    input  wire                   awready, wready, bvalid, arready, rvalid
);

  localparam integer Depth = 16;  // more than Python has open at once

  reg [31:0] status       /* verilator public_flat_rd */ = 0;  // accesses done
  reg [96:0] write_answer /* verilator public_flat_rd */ = 0;  // {number, error, data}
  reg [96:0] read_answer  /* verilator public_flat_rd */ = 0;

  reg [31:0]            write_numbers[0:Depth-1], read_numbers[0:Depth-1];
  reg [AddressBits-1:0] write_addresses[0:Depth-1], read_addresses[0:Depth-1];
  reg [2:0]             write_prots[0:Depth-1], read_prots[0:Depth-1];
  reg [DataBits-1:0]    words[0:Depth-1];
  reg [DataBits/8-1:0]  lanes[0:Depth-1];
  reg [3:0]             write_end = 0, aw_at = 0, w_at = 0, b_at = 0;
  reg [3:0]             read_end = 0, ar_at = 0, r_at = 0;
  integer               n;

  initial for (n = 0; n < Depth; n = n + 1) begin
    {write_addresses[n], read_addresses[n], write_prots[n], read_prots[n], words[n], lanes[n]} = 0;
  end

  wire        is_new;
  wire [31:0] number;
  wire [2:0]  prot;
  wire [7:0]  strobes;
  wire [63:0] address, data;
  wire [63:0] read_word = rdata;

  h264dv_access #(.Name(Name)) u_access (
      .clk(clk), .cycle(cycle), .is_new(is_new), .number(number), .prot(prot), .strobes(strobes),
      .address(address), .data(data)
  );

  assign awvalid = aw_at != write_end;
  assign awaddr  = write_addresses[aw_at];
  assign awprot  = write_prots[aw_at];
  assign wvalid  = w_at != write_end;
  assign wdata   = words[w_at];
  assign wstrb   = lanes[w_at];
  assign bready  = 1'b1;
  assign arvalid = ar_at != read_end;
  assign araddr  = read_addresses[ar_at];
  assign arprot  = read_prots[ar_at];
  assign rready  = 1'b1;

  always @(posedge clk) begin
    if (reset) begin
      {write_end, aw_at, w_at, b_at, read_end, ar_at, r_at} <= 0;
    end else begin
      if (is_new && strobes != 0) begin
        write_numbers[write_end]   <= number;
        write_addresses[write_end] <= address;
        write_prots[write_end]     <= prot;
        words[write_end]           <= data;
        lanes[write_end]           <= strobes;
        write_end                  <= write_end + 4'd1;
      end else if (is_new) begin
        read_numbers[read_end]   <= number;
        read_addresses[read_end] <= address;
        read_prots[read_end]     <= prot;
        read_end                 <= read_end + 4'd1;
      end
      if (awvalid && awready) aw_at <= aw_at + 4'd1;
      if (wvalid && wready) w_at <= w_at + 4'd1;
      if (arvalid && arready) ar_at <= ar_at + 4'd1;
      if (bvalid) begin
        write_answer <= {write_numbers[b_at], bresp[1], 64'd0};
        b_at         <= b_at + 4'd1;
      end
      if (rvalid) begin
        read_answer <= {read_numbers[r_at], rresp[1], read_word};
        r_at        <= r_at + 4'd1;
      end
      if (bvalid || rvalid) status <= status + 1;
    end
  end

endmodule
/* verilator coverage_on */
