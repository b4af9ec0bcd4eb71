// Checks and counts the traffic of a core's AXI4 read master, under either transport.
/* verilator coverage_off */
module h264dv_axi_read_checker #(
    parameter integer Width = 64
) (
    input wire        clk,
    input wire        reset,
    input wire [31:0] araddr,
    input wire [7:0]  arlen,
    input wire [2:0]  arsize,
    input wire [1:0]  arburst,
    input wire        arvalid,
    input wire        arready,
    input wire        rlast,
    input wire        rvalid,
    input wire        rready
);

  localparam [3:0] UnknownReady = 1, OddBurst = 6, Crosses4K = 7;  // kit/transport.py

  reg [3:0]  violation      /* verilator public_flat_rd */ = 0;
  reg [63:0] beats          /* verilator public_flat_rd */ = 0;
  reg [63:0] stalled        /* verilator public_flat_rd */ = 0;
  reg [63:0] idle           /* verilator public_flat_rd */ = 0;
  reg [31:0] most_in_flight /* verilator public_flat_rd */ = 0;
  reg [31:0] in_flight      /* verilator public_flat_rd */ = 0;

  wire [3:0] of_address;

  h264dv_channel #(.Width(45)) u_address (
      .clk(clk), .reset(reset), .data({araddr, arlen, arsize, arburst}), .valid(arvalid),
      .ready(arready), .violation(of_address)
  );

  always @(posedge clk) begin
    if (reset) begin
      in_flight <= 0;
    end else if (violation == 0) begin
      if (of_address != 0) violation <= of_address;
      else if (rvalid && rready !== 1'b0 && rready !== 1'b1) violation <= UnknownReady;
      else if (arvalid && (arburst != 1 || 8 << arsize != Width || araddr % (Width / 8) != 0))
        violation <= OddBurst;
      else if (arvalid && araddr[11:0] + (arlen + 1) * (Width / 8) > 4096) violation <= Crosses4K;
      if (rvalid && rready) beats <= beats + 1;
      if (arvalid && !arready) stalled <= stalled + 1;
      if (in_flight != 0 && !rvalid) idle <= idle + 1;
      if (in_flight > most_in_flight) most_in_flight <= in_flight;
      in_flight <= in_flight + (arvalid && arready) - (rvalid && rready && rlast);
    end
  end

endmodule
/* verilator coverage_on */
