// The batch transport's APB master. It queues the accesses that kit/registers/batch.py orders.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_apb #(
    parameter         Name        = "registers",
    parameter integer AddressBits = 8,
    parameter integer DataBits    = 32
) (
    input  wire                   clk,
    input  wire                   reset,
    input  wire [63:0]            cycle,
    output wire                   psel, pwrite,
    output reg                    penable = 0,
    output wire [AddressBits-1:0] paddr,
    output wire [2:0]             pprot,
    output wire [DataBits-1:0]    pwdata,
    output wire [DataBits/8-1:0]  pstrb,
    input  wire                   pready, pslverr,
    input  wire [DataBits-1:0]    prdata
);

  localparam integer Depth = 16;  // more than Python has open at once
  localparam integer OrderBits = 32 + 3 + DataBits / 8 + AddressBits + DataBits;

  reg [31:0] status       /* verilator public_flat_rd */ = 0;  // accesses done
  reg [96:0] write_answer /* verilator public_flat_rd */ = 0;  // {number, error, data}
  reg [96:0] read_answer  /* verilator public_flat_rd */ = 0;

  reg [OrderBits-1:0] orders[0:Depth-1];
  reg [3:0]           oldest = 0, free = 0;
  integer             n;

  initial for (n = 0; n < Depth; n = n + 1) orders[n] = 0;

  wire        is_new;
  wire [31:0] number, oldest_number;
  wire [2:0]  prot;
  wire [7:0]  strobes;
  wire [63:0] address, data;
  wire [63:0] read_word = prdata;
  wire        ends      = penable && pready;

  h264dv_access #(.Name(Name)) u_access (
      .clk(clk), .cycle(cycle), .is_new(is_new), .number(number), .prot(prot), .strobes(strobes),
      .address(address), .data(data)
  );

  assign {oldest_number, pprot, pstrb, paddr, pwdata} = orders[oldest];
  assign psel   = oldest != free;
  assign pwrite = pstrb != 0;

  always @(posedge clk) begin
    penable <= !reset && psel && !ends;
    if (reset) begin
      oldest <= 0;
      free   <= 0;
    end else begin
      if (is_new) begin
        orders[free] <= {
          number, prot, strobes[DataBits/8-1:0], address[AddressBits-1:0], data[DataBits-1:0]
        };
        free <= free + 4'd1;
      end
      if (ends) begin
        if (pwrite) write_answer <= {oldest_number, pslverr, 64'd0};
        else read_answer <= {oldest_number, pslverr, read_word};
        oldest <= oldest + 4'd1;
        status <= status + 1;
      end
    end
  end

endmodule
/* verilator coverage_on */
